using Weighvane.Algorithms.Comparison;
using Weighvane.Algorithms.Verification;
using Weighvane.Data.Arrays;

namespace Weighvane.Methods.Verification;

/// <summary>Writes Goddard et al.'s scores of the anomalies, and their bootstrap.</summary>
internal sealed class SkillScoring(Sheet sheet, Cube forecast, Cube? reference, Cube observed)
{
    private const int FewestToResample = 5;

    private readonly Cube forecastMean = forecast.Mean();
    private readonly Cube? referenceMean = reference?.Mean();

    /// <param name="variances">Each cell's mean ensemble variance.</param>
    public void Run(double[] variances, VerificationOptions options)
    {
        var toResample = new List<(int BlockLength, int Cell, bool WithReference)>();
        for (int cell = 0; cell < forecast.Cells; cell++)
        {
            sheet.Cancellation.ThrowIfCancellationRequested();
            double[] h = forecastMean.Column(cell),
                o = observed.Column(cell);
            double[]? p = referenceMean?.Column(cell);
            if (double.IsNaN(sheet[Scores.Pairs][cell]) || !Score(cell, h, o, variances[cell]))
            {
                continue;
            }
            bool gains = p is not null && ScoreGain(cell, h, p, o);
            if (options.Resamples == 0)
            {
                continue;
            }
            int blockLength = options.BlockLength
                ?? (int)
                    Math.Ceiling(
                        double.MaxNumber(1, double.MaxNumber(SuitedBlock(h, o), p is null ? 1 : SuitedBlock(p, o)))
                    );
            int fewest = Math.Max(FewestToResample, blockLength + 1),
                pairs = Shared(h, h, o),
                triples = gains ? Shared(h, p!, o) : pairs;
            sheet.Count(
                $"with too few pairs to resample, whose p-values and intervals are missing (they need {FewestToResample}, and more than the block length)",
                triples < fewest ? 1 : 0
            );
            if (pairs >= fewest)
            {
                toResample.Add((blockLength, cell, gains && triples >= fewest));
            }
        }
        foreach (
            var group in toResample.GroupBy(entry => entry.BlockLength, entry => (entry.Cell, entry.WithReference))
        )
        {
            Resample([.. group], new BootstrapSettings(group.Key, options.Resamples, options.Seed));
        }
    }

    private static int Shared(double[] h, double[] p, double[] o) =>
        Enumerable.Range(0, o.Length).Count(start => !double.IsNaN(h[start] + p[start] + o[start]));

    /// <summary>The block length that suits the squared errors of the anomalies; NaN where they say nothing.</summary>
    private static double SuitedBlock(double[] forecast, double[] observed)
    {
        double[] errors = [.. forecast.Zip(observed, (h, o) => h - o).Where(double.IsFinite)];
        double bias = errors.Sum() / errors.Length;
        return BlockLength.Optimal(Array.ConvertAll(errors, error => (error - bias) * (error - bias)));
    }

    private bool Score(int cell, double[] h, double[] o, double variance)
    {
        var (skill, spread) = (Skill.Of(h, o), SpreadSkill.Of(h, variance, o));
        (sheet[Scores.Correlation][cell], sheet[Scores.ConditionalBias][cell], sheet[Scores.Msss][cell]) = skill;
        (sheet[Scores.CrpssSpread][cell], sheet[Scores.CrpssError][cell], sheet[Scores.CrpssSpreadVsError][cell]) =
            spread;
        sheet.Count(
            "with a constant series or fewer than 3 pairs, whose correlation and skill scores are missing",
            double.IsNaN(skill.Msss) ? 1 : 0
        );
        return !double.IsNaN(skill.Msss);
    }

    private bool ScoreGain(int cell, double[] h, double[] p, double[] o)
    {
        var gain = SkillGain.Of(h, p, o);
        (
            sheet[Scores.MsssVsReference][cell],
            sheet[Scores.CorrelationGain][cell],
            sheet[Scores.ConditionalBiasReduction][cell]
        ) = gain;
        sheet.Count(
            "where the reference is constant, perfect or has fewer than 3 of the pairs, so that the skill against it is missing",
            double.IsNaN(gain.Msss) ? 1 : 0
        );
        return !double.IsNaN(gain.Correlation);
    }

    private void Resample((int Cell, bool WithReference)[] cells, BootstrapSettings settings)
    {
        var found = SkillBootstrap.Run(
            forecast.Values,
            reference?.Values,
            observed.Values,
            forecast.Cells,
            [.. cells.Select(entry => entry.Cell)],
            settings,
            sheet.Cancellation
        );
        foreach (var (place, (cell, withReference)) in cells.Index())
        {
            foreach (var (score, tested) in sheet.Specs.Tested.Index())
            {
                if ((withReference || score <= (int)BootstrapScore.Msss) && !double.IsNaN(sheet[tested.Score][cell]))
                {
                    (sheet[tested.P][cell], sheet[tested.Low][cell], sheet[tested.High][cell]) = found[score, place];
                }
            }
            if (sheet.Specs.Has(Scores.BlockLength))
            {
                sheet[Scores.BlockLength][cell] = settings.BlockLength;
            }
        }
    }
}

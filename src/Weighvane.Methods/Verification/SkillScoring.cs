using Weighvane.Algorithms.Comparison;
using Weighvane.Algorithms.Verification;
using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Methods.Forecasting;

namespace Weighvane.Methods.Verification;

/// <summary>Writes Goddard et al.'s scores of the anomalies, and their bootstrap. As there, h is the hindcast, p the reference and o the observation.</summary>
internal sealed class SkillScoring(
    ScoreWriter writer,
    Cube forecast,
    Cube? reference,
    Cube observed,
    VerificationOptions options
)
{
    private const int MinPairsToResample = 5;

    private readonly Cube forecastMean = forecast.Mean();
    private readonly Cube? referenceMean = reference?.Mean();
    private readonly List<Resampled> toResample = [];

    /// <param name="variances">Each cell's mean ensemble variance.</param>
    public void Run(double[] variances)
    {
        for (int cell = 0; cell < forecast.Cells; cell++)
        {
            writer.Cancellation.ThrowIfCancellationRequested();
            double[] h = forecastMean.Column(cell);
            double[] o = observed.Column(cell);
            double[]? p = referenceMean?.Column(cell);
            if (double.IsNaN(writer[Scores.Pairs][cell]) || !Score(cell, h, o, variances[cell]))
            {
                continue;
            }

            bool hasGain = p is not null && ScoreGain(cell, h, p, o);
            if (options.Resamples > 0)
            {
                Enrol(cell, h, p, o, hasGain);
            }
        }

        foreach (var cells in toResample.GroupBy(cell => cell.BlockLength))
        {
            Resample([.. cells], new BootstrapSettings(cells.Key, options.Resamples, options.Seed));
        }
    }

    private static int Shared(double[] h, double[] p, double[] o) =>
        Enumerable.Range(0, o.Length).Count(start => !double.IsNaN(h[start] + p[start] + o[start]));

    /// <summary>The block length that suits the squared errors of the anomalies; 1 where they say nothing.</summary>
    private static int SuitedBlock(double[] forecast, double[] observed)
    {
        double[] errors = [.. forecast.Zip(observed, (h, o) => h - o).Where(double.IsFinite)];
        double bias = errors.Sum() / errors.Length;
        double length = BlockLength.Optimal(Array.ConvertAll(errors, error => (error - bias) * (error - bias)));
        return (int)Math.Ceiling(double.MaxNumber(1, length));
    }

    private bool Score(int cell, double[] h, double[] o, double variance)
    {
        var (correlation, conditionalBias, msss) = Skill.Of(h, o);
        writer[Scores.Correlation.Score][cell] = correlation;
        writer[Scores.ConditionalBias][cell] = conditionalBias;
        writer[Scores.Msss.Score][cell] = msss;
        var (ofSpread, ofError, spreadVsError) = SpreadSkill.Of(h, variance, o);
        writer[Scores.CrpssSpread][cell] = ofSpread;
        writer[Scores.CrpssError][cell] = ofError;
        writer[Scores.CrpssSpreadVsError][cell] = spreadVsError;
        if (double.IsNaN(msss))
        {
            writer.Count(
                NoticeCodes.ConstantValues,
                "with a constant series or fewer than 3 pairs, whose correlation and skill scores are missing"
            );
        }

        return !double.IsNaN(msss);
    }

    private bool ScoreGain(int cell, double[] h, double[] p, double[] o)
    {
        var (msss, correlation, conditionalBias) = SkillGain.Of(h, p, o);
        writer[Scores.MsssVsReference.Score][cell] = msss;
        writer[Scores.CorrelationGain.Score][cell] = correlation;
        writer[Scores.ConditionalBiasReduction.Score][cell] = conditionalBias;
        if (double.IsNaN(msss))
        {
            writer.Count(
                NoticeCodes.ConstantValues,
                "where the reference is constant, perfect or has fewer than 3 of the pairs, "
                    + "so that the skill against it is missing"
            );
        }

        return !double.IsNaN(correlation);
    }

    /// <summary>Puts a cell down for the bootstrap, if it has enough pairs.</summary>
    private void Enrol(int cell, double[] h, double[]? p, double[] o, bool hasGain)
    {
        int blockLength = options.BlockLength ?? Math.Max(SuitedBlock(h, o), p is null ? 1 : SuitedBlock(p, o));
        int needed = Math.Max(MinPairsToResample, blockLength + 1);
        int pairs = Shared(h, h, o);
        int triples = hasGain ? Shared(h, p!, o) : pairs;
        if (triples < needed)
        {
            writer.Count(
                NoticeCodes.TooFewStarts,
                "with too few pairs to resample, whose p-values and intervals are missing "
                    + $"(they need {MinPairsToResample}, and more than the block length)"
            );
        }

        if (pairs >= needed)
        {
            toResample.Add(new Resampled(cell, blockLength, WithReference: hasGain && triples >= needed));
        }
    }

    private void Resample(Resampled[] cells, BootstrapSettings settings)
    {
        int[] chosen = Array.ConvertAll(cells, own => own.Cell);
        var found = SkillBootstrap.Run(
            forecast.Values,
            reference?.Values,
            observed.Values,
            forecast.Cells,
            chosen,
            settings,
            writer.Cancellation
        );
        foreach (var (index, (cell, _, withReference)) in cells.Index())
        {
            var scores = withReference ? writer.Results.Tested : Scores.AgainstClimatology;
            foreach (
                var (score, tested) in scores.Index().Where(entry => !double.IsNaN(writer[entry.Item.Score][cell]))
            )
            {
                var (p, low, high) = found[score, index];
                writer[tested.P][cell] = p;
                writer[tested.Low][cell] = low;
                writer[tested.High][cell] = high;
            }

            if (writer.Results.Has(Scores.BlockLength))
            {
                writer[Scores.BlockLength][cell] = settings.BlockLength;
            }
        }
    }

    private readonly record struct Resampled(int Cell, int BlockLength, bool WithReference);
}

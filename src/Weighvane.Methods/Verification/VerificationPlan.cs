using Weighvane.Algorithms.Verification;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Verification;

internal sealed class VerificationPlan(Study study, IReadOnlyList<Contender> contenders, VerificationOptions options)
    : MethodPlan
{
    private const int FewStarts = 20;

    private readonly ScoreSpecs specs = new(study, contenders, options);

    public override object Options => options;

    public override IReadOnlyList<ResultSpec> Results => specs.All;

    public override IReadOnlyList<string> Warnings => [.. Cautions()];

    // Cubes are copied when they are cut to the starts that verify, pooled, or turned into anomalies.
    public override long ScratchBytesPerCell => 2 * sizeof(double) * study.ValuesPerCell;

    public override double SecondsPerCell =>
        1e-9
        * study.Timeline.LeadCount
        * study.Timeline.Count
        * contenders.Sum(contender =>
            300
            + 60.0 * contender.Members
            + 0.05 * options.Resamples * (contender.Members + (study.Reference?.Samples.Count ?? 0) + 10)
        );

    public override void Run(Tile tile, TileOutput output)
    {
        for (int lead = 0; lead < study.Timeline.LeadCount; lead++)
        {
            int[] starts = study.Timeline.Verifying(lead);
            if (starts.Length > 0)
            {
                Run(tile, output, lead, starts);
            }
        }
    }

    public override Summary Finish(WholeResults results)
    {
        int cells = study.Places.CellCount();
        foreach (var tested in specs.Tested)
        {
            for (int lead = 0; lead < study.Timeline.LeadCount; lead++)
            {
                var adjusted = results.At(specs[tested.Q], lead);
                results.Read(specs[tested.P], lead).CopyTo(adjusted);
                for (int model = 0; model < contenders.Count; model++)
                {
                    FalseDiscovery.Adjust(adjusted.Slice(model * cells, cells));
                }
            }
        }
        return new VerificationSummary(study, contenders, specs, results).Make();
    }

    private void Run(Tile tile, TileOutput output, int lead, int[] starts)
    {
        var observed = tile.Observed(lead).At(starts);
        var reference = ReadReference(tile, lead)?.At(starts);
        int[][] months =
        [
            .. starts
                .Index()
                .GroupBy(entry => study.Timeline.Starts[entry.Item].Month, entry => entry.Index)
                .Select(month => month.ToArray()),
        ];
        bool byMonth = options.ByStartMonth == true && months.Length > 1;
        if (!byMonth && months.Length > 1)
        {
            output.Count(
                AnnualCycle.Warning,
                Enumerable.Range(0, tile.Count).Count(cell => AnnualCycle.Dominates(observed.Column(cell), months))
            );
        }
        foreach (var (model, contender) in contenders.Index())
        {
            var (sheet, forecast) = (new Sheet(specs, tile, output, lead, model), contender.Read(tile, lead, starts));
            new ProbabilityScoring(
                sheet,
                forecast,
                observed,
                options.Thresholds,
                byMonth
                    ? months
                    :
                    [
                        [.. Enumerable.Range(0, starts.Length)],
                    ]
            ).Run(contender.IsProbabilities);
            if (!contender.IsProbabilities)
            {
                double[] variances = ErrorScoring.Run(sheet, forecast, observed);
                var skill = byMonth
                    ? new SkillScoring(
                        sheet,
                        forecast.Anomalies(observed, months),
                        reference?.Anomalies(observed, months),
                        observed.Anomalies(forecast.Mean(), months)
                    )
                    : new SkillScoring(sheet, forecast, reference, observed);
                skill.Run(variances, options);
            }
        }
    }

    private Cube? ReadReference(Tile tile, int lead) =>
        study.Reference is { } model ? tile.Forecast(model, lead)
        : options.Reference is null ? null
        : tile.Observed(Persistence.Periods(study, lead), lead);

    private IEnumerable<string> Cautions()
    {
        var counts = Enumerable
            .Range(0, study.Timeline.LeadCount)
            .Select(lead => study.Timeline.Verifying(lead).Length)
            .ToList();
        if (counts.Count(count => count == 0) is > 0 and int empty)
        {
            yield return $"No start has an observation at {empty} of the {counts.Count} leads, whose scores are missing.";
        }
        if (specs.Tested.Count > 0 && counts.Where(count => count > 0).Min() is < FewStarts and int fewest)
        {
            yield return $"With {(counts.Count > 1 ? "as few as" : "only")} {fewest} starts to resample, the p-values are rough and tend to be too small.";
        }
        if (specs.Has(Scores.Msss) && contenders.Any(contender => contender.IsProbabilities))
        {
            yield return "Models that hold tercile probabilities get only the probability scores; their others are missing.";
        }
        if (!specs.Has(Scores.Msss) && options.Reference is not null)
        {
            yield return "Tercile probabilities get only the probability scores, which make no use of options.reference.";
        }
    }
}

using Weighvane.Data;
using Weighvane.Data.Preparation;
using Weighvane.Methods.Comparison;

namespace Weighvane.Methods.Recalibration;

internal sealed class RecalibrationPlan : MethodPlan
{
    private const long MostDraws = 200_000_000;

    /// <summary>Tiles are sized by time, and one of fewer than four cells would leave vector lanes idle.</summary>
    private const double SlowestReported = 0.125;

    private readonly List<Feasibility> feasibilities;

    public RecalibrationPlan(Study study, RecalibrationOptions options)
    {
        if ((long)options.Resamples * study.Timeline.Count > MostDraws)
        {
            throw Refuse.TooLarge(
                $"{options.Resamples:N0} resamples of {study.Timeline.Count:N0} starts are past the limit of {MostDraws:N0} draws. Lower options.resamples."
            );
        }
        Study = study;
        Folds = new Folds(study.Timeline, options.CrossValidation, options.LearnUntil);
        int highest = Correction.Leads(study.Timeline).Distinct().Count() - 1;
        Settings = options with
        {
            LearnUntil = Folds.LearnUntil ?? options.LearnUntil,
            Orders = new PolynomialOrders
            {
                Bias = Math.Min(options.Orders.Bias, highest),
                Slope = Math.Min(options.Orders.Slope, highest),
                Spread = Math.Min(options.Orders.Spread, highest),
            },
        };
        Ensembles = options.PerModel ? [.. study.Models.Select(model => new[] { model })] : [study.Models];
        Corrections = [.. options.Algorithms.Select(algorithm => Correction.Of(algorithm, study, Settings))];
        feasibilities = [.. Corrections.Select(correction => new Feasibility(correction, Folds, Ensembles.Count))];
        if (feasibilities.Select(feasibility => feasibility.Shortage).OfType<string>().ToList() is [_, ..] shortages)
        {
            throw Refuse.Unusable($"Too few pairs: {string.Join(' ', shortages)}");
        }
        Arrays = new RecalibrationResults(study, options, Corrections);
        Contest = ContestAgainst(reference: null);
    }

    public Study Study { get; }

    public RecalibrationOptions Settings { get; }

    public Folds Folds { get; }

    /// <summary>The groups of models whose members are pooled: one of all, or one for each.</summary>
    public IReadOnlyList<IReadOnlyList<Model>> Ensembles { get; }

    public IReadOnlyList<Correction> Corrections { get; }

    public RecalibrationResults Arrays { get; }

    public Contest Contest { get; }

    public override object Options => Settings;

    public override IReadOnlyList<ResultSpec> Results => [.. Arrays.All, .. Contest.Results];

    /// <summary>A lone member is the mean, and goes on as a single value, so that no job mistakes it for an ensemble that is certain.</summary>
    public override ResultSpec Forecasts => Arrays.Members.Dimensions[^1].Count > 1 ? Arrays.Members : Arrays.Mean;

    public override IReadOnlyList<string> Warnings =>
        [.. Cautions(), .. feasibilities.Select(feasibility => feasibility.Warning).OfType<string>()];

    public override long ScratchBytesPerCell =>
        sizeof(double)
        * (
            Study.Timeline.LeadCount * (Study.ValuesPerCell + Study.Timeline.Count * (10L + 4 * Study.Models.Count))
            + 3L * Study.Timeline.Count * Arrays.Contestants.Count
        );

    public override double SecondsPerCell =>
        Math.Min(
            SlowestReported,
            feasibilities.Sum(feasibility => feasibility.SecondsPerCell)
                + Contest.SecondsPerCell
                + Study.Timeline.LeadCount
                    * 1e-9
                    * (
                        20.0 * Arrays.Members.RowsPerLead
                        + Settings.Resamples
                            * (
                                3.0 * Study.Timeline.Count
                                + Arrays.Contestants.Count * (40 + 0.5 * Study.Timeline.Count)
                            )
                    )
        );

    /// <summary>The same tests, with a verdict that measures the best against this contestant.</summary>
    public Contest ContestAgainst(string? reference) =>
        new(Study, Settings, Arrays.Contestants, "mean CRPS") { Reference = reference };

    public override void Run(Tile tile, TileOutput output) => new RecalibrationTile(this, tile, output).Run();

    public override Summary Finish(WholeResults results) => new RecalibrationSummary(this, results).Write();

    private IEnumerable<string> Cautions()
    {
        if (
            Ensembles
                .Where(models => models is [{ Samples.Count: 1 }])
                .Select(models => Words.Quote(models[0].Name))
                .ToList()
            is [_, ..] lone
        )
        {
            yield return $"There is one member in {Words.List(lone)}, so its standard deviation is taken as 1. deforest, emos and variance-inflation fit a spread from the errors; "
                + "under raw, mean-bias and drift the 1 stays, and only mean and mse are meaningful."
                + (
                    Settings.GaussianMembers is null
                        ? " One member cannot carry a spread: to hand it on to another job, set options.gaussianMembers."
                        : ""
                );
        }
        if (Settings.LearnUntil is not null && Folds.LearnUntil is null)
        {
            yield return $"options.learnUntil has no effect under crossValidation {RequestJson.Name(Folds.Scheme)}. Set options.crossValidation to holdout to learn only until then.";
        }
        if (Enumerable.Range(0, Study.Timeline.LeadCount).All(lead => Folds.Scored(lead).Length == 0))
        {
            yield return "No start after options.learnUntil has an observation, so nothing is scored.";
        }
    }
}

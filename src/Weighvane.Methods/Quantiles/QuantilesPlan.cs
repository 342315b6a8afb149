using Weighvane.Data.Preparation;
using Weighvane.Methods.Comparison;

namespace Weighvane.Methods.Quantiles;

internal sealed class QuantilesPlan : MethodPlan
{
    private const double SecondsPerUpdate = 2.5e-9;

    private readonly Study study;
    private readonly QuantileSetup setup;
    private readonly QuantilesOptions options;
    private readonly QuantileResults specs;
    private readonly Contest contest;

    // Worked out by the first tile that needs them, since submitting a job does not.
    private readonly Lazy<ObservedHistory?>[] histories;

    public QuantilesPlan(Study study, QuantilesOptions given)
    {
        (this.study, setup) = (study, new QuantileSetup(study, given));
        specs = new QuantileResults(study, setup);
        options = setup.Options with { KeepHistory = given.KeepHistory ?? Learning.IsSmall(specs.History, study) };
        contest = new Contest(study, options, specs.Scored, "mean pinball loss")
        {
            Reference = "equal",
            Oracles = [.. options.Algorithms.Where(QuantileSetup.IsOracle).Select(RequestJson.Name)],
            Delay = options.Delay,
            LeastShare = Learning.LeastShare,
        };
        histories =
        [
            .. Enumerable
                .Range(0, study.Timeline.LeadCount)
                .Select(lead => new Lazy<ObservedHistory?>(() =>
                    setup.UsesHistory ? new ObservedHistory(study, lead, options.Climatology, options.Delay) : null
                )),
        ];
    }

    public override object Options => options;

    public override IReadOnlyList<ResultSpec> Results =>
        [.. specs.Kept(options.KeepHistory is true), .. contest.Results];

    public override ResultSpec Forecasts => specs.Forecast;

    public override IReadOnlyList<string> Warnings => setup.Warnings;

    /// <remarks>The models' quantiles are held for one cell at a time, but counting them for each keeps a very long record within bounds.</remarks>
    public override long ScratchBytesPerCell =>
        sizeof(double)
        * (
            (long)study.Timeline.Count * (specs.Scored.Count + setup.Levels.Length * study.Models.Count)
            + (setup.UsesHistory ? ObservedHistory.MostPeriods(study) : 0)
        );

    public override double SecondsPerCell => SecondsPerUpdate * setup.Updates() + contest.SecondsPerCell;

    public override void Run(Tile tile, TileOutput output)
    {
        for (int lead = 0; lead < study.Timeline.LeadCount; lead++)
        {
            var reader = new CellReader(study, setup, histories[lead].Value, tile, lead);
            int[] cells = Learning.Unmasked(study.Timeline, lead, reader.ObservedCube, reader.ModelCubes, output);
            var scores = new QuantileRun(setup, specs, options.KeepHistory is true, reader, tile, output, lead).Run(
                cells
            );
            contest.Add(tile, output, lead, scores.Losses.At);
        }
    }

    public override Summary Finish(WholeResults results) =>
        new QuantileSummary(study, setup, specs, options.KeepHistory is true).Make(results, contest.Finish(results));
}

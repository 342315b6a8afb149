using Weighvane.Algorithms.Sequential;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;
using Weighvane.Methods.Comparison;

namespace Weighvane.Methods.Sequential;

internal sealed class SequentialPlan : MethodPlan
{
    private const double SecondsPerUpdate = 1.5e-9;

    private readonly Study study;
    private readonly SequentialSetup setup;
    private readonly SequentialOptions options;
    private readonly SequentialResults specs;
    private readonly Contest contest;

    public SequentialPlan(Study study, SequentialOptions given)
    {
        (this.study, setup) = (study, new SequentialSetup(study, given));
        specs = new SequentialResults(
            study,
            Axis.Text("algorithm", given.Algorithms.Select(RequestJson.Name)),
            setup.Experts
        );
        options = setup.Options with { KeepHistory = given.KeepHistory ?? Learning.IsSmall(specs.History, study) };
        string loss = options.Loss switch
        {
            PointLoss.Square => "mean squared error",
            PointLoss.Absolute => "mean absolute error",
            _ => "mean pinball loss",
        };
        contest = new Contest(study, options, Axis.Text("algorithm", setup.Contestants.Select(RequestJson.Name)), loss)
        {
            Reference = "equal",
            Delay = options.Delay,
            LeastShare = Learning.LeastShare,
        };
    }

    public override object Options => options;

    public override IReadOnlyList<ResultSpec> Results =>
        [
            .. specs.Always,
            .. options.KeepHistory is true ? [specs.History] : Array.Empty<ResultSpec>(),
            .. contest.Results,
        ];

    public override ResultSpec Forecasts => specs.Forecast;

    public override IReadOnlyList<string> Warnings => [.. setup.Warnings()];

    public override long ScratchBytesPerCell => sizeof(double) * (long)study.Timeline.Count * setup.Contestants.Count;

    public override double SecondsPerCell => SecondsPerUpdate * setup.Updates() + contest.SecondsPerCell;

    public override void Run(Tile tile, TileOutput output)
    {
        for (int lead = 0; lead < study.Timeline.LeadCount; lead++)
        {
            var run = new LeadRun(setup, specs, options.KeepHistory is true, tile, output, lead);
            foreach (
                var batch in new ExpertReader(
                    study,
                    options,
                    tile,
                    output,
                    lead,
                    setup.Schedules[lead].Learnt
                ).Batches()
            )
            {
                run.Combine(batch);
            }
            contest.Add(tile, output, lead, run.Losses.At);
        }
    }

    public override Summary Finish(WholeResults results) =>
        new SequentialSummary(study, options, specs, results, contest.Finish(results)).Make();
}

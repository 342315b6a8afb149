using Weighvane.Data.Preparation;
using Weighvane.Methods.Comparison;

namespace Weighvane.Methods.Quantiles;

internal sealed class QuantilesMethod : Method<QuantilesOptions>
{
    public override string Name => "quantiles";

    public override string Description =>
        "Turns ensembles, quantile forecasts or single values into one forecast distribution, with weights learnt level by level as the observations come in, and tests it against the usual benchmarks.";

    public override IReadOnlyList<string> Algorithms => RequestJson.Names<QuantileAlgorithm>();

    public override IReadOnlyList<ResultKind> Results => [.. QuantileResults.Kinds, .. Contest.Kinds];

    public override Example Example => DemandExample.Make();

    protected override void Check(QuantilesOptions options)
    {
        options.CheckContest();
        Require.Distinct(options.Algorithms, "algorithms", Algorithms.Count);
        Require.Distinct(options.Quantiles, "quantiles", QuantileSetup.MostLevels);
        foreach (double level in options.Quantiles ?? [])
        {
            Require.StrictlyBetween(level, 0, 1, "quantiles");
        }
        Learning.Check(options.Delay, options.Eta, options.Forget, options.FixedShare);
    }

    protected override StudyNeeds Needs(QuantilesOptions options) => new() { SharedStarts = true };

    protected override MethodPlan Plan(Study study, QuantilesOptions options) => new QuantilesPlan(study, options);
}

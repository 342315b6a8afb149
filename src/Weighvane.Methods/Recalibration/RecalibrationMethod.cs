using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;
using Weighvane.Methods.Comparison;

namespace Weighvane.Methods.Recalibration;

internal sealed class RecalibrationMethod : Method<RecalibrationOptions>
{
    private const int HighestOrder = 6;

    public override string Name => "recalibration";

    public override string Description =>
        "Corrects an ensemble's bias, drift and spread from its past errors (DeFoReSt, EMOS and simpler methods), scores each correction out of sample, and hands the adjusted members on to other jobs.";

    public override IReadOnlyList<string> Algorithms => RequestJson.Names<RecalibrationAlgorithm>();

    public override IReadOnlyList<ResultKind> Results => [.. RecalibrationResults.Kinds, .. Contest.Kinds];

    public override Example Example => ToyExample.Make();

    protected override void Check(RecalibrationOptions options)
    {
        options.CheckContest();
        Require.Distinct(options.Algorithms, "algorithms", Algorithms.Count);
        Require.Between(options.Orders.Bias, 0, HighestOrder, "orders.bias");
        Require.Between(options.Orders.Slope, 0, HighestOrder, "orders.slope");
        Require.Between(options.Orders.Spread, 0, HighestOrder, "orders.spread");
        Require.Between(options.Resamples, 0, 10_000, "resamples");
        Require.Between(options.GaussianMembers, 2, 200, "gaussianMembers");
    }

    protected override MethodPlan Plan(Study study, RecalibrationOptions options) =>
        study.Models.FirstOrDefault(model => model.Samples.Kind is SampleKind.Quantile or SampleKind.Category)
            is { } unusable
            ? throw Refuse.Unusable(
                $"Recalibration needs ensemble members or single values, but {Words.Quote(unusable.Name)} holds "
                    + (
                        unusable.Samples.Kind == SampleKind.Quantile
                            ? "quantiles. Leave it out, or use the quantiles method."
                            : "category probabilities. Leave it out, or use the terciles method."
                    )
            )
            : new RecalibrationPlan(study, options);
}

using Weighvane.Data;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Comparison;

internal sealed class ComparisonMethod : Method<ComparisonOptions>
{
    public override string Name => "comparison";

    public override string Description =>
        "Tests whether one forecast is really better than another: Diebold-Mariano tests for each pair, and the model confidence set of those that cannot be told from the best.";

    public override IReadOnlyList<ResultKind> Results =>
        [ComparisonPlan.MeanLoss, ComparisonPlan.Pairs, ComparisonPlan.ExcessLoss, .. Contest.Kinds];

    public override Example Example => ComparisonExample.Make();

    protected override void Check(ComparisonOptions options)
    {
        options.CheckContest();
        Require.StrictlyBetween(options.Quantile, 0, 1, "quantile");
        Require.That(
            options.Quantile is null || options.Loss is null or ComparisonLoss.Pinball,
            "options.quantile is the level of the pinball loss. Set options.loss to pinball, or leave it out."
        );
    }

    protected override StudyNeeds Needs(ComparisonOptions options) =>
        new() { SharedStarts = true, Observations = options.Loss != ComparisonLoss.Given };

    protected override MethodPlan Plan(Study study, ComparisonOptions options) =>
        study.Models.Count > 1
            ? new ComparisonPlan(study, options)
            : throw Refuse.Unusable(
                $"A comparison needs two models or more, and there is only {Words.Quote(study.Models[0].Name)}. Add a forecast, or score this one with the verification method."
            );
}

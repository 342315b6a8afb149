using Weighvane.Data.Preparation;
using Weighvane.Methods.Comparison;

namespace Weighvane.Methods.Sequential;

internal sealed class SequentialMethod : Method<SequentialOptions>
{
    public override string Name => "sequential";

    public override string Description =>
        "Combines several models into one point forecast, with weights learnt cell by cell as the observations come in, and maps the skill against equal weights and climatology.";

    public override IReadOnlyList<string> Algorithms => RequestJson.Names<SequentialAlgorithm>();

    public override IReadOnlyList<ResultKind> Results => [.. SequentialResults.Kinds, .. Contest.Kinds];

    public override Example Example => SequentialExample.Make();

    protected override void Check(SequentialOptions options)
    {
        options.CheckContest();
        Require.Distinct(options.Algorithms, "algorithms", Algorithms.Count);
        Require.StrictlyBetween(options.Quantile, 0, 1, "quantile");
        Learning.Check(options.Delay, options.Eta, options.Forget, options.FixedShare);
        Require.StrictlyBetween(options.ClimatologyPrior, 0, 1, "climatologyPrior");
        Require.Between(options.Alpha, 0, 1, "alpha");
        Require.Between(options.Lambda, 1e-30, 1e30, "lambda");
        Require.Distinct(options.Alphas, "alphas");
        foreach (double alpha in options.Alphas ?? [])
        {
            Require.Between(alpha, 0, 1, "alphas");
        }
        foreach (var (model, prior) in options.Priors ?? new Dictionary<string, double>())
        {
            Require.Between(prior, 1e-12, 1e12, $"priors.{model}");
        }
    }

    protected override MethodPlan Plan(Study study, SequentialOptions options) => new SequentialPlan(study, options);
}

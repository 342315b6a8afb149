using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Sequential;

namespace Weighvane.Benchmarks.Kernels;

/// <summary>A unit is a cell of 240 steps and 9 experts: the search for η, then EGA at the rate found.</summary>
internal sealed class EgaSearchBenchmark : KernelBenchmark
{
    private const int Cells = 512,
        Steps = 240,
        Experts = 9;

    public override string Name => "ega-search";

    protected override double Goal => 6;

    protected override (int Units, Action Run) Prepare()
    {
        var draws = new Draws(1);
        ExpertSeries[] cells = [.. Enumerable.Range(0, Cells).Select(_ => Cell(draws))];
        return (Cells, () =>
            Aggregation.Run(cells, new LearnerSettings(LearningRule.Ega), LearningSchedule.Series(Steps, learnt: Steps))
        );
    }

    private static ExpertSeries Cell(Draws draws)
    {
        double[] observed = [.. Enumerable.Range(0, Steps).Select(_ => draws.Normal())],
            biases = [.. Enumerable.Range(0, Experts).Select(_ => draws.Normal())];
        double[] forecasts =
        [
            .. from y in observed
            from k in Enumerable.Range(0, Experts)
            select 0.5 * y + (0.5 + 1.5 * k / (Experts - 1)) * draws.Normal() + biases[k],
        ];
        return new ExpertSeries(forecasts, observed);
    }
}

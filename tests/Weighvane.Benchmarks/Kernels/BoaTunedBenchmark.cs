using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Quantiles;
using Weighvane.Algorithms.Sequential;

namespace Weighvane.Benchmarks.Kernels;

/// <summary>A unit is a series of 1144 starts, 21 experts and 19 levels: 32 settings of BOA tuned on 208 starts, then the best one's sorted quantiles.</summary>
internal sealed class BoaTunedBenchmark : KernelBenchmark
{
    private const int Starts = 1144,
        Experts = 21,
        Levels = 19;

    public override string Name => "boa-tuned";

    protected override double Goal => 8;

    protected override (int Units, Action Run) Prepare()
    {
        var draws = new Draws(1);
        double[] observed = [.. Enumerable.Range(0, Starts).Select(_ => draws.Normal())];
        double[] experts =
        [
            .. from y in observed
            from k in Enumerable.Range(0, Experts)
            select 0.6 * y + (k - 10) / 5.0 + 0.5 * draws.Normal(),
        ];
        return (1, () =>
            Aggregate([
                .. Enumerable.Range(1, Levels).Select(level => new ExpertSeries(experts, observed, level / 20.0)),
            ])
        );
    }

    private static void Aggregate(ExpertSeries[] levels)
    {
        var schedule = LearningSchedule.Series(Starts, learnt: 208, delay: 5);
        var combinations = Aggregation.Run(
            levels,
            new QuantileTuner(LearningRule.Boa).Choose(levels, schedule)!,
            schedule
        );
        double[] forecast = new double[Starts * Levels];
        for (int start = 0; start < Starts; start++)
        {
            for (int level = 0; level < Levels; level++)
            {
                forecast[start * Levels + level] = combinations[level].Forecast[start];
            }
            QuantileForecast.Uncross(forecast.AsSpan(start * Levels, Levels));
        }
    }
}

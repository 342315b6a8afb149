using Weighvane.Algorithms.Comparison;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Benchmarks.Kernels;

/// <summary>The confidence set at the size of Gonzalez et al.: 11 models, 936 starts and 5000 resamples. Blocks of one start take the most draws.</summary>
internal sealed class ConfidenceSetBenchmark : Benchmark
{
    private const int Models = 11,
        Starts = 936,
        Resamples = 5000;
    private const double GoalSeconds = 0.05;

    public override string Name => "confidence-set";

    public override Task<bool> RunAsync()
    {
        var draws = new Draws(1);
        double[] losses =
        [
            .. Enumerable.Range(0, Models * Starts).Select(i => 0.01 * (i / Starts) + Math.Abs(draws.Normal())),
        ];
        bool met = true;
        foreach (
            var (statistic, blockLength) in new[]
            {
                (McsStatistic.Range, 9),
                (McsStatistic.Max, 9),
                (McsStatistic.Range, 1),
            }
        )
        {
            double seconds = KernelBenchmark.CpuSeconds(() =>
                ConfidenceSet.PValues(losses, Models, blockLength, Resamples, statistic)
            );
            Console.WriteLine(
                $"{Name}: {seconds * 1e3:G3} ms with the {statistic} statistic and blocks of {blockLength} (goal under {GoalSeconds * 1e3} ms)"
            );
            met &= seconds < GoalSeconds;
        }
        return Task.FromResult(met);
    }
}

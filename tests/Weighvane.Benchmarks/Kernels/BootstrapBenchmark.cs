using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Verification;

namespace Weighvane.Benchmarks.Kernels;

/// <summary>A unit is one cell: 46 starts, two ensembles of 10, and 1000 resamples. Unlike the baseline, the time includes the draws and the intervals.</summary>
internal sealed class BootstrapBenchmark : KernelBenchmark
{
    private const int Cells = 256,
        Starts = 46,
        Members = 10;

    public override string Name => "bootstrap";

    protected override double Goal => 10;

    protected override (int Units, Action Run) Prepare()
    {
        var draws = new Draws(1);
        double[] observed = [.. Enumerable.Range(0, Starts * Cells).Select(_ => draws.Normal())];
        double[] Ensemble(double skill) =>
            [
                .. Enumerable
                    .Range(0, Starts * Members * Cells)
                    .Select(i => skill * observed[i / (Members * Cells) * Cells + i % Cells] + draws.Normal()),
            ];
        double[] forecast = Ensemble(0.5),
            reference = Ensemble(0.2);
        int[] chosen = [.. Enumerable.Range(0, Cells)];
        return (Cells, () =>
            SkillBootstrap.Run(
                forecast,
                reference,
                observed,
                Cells,
                chosen,
                new BootstrapSettings(BlockLength: 5, Resamples: 1000, Seed: 1)
            )
        );
    }
}

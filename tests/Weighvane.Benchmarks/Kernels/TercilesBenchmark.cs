using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Terciles;
using Weighvane.Data.Space;

namespace Weighvane.Benchmarks.Kernels;

/// <summary>One season on a 16 × 16 grid: 29 years and 8 models of 12 members, with the nested choice. A unit is a cell.</summary>
internal sealed class TercilesBenchmark : KernelBenchmark
{
    private const int Side = 16,
        Cells = Side * Side,
        Years = 29,
        Models = 8,
        Members = 12;

    public override string Name => "terciles";

    protected override double Goal => 8;

    protected override (int Units, Action Run) Prepare()
    {
        var draws = new Draws(1);
        double[] signal = [.. Enumerable.Range(0, Years * Cells).Select(_ => draws.Normal())];
        double[] Noisy(double skill, int members) =>
            [
                .. from year in signal.Chunk(Cells)
                from member in Enumerable.Range(0, members)
                from value in year
                select skill * value + draws.Normal(),
            ];

        double[] degrees = [.. Enumerable.Range(0, Side).Select(i => (double)i)];
        var grid = new Grid(degrees, degrees);
        var data = new TercileData(
            Cells,
            Noisy(0.5, 1),
            [
                .. Enumerable
                    .Range(0, Models)
                    .Select(model => new TercileModel(Noisy(0.6 * model / (Models - 1), Members), Members)),
            ],
            [.. Enumerable.Range(0, Cells).Select(cell => new TercileTarget(cell, [.. grid.Neighbours(cell)]))]
        );
        TercileStart[] starts = [.. Enumerable.Range(0, Years).Select(year => new TercileStart(year, year))];
        return (Cells, () => Consolidation.Run(data, starts, new TercileSettings { Seed = 1 }));
    }
}

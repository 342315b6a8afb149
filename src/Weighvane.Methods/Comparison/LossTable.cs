using Weighvane.Algorithms.Kernels;

namespace Weighvane.Methods.Comparison;

/// <summary>Collects a tile's losses at the scored starts for a <see cref="Contest"/>. They begin missing.</summary>
internal sealed class LossTable(int contestants, int starts, int firstScored, int cells)
{
    // [contestant][start − first scored, cell]
    private readonly double[][] losses =
    [
        .. Enumerable.Range(0, contestants).Select(_ => Sample.Missing((starts - firstScored) * cells)),
    ];

    /// <summary>One contestant's losses, [start − first scored, cell].</summary>
    public Span<double> Of(int contestant) => losses[contestant];

    /// <inheritdoc cref="LossesAt"/>
    public ReadOnlySpan<double> At(int contestant, int start) =>
        start < firstScored ? [] : losses[contestant].AsSpan((start - firstScored) * cells, cells);
}

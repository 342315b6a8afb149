using System.Numerics;
using System.Runtime.CompilerServices;

namespace Weighvane.Algorithms.Kernels;

/// <summary>The quantiles of many small ensembles, exactly as <see cref="Sample.Quantile"/> gives them. Where a vector's cells have all their members, they are sorted together.</summary>
internal sealed class EnsembleSorter(int members, double[] levels)
{
    /// <summary>Beyond this many members, a network takes longer than sorting each cell.</summary>
    private const int MaxInNetwork = 256;

    private readonly SortingNetwork? network = members <= MaxInNetwork ? new SortingNetwork(members) : null;
    private readonly Vector<double>[] together = new Vector<double>[members];
    private readonly double[] alone = new double[members];

    /// <param name="values">[member, cell].</param>
    /// <param name="into">[level, cell].</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteQuantiles(ReadOnlySpan<double> values, int cells, Span<double> into)
    {
        for (int first = 0; first < cells; first += Vector<double>.Count)
        {
            if (network is not null && first + Vector<double>.Count <= cells && TryLoad(values[first..], cells))
            {
                network.Sort(together);
                WriteTogether(cells, into[first..]);
                continue;
            }

            for (int cell = first; cell < Math.Min(first + Vector<double>.Count, cells); cell++)
            {
                var sorted = Sample.Sorted(values[cell..], members, cells, alone);
                for (int level = 0; level < levels.Length; level++)
                {
                    into[level * cells + cell] = Sample.Quantile(sorted, levels[level]);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryLoad(ReadOnlySpan<double> values, int cells)
    {
        var isWhole = Vector<double>.AllBitsSet;
        for (int member = 0; member < together.Length; member++)
        {
            together[member] = new Vector<double>(values[(member * cells)..]);
            isWhole &= Vector.IsFinite(together[member]);
        }

        return Vector.AllWhereAllBitsSet(isWhole);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteTogether(int cells, Span<double> into)
    {
        for (int level = 0; level < levels.Length; level++)
        {
            double position = levels[level] * (members - 1);
            int below = (int)position;
            var step = together[Math.Min(below + 1, members - 1)] - together[below];
            (together[below] + step * (position - below)).CopyTo(into[(level * cells)..]);
        }
    }
}

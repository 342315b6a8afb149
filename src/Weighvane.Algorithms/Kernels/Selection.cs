using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Weighvane.Algorithms.Kernels;

/// <summary>Quantiles of a large sample without sorting it, which is many times faster where only a few are wanted.</summary>
internal static class Selection
{
    private const int SampleFrom = 128;

    /// <summary>What <see cref="Sample.Quantile"/> gives once the values are sorted. They must not hold NaN, and are reordered.</summary>
    public static double Quantile(Span<double> values, double level)
    {
        if (values.IsEmpty)
        {
            return double.NaN;
        }
        double position = level * (values.Length - 1);
        int below = (int)position;
        double value = Select(values, below);
        return below + 1 < values.Length
            ? value + (position - below) * (TensorPrimitives.MinNumber<double>(values[(below + 1)..]) - value)
            : value;
    }

    /// <summary>Moves the value of this rank to its place, with none smaller after it.</summary>
    private static double Select(Span<double> values, int rank)
    {
        while (values.Length > 1)
        {
            double pivot = Pivot(values, rank);
            int split = Partition(values, pivot);
            if (split == 0)
            {
                // The pivot is the least value, so its equals are split off.
                split = Partition(values, Math.BitIncrement(pivot));
                if (rank < split || double.IsPositiveInfinity(pivot))
                {
                    return pivot;
                }
            }
            values = rank < split ? values[..split] : values[split..];
            rank -= rank < split ? 0 : split;
        }
        return values[0];
    }

    // As in Floyd and Rivest (1975): a sample's quantile a little towards the middle leaves the rank in a short part.
    private static double Pivot(Span<double> values, int rank)
    {
        if (values.Length < SampleFrom)
        {
            return values[rank];
        }
        int size = values.Length / 16;
        return Select(values[..size], Math.Clamp(rank / 16 + (2 * rank < values.Length ? 2 : -2), 0, size - 1));
    }

    /// <summary>Moves the values below the pivot to the front, with no branch to mispredict, and counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Partition(Span<double> values, double pivot)
    {
        int less = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double value = values[i];
            ref double first = ref values[less];
            values[i] = first;
            first = value;
            less += value < pivot ? 1 : 0;
        }
        return less;
    }
}

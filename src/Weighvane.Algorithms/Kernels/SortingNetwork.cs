using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Kernels;

/// <summary>Sorts each lane of a few vectors without a branch, by Batcher's merge exchange (Knuth's algorithm 5.2.2M). It must not meet NaN.</summary>
internal sealed class SortingNetwork(int size)
{
    private static readonly ConcurrentDictionary<int, (int Low, int High)[]> BySize = [];

    private readonly (int Low, int High)[] exchanges = BySize.GetOrAdd(size, ExchangesOf);

    private static (int Low, int High)[] ExchangesOf(int size)
    {
        var found = new List<(int, int)>();
        int top = (int)BitOperations.RoundUpToPowerOf2((uint)size) / 2;
        for (int bit = top; bit > 0; bit /= 2)
        {
            found.AddRange(Pass(size, bit, distance: bit, match: 0));
            for (int step = top; step > bit; step /= 2)
            {
                found.AddRange(Pass(size, bit, distance: step - bit, match: bit));
            }
        }

        return [.. found];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort(Span<Vector<double>> values)
    {
        foreach (var (low, high) in exchanges)
        {
            var first = values[low];
            var second = values[high];
            values[low] = Vector.MinNative(first, second);
            values[high] = Vector.MaxNative(first, second);
        }
    }

    /// <summary>Sorts the values, and gives the median of each lane's <paramref name="count"/> lowest; NaN where that is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector<double> Median(Span<Vector<double>> values, Vector<double> count)
    {
        Sort(values);
        var lower = Vector.Floor((count - Vector<double>.One) * 0.5);
        var upper = Vector.Floor(count * 0.5);
        var sum = Vector<double>.Zero;
        for (int rank = 0; rank <= values.Length / 2; rank++)
        {
            var position = Vector.Create((double)rank);
            sum +=
                (Vector.Equals<double>(lower, position) & values[rank])
                + (Vector.Equals<double>(upper, position) & values[rank]);
        }

        return OrMissing(IsPositive(count), sum * 0.5);
    }

    private static IEnumerable<(int, int)> Pass(int size, int bit, int distance, int match) =>
        Enumerable
            .Range(0, Math.Max(0, size - distance))
            .Where(low => (low & bit) == match)
            .Select(low => (low, low + distance));
}

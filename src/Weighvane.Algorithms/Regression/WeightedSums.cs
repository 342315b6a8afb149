using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Regression;

/// <summary>Sums over pairs of weight × feature, for several weights. Weight k meets only the features up to k, as a symmetric matrix needs.</summary>
internal sealed class WeightedSums(int weights, int features)
{
    /// <summary>Few enough pairs to stay in the processor's nearest cache.</summary>
    public const int Batch = 32;

    /// <summary>Features are read four at a time, so this many vectors must follow the last pair's.</summary>
    public const int Slack = 3;

    private readonly int height = weights + weights % 2;
    private readonly int width = (features + Slack) / 4 * 4;
    private readonly LaneArray batch = new(Batch * (weights + 1));
    private readonly Vector<double>[] sums = new Vector<double>[(weights + 1) * (features + Slack)];

    /// <summary>The weights of one pair of the batch, to be filled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector<double>> Weights(int pair) => batch.Slice(pair * height, height);

    public ReadOnlySpan<Vector<double>> Row(int weight) => sums.AsSpan(weight * width, Math.Min(weight + 1, features));

    public void Clear() => Array.Clear(sums);

    /// <summary>Adds a batch whose weights are filled.</summary>
    /// <param name="values">Each pair's features, <paramref name="stride"/> apart.</param>
    public void Add(ReadOnlySpan<Vector<double>> values, int stride, int pairs)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, (pairs - 1) * stride + width);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(pairs, Batch);
        for (int weight = 0; weight < height; weight += 2)
        {
            for (int feature = 0; feature < Math.Min(weight + 2, features); feature += 4)
            {
                AddBlock(weight, feature, values, stride, pairs);
            }
        }
    }

    /// <summary>Two weights by four features, whose eight sums stay in registers.</summary>
    [MethodImpl(OwnCode)]
    private void AddBlock(int weight, int feature, ReadOnlySpan<Vector<double>> values, int stride, int pairs)
    {
        var upper = sums.AsSpan(weight * width + feature, 4);
        var lower = sums.AsSpan((weight + 1) * width + feature, 4);
        var (a0, a1, a2, a3) = (upper[0], upper[1], upper[2], upper[3]);
        var (b0, b1, b2, b3) = (lower[0], lower[1], lower[2], lower[3]);
        ref var firstWeight = ref batch.Span[weight];
        ref var firstValue = ref Unsafe.AsRef(in values[feature]);
        for (nint pair = 0, step = height; pair < pairs; pair++)
        {
            ref var own = ref Unsafe.Add(ref firstWeight, pair * step);
            ref var value = ref Unsafe.Add(ref firstValue, pair * stride);
            var a = own;
            var b = Unsafe.Add(ref own, 1);
            var x = value;
            a0 = Fma(a, x, a0);
            b0 = Fma(b, x, b0);
            x = Unsafe.Add(ref value, 1);
            a1 = Fma(a, x, a1);
            b1 = Fma(b, x, b1);
            x = Unsafe.Add(ref value, 2);
            a2 = Fma(a, x, a2);
            b2 = Fma(b, x, b2);
            x = Unsafe.Add(ref value, 3);
            a3 = Fma(a, x, a3);
            b3 = Fma(b, x, b3);
        }

        (upper[0], upper[1], upper[2], upper[3]) = (a0, a1, a2, a3);
        (lower[0], lower[1], lower[2], lower[3]) = (b0, b1, b2, b3);
    }
}

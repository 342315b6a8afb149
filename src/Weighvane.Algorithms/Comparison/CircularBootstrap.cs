using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Comparison;

/// <summary>Resamples several series together in blocks that wrap round their end. The vector lanes are the series.</summary>
internal static class CircularBootstrap
{
    /// <summary>For each series, its mean in every resample less its own mean. A resample draws ⌈n/b⌉ beginnings below n, and is cut to n.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[][] MeanShifts(
        IReadOnlyList<double[]> series,
        int blockLength,
        int resamples,
        long seed,
        CancellationToken cancellation
    )
    {
        int n = series[0].Length,
            lanes = Vector<double>.Count;
        double[][] centred = [.. series.Select(values => Series.Centred(values))];
        double[][] shifts = [.. series.Select(_ => new double[resamples])];
        ulong[] beginnings = new ulong[(n - 1) / blockLength];
        var whole = BlockSums(centred, blockLength);
        var cut = BlockSums(centred, n - beginnings.Length * blockLength);
        var draws = new Draws(seed);
        for (int resample = 0; resample < resamples; resample++)
        {
            cancellation.ThrowIfCancellationRequested();
            draws.Fill(beginnings, n);
            int last = draws.Below(n);
            for (int group = 0; group < whole.Length; group++)
            {
                var mean = (Sum(whole[group], beginnings) + cut[group][last]) / n;
                for (int lane = 0; lane < lanes && group * lanes + lane < shifts.Length; lane++)
                {
                    shifts[group * lanes + lane][resample] = mean[lane];
                }
            }
        }
        return shifts;
    }

    /// <summary>For each vector of series, the sum of the block that begins at each place.</summary>
    private static Vector<double>[][] BlockSums(double[][] series, int length) =>
        [
            .. series
                .Chunk(Vector<double>.Count)
                .Select(group =>
                {
                    int n = group[0].Length;
                    var sums = new Vector<double>[n];
                    var flat = MemoryMarshal.Cast<Vector<double>, double>(sums.AsSpan());
                    foreach (var (lane, values) in group.Index())
                    {
                        double sum = values.Take(length).Sum();
                        for (int first = 0; first < n; first++)
                        {
                            flat[first * Vector<double>.Count + lane] = sum;
                            sum += values[(first + length) % n] - values[first];
                        }
                    }
                    return sums;
                }),
        ];

    [MethodImpl(Lanes.OwnCode)]
    private static Vector<double> Sum(Vector<double>[] blocks, ReadOnlySpan<ulong> chosen)
    {
        // Four running sums, so that one addition need not wait for the last.
        Vector<double> a = default,
            b = default,
            c = default,
            d = default;
        for (; chosen.Length >= 4; chosen = chosen[4..])
        {
            a += blocks[chosen[0]];
            b += blocks[chosen[1]];
            c += blocks[chosen[2]];
            d += blocks[chosen[3]];
        }
        foreach (ulong block in chosen)
        {
            a += blocks[block];
        }
        return a + b + (c + d);
    }
}

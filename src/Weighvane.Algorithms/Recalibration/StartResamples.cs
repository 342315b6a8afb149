using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Recalibration;

/// <summary>How often each start is drawn in each resample. The first sample is the data itself. It never changes, so threads may share it.</summary>
internal sealed class StartResamples
{
    public StartResamples(int starts, int resamples, long seed)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(starts);
        ArgumentOutOfRangeException.ThrowIfNegative(resamples);
        var draws = new Draws(seed);
        ulong[] drawn = new ulong[starts];
        Counts =
        [
            [.. Enumerable.Repeat((byte)1, starts)],
            .. Enumerable.Range(0, resamples).Select(_ => Draw(draws, drawn)),
        ];
    }

    /// <summary>[sample][start].</summary>
    public byte[][] Counts { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] Draw(Draws draws, ulong[] drawn)
    {
        byte[] counts = new byte[drawn.Length];
        draws.Fill(drawn, drawn.Length);
        foreach (ulong start in drawn)
        {
            counts[start]++;
        }

        return counts;
    }
}

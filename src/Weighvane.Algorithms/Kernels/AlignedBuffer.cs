using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Weighvane.Algorithms.Kernels;

/// <summary>Vectors that begin on a cache line. In an ordinary array every other one straddles two lines, which halves the rate of loading them.</summary>
internal readonly struct AlignedBuffer<T>
    where T : struct
{
    private const int Line = 64;

    private readonly double[] pinned;
    private readonly int first, count;

    public AlignedBuffer(int length)
    {
        count = checked(length * (Unsafe.SizeOf<T>() / sizeof(double)));
        pinned = GC.AllocateArray<double>(count + Line / sizeof(double), pinned: true);
        first = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0) & (Line - 1)) / sizeof(double);
    }

    public Span<double> Doubles => pinned.AsSpan(first, count);

    public Span<T> Span => MemoryMarshal.Cast<double, T>(Doubles);
}

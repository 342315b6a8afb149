using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Weighvane.Algorithms.Kernels;

/// <summary>Vectors that begin on a cache line. In a plain array every other vector straddles two lines, and takes twice as long to load and store.</summary>
/// <remarks>If the collector moves them, they lose only their speed.</remarks>
internal readonly struct LaneArray
{
    private const int LineBytes = 64;

    private readonly double[] values;
    private readonly int offset;

    /// <summary>Zeros.</summary>
    public LaneArray(int length)
        : this(length, new double[Room(length)]) { }

    private LaneArray(int length, double[] values)
    {
        (Length, this.values) = (length, values);
        var pin = GCHandle.Alloc(values, GCHandleType.Pinned);
        offset = (int)(-pin.AddrOfPinnedObject() & (LineBytes - 1)) / sizeof(double);
        pin.Free();
    }

    public int Length { get; }

    public Span<Vector<double>> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Slice(0, Length);
    }

    /// <summary>The same vectors in single precision, with twice the lanes.</summary>
    public Span<Vector<float>> Singles => MemoryMarshal.Cast<Vector<double>, Vector<float>>(Span);

    /// <summary>Any values.</summary>
    public static LaneArray Uninitialised(int length) =>
        new(length, GC.AllocateUninitializedArray<double>(Room(length)));

    /// <summary>Any values, on loan until <see cref="Return"/>.</summary>
    public static LaneArray Rent(int length) => new(length, ArrayPool<double>.Shared.Rent(Room(length)));

    public void Return() => ArrayPool<double>.Shared.Return(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector<double>> Slice(int start, int length) =>
        MemoryMarshal.Cast<double, Vector<double>>(
            new Span<double>(values, offset + start * Vector<double>.Count, length * Vector<double>.Count)
        );

    private static int Room(int length) => checked(length * Vector<double>.Count + LineBytes / sizeof(double));
}

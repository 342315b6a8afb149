using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Verification;

/// <summary>The vectors that one random pick is fetched for, so that the fetch costs little beside the additions.</summary>
internal struct Row
{
    public const int Vectors = 4;

    private Vector<double> a,
        b,
        c,
        d;

    public readonly Vector<double> this[int vector]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.Cast<Row, Vector<double>>(new ReadOnlySpan<Row>(in this))[vector];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Row other)
    {
        a += other.a;
        b += other.b;
        c += other.c;
        d += other.d;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(in Row x, in Row y)
    {
        a = Lanes.Fma(x.a, y.a, a);
        b = Lanes.Fma(x.b, y.b, b);
        c = Lanes.Fma(x.c, y.c, c);
        d = Lanes.Fma(x.d, y.d, d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Scale(Vector<double> factor)
    {
        a *= factor;
        b *= factor;
        c *= factor;
        d *= factor;
    }
}

/// <summary>Σh, Σo, Σh², Σo² and Σho over one resample of a forecast h and its observations o.</summary>
internal struct RowSums
{
    public Row H,
        O,
        HH,
        OO,
        HO;
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace Weighvane.Algorithms.Kernels;

/// <summary>Arithmetic for loops whose vector lanes are independent problems.</summary>
internal static class Lanes
{
    /// <summary>For a hot loop. Inlined into its caller, it would use up the compiler's budget for inlining, and its sums would leave the registers.</summary>
    public const MethodImplOptions OwnCode = MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization;

    /// <summary>eˣ to within 3 ulp, with x clamped to ±700.</summary>
    /// <remarks>The library's own falls back to scalar code, ten times slower, when any one lane underflows.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Exp(Vector<double> x)
    {
        // Adding 1.5·2⁵² rounds to a whole number, and leaves it in the low bits.
        var magic = Vector.Create(6755399441055744.0);
        x = Vector.MinNative(Vector.Create(700.0), Vector.MaxNative(Vector.Create(-700.0), x));
        var shifted = Fma(x, Vector.Create(1.4426950408889634), magic);
        var n = shifted - magic;
        var r = Fma(n, Vector.Create(-1.9082149292705877e-10), Fma(n, Vector.Create(-0.6931471803691238), x));

        // Taylor's series on |r| ≤ ln 2 / 2, in two interleaved halves to shorten the chain of dependent steps.
        var r2 = r * r;
        var even = Fma(r2, Vector.Create(1.0 / 479001600), Vector.Create(1.0 / 3628800));
        var odd = Fma(r2, Vector.Create(1.0 / 39916800), Vector.Create(1.0 / 362880));
        even = Fma(r2, even, Vector.Create(1.0 / 40320));
        odd = Fma(r2, odd, Vector.Create(1.0 / 5040));
        even = Fma(r2, even, Vector.Create(1.0 / 720));
        odd = Fma(r2, odd, Vector.Create(1.0 / 120));
        even = Fma(r2, even, Vector.Create(1.0 / 24));
        odd = Fma(r2, odd, Vector.Create(1.0 / 6));
        even = Fma(r2, even, Vector.Create(0.5));
        var series = Fma(r2, Fma(r, odd, even), r) + Vector<double>.One;
        return series * Vector.AsVectorDouble((Vector.AsVectorInt64(shifted) + Vector.Create(1023L)) << 52);
    }

    /// <summary>a·b + c, fused where the processor can.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Fma(Vector<double> a, Vector<double> b, Vector<double> c) => Vector.MultiplyAddEstimate(a, b, c);

    /// <summary>Σ left·right, in order, over the length of <paramref name="left"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Dot(ReadOnlySpan<Vector<double>> left, ReadOnlySpan<Vector<double>> right)
    {
        var sum = Vector<double>.Zero;
        right = right[..left.Length];
        for (int i = 0; i < left.Length; i++)
        {
            sum = Fma(left[i], right[i], sum);
        }
        return sum;
    }

    /// <summary>The values in the lanes of a mask, and NaN in the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> OrMissing(Vector<double> mask, Vector<double> values) => Vector.ConditionalSelect(mask, values, Vector.Create(double.NaN));

    /// <summary>NaN in place of infinities.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> FiniteOrMissing(Vector<double> values) => OrMissing(Vector.IsFinite(values), values);
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Weighvane.Algorithms.Kernels;

/// <summary>Arithmetic for loops whose vector lanes are independent problems.</summary>
internal static class Lanes
{
    /// <summary>For a hot loop. Inlined into its caller, it would use up the compiler's budget for inlining, and its sums would leave the registers.</summary>
    public const MethodImplOptions OwnCode = MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization;

    /// <summary>a·b + c, fused where the processor can.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Fma(Vector<double> a, Vector<double> b, Vector<double> c) =>
        Vector.MultiplyAddEstimate(a, b, c);

    /// <inheritdoc cref="Fma(Vector{double}, Vector{double}, Vector{double})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Fma(Vector<float> a, Vector<float> b, Vector<float> c) =>
        Vector.MultiplyAddEstimate(a, b, c);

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
    public static Vector<double> OrMissing(Vector<double> mask, Vector<double> values) =>
        Vector.ConditionalSelect(mask, values, Vector.Create(double.NaN));

    /// <summary>Vectors of NaN.</summary>
    public static Vector<double>[] Missing(int length)
    {
        var missing = GC.AllocateUninitializedArray<Vector<double>>(length);
        MemoryMarshal.Cast<Vector<double>, double>(missing.AsSpan()).Fill(double.NaN);
        return missing;
    }

    /// <summary>The first values, with NaN in the lanes for which there are none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Load(ReadOnlySpan<double> values)
    {
        if (values.Length >= Vector<double>.Count)
        {
            return new Vector<double>(values);
        }

        var loaded = Vector.Create(double.NaN);
        for (int lane = 0; lane < values.Length; lane++)
        {
            loaded = loaded.WithElement(lane, values[lane]);
        }

        return loaded;
    }

    /// <summary>Writes as many lanes as there is room for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector<double> values, Span<double> into)
    {
        if (values.TryCopyTo(into))
        {
            return;
        }

        for (int lane = 0; lane < into.Length; lane++)
        {
            into[lane] = values[lane];
        }
    }

    /// <summary>0 in place of NaN and infinities.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> OrZero(Vector<double> values) => Vector.IsFinite(values) & values;

    /// <summary>The lanes that are not NaN. It is one operation, where the test for being finite takes three.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> IsNumber<T>(Vector<T> values) => Vector.Equals<T>(values, values);

    /// <summary>1 in the lanes of a mask, and 0 in the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Counted<T>(Vector<T> mask) => mask & Vector<T>.One;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Any(Vector<double> mask) => Vector.AnyWhereAllBitsSet(mask);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> IsAbove(Vector<double> values, Vector<double> limit) =>
        Vector.GreaterThan<double>(values, limit);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> IsAtMost(Vector<double> values, Vector<double> limit) =>
        Vector.LessThanOrEqual<double>(values, limit);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> IsPositive(Vector<double> values) => IsAbove(values, Vector<double>.Zero);

    /// <summary>The quotient where the divisor is positive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Ratio(Vector<double> dividend, Vector<double> divisor, double otherwise = 0) =>
        Vector.ConditionalSelect(IsPositive(divisor), dividend / divisor, Vector.Create(otherwise));

    /// <summary>A value less its mean. What is left of a constant is rounding, and becomes 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Centred(Vector<double> value, Vector<double> mean)
    {
        var rest = value - mean;
        return Vector.AndNot(rest, IsAtMost(Vector.Abs(rest), Vector.Abs(value) * 1e-12));
    }

    /// <summary>NaN in place of infinities.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> FiniteOrMissing(Vector<double> values) => OrMissing(Vector.IsFinite(values), values);
}

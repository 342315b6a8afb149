using System.Numerics;
using System.Runtime.CompilerServices;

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

    /// <summary>NaN in place of infinities.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> FiniteOrMissing(Vector<double> values) => OrMissing(Vector.IsFinite(values), values);
}

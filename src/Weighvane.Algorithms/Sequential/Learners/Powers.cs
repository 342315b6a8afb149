using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Sequential.Learners;

/// <summary>Turns log weights into weights. Most of a learner's time goes here, and in base 2 it takes a third fewer operations than in base e.</summary>
internal static class Powers
{
    /// <summary>Natural logs times this are logs to base 2.</summary>
    public const double Log2E = 1.4426950408889634;

    /// <summary>2ˣ for x ≤ 0, to within 4 ulp, and never under 2⁻¹⁰⁰⁰.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> OfTwo(Vector<double> x)
    {
        // Adding 1.5·2⁵² leaves the nearest whole number in the low bits, from where it is shifted into the exponent.
        var magic = Vector.Create(6755399441055744.0);
        x = Vector.MaxNative(x, Vector.Create(-1000.0));
        var whole = x + magic;
        var f = x - (whole - magic);

        // 1 + f·q(f), where q meets (2^f − 1)/f at ten Chebyshev points of [−½, ½]. Estrin's order keeps the chain of dependent steps short.
        Vector<double> f2 = f * f, f4 = f2 * f2;
        var low = Lanes.Fma(f2, Line(f, 0.05550410866465167, 0.009618129107618665), Line(f, 0.6931471805599462, 0.24022650695910075));
        var middle = Lanes.Fma(f2, Line(f, 1.5252672924850737e-05, 1.3215451633221434e-06), Line(f, 0.0013333558200794592, 0.00015403530424776529));
        var high = Lanes.Fma(f4, Line(f, 1.0205905413765595e-07, 7.070977866508139e-09), middle);
        var power = Lanes.Fma(f, Lanes.Fma(f4, high, low), Vector<double>.One);
        return Vector.AsVectorDouble(Vector.AsVectorInt64(power) + (Vector.AsVectorInt64(whole) << 52));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Line(Vector<double> f, double constant, double slope) => Lanes.Fma(f, Vector.Create(slope), Vector.Create(constant));
}

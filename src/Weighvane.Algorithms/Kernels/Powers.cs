using System.Numerics;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Kernels;

/// <summary>Exponentials and logs in each lane. The library's exponential falls back to scalar code, ten times slower, when any one lane underflows.</summary>
internal static class Powers
{
    /// <summary>Natural logs times this are logs to base 2.</summary>
    public const double Log2E = 1.4426950408889634;

    /// <summary>The largest power that <see cref="OfTwo(Vector{double})"/> may be given.</summary>
    public const double MostOfTwo = 1000;

    /// <summary>Adding 1.5·2⁵² leaves the nearest whole number in the low bits.</summary>
    private const double Rounder = 6755399441055744.0;

    /// <summary>The bits of 1 less those of √½.</summary>
    private const long OneLessRootOfHalf = 0x3FF0000000000000 - 0x3FE6A09E667F3BCD;

    /// <summary>2ˣ to within 4 ulp, and never under 2⁻¹⁰⁰⁰. It takes a third fewer operations than eˣ, so the learners keep their logs to base 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> OfTwo(Vector<double> x)
    {
        x = Vector.MaxNative(x, Vector.Create(-1000.0));
        var whole = x + Vector.Create(Rounder);
        return Shift(OfFraction(x - (whole - Vector.Create(Rounder))), whole);
    }

    /// <summary>Likewise, but to within 2e-10, for a search that stops far short of that. Its polynomial meets (2^f − 1)/f at seven Chebyshev points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> OfTwoToTenDigits(Vector<double> x)
    {
        x = Vector.MaxNative(x, Vector.Create(-1000.0));
        var whole = x + Vector.Create(Rounder);
        var f = x - (whole - Vector.Create(Rounder));
        var f2 = f * f;
        var high = Fma(
            f2,
            Vector.Create(1.5297323726430173e-05),
            Line(f, 0.0013333502386351467, 0.00015461444703040238)
        );
        var middle = Fma(f2, high, Line(f, 0.0555041088390938, 0.009618056678510551));
        var low = Fma(f2, middle, Line(f, 0.6931471805599453, 0.24022650922288846));
        return Shift(Fma(f, low, Vector<double>.One), whole);
    }

    /// <summary>2ˣ for x ≤ 100, to within 3e-7, and never under 2⁻¹²⁰.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> OfTwo(Vector<float> x)
    {
        // Adding 1.5·2²³ leaves the nearest whole number in the low bits.
        const float SingleRounder = 12_582_912;
        x = Vector.MaxNative(x, Vector.Create(-120f));
        var whole = x + Vector.Create(SingleRounder);
        var f = x - (whole - Vector.Create(SingleRounder));
        var square = f * f;
        var high = Fma(f, Vector.Create(0.001321867f), Vector.Create(0.009671698f));
        var middle = Fma(f, Vector.Create(0.055508930f), Vector.Create(0.240222380f));
        var low = Fma(f, Vector.Create(0.693146856f), Vector<float>.One);
        var power = Fma(square, Fma(square, high, middle), low);
        return Vector.AsVectorSingle(Vector.AsVectorInt32(power) + (Vector.AsVectorInt32(whole) << 23));
    }

    /// <summary>eˣ to within 3 ulp, with x clamped to ±700; NaN propagates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> OfE(Vector<double> x)
    {
        x = Vector.MinNative(Vector.Create(700.0), Vector.MaxNative(Vector.Create(-700.0), x));
        var whole = Fma(x, Vector.Create(Log2E), Vector.Create(Rounder));
        var n = whole - Vector.Create(Rounder);

        // ln 2 is taken off in two parts, so that a large x keeps its last digits.
        var r = Fma(n, Vector.Create(-1.9082149292705877e-10), Fma(n, Vector.Create(-0.6931471803691238), x));

        // Taylor's series on |r| ≤ ln 2 / 2, in two interleaved halves to shorten the chain of dependent steps.
        var r2 = r * r;
        Vector<double> even = Line(r2, 1.0 / 3628800, 1.0 / 479001600),
            odd = Line(r2, 1.0 / 362880, 1.0 / 39916800);
        even = Fma(r2, even, Vector.Create(1.0 / 40320));
        odd = Fma(r2, odd, Vector.Create(1.0 / 5040));
        even = Fma(r2, even, Vector.Create(1.0 / 720));
        odd = Fma(r2, odd, Vector.Create(1.0 / 120));
        even = Fma(r2, even, Vector.Create(1.0 / 24));
        odd = Fma(r2, odd, Vector.Create(1.0 / 6));
        even = Fma(r2, even, Vector.Create(0.5));
        return (Fma(r2, Fma(r, odd, even), r) + Vector<double>.One) * Shift(Vector<double>.One, whole);
    }

    /// <summary>The natural log to within 3 ulp, for a finite x of at least 1e-300. The library's own takes three times as long.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Log(Vector<double> x)
    {
        // x is m·2ⁿ with m between √½ and √2.
        var bits = Vector.AsVectorInt64(x);
        var biased = (bits + Vector.Create(OneLessRootOfHalf)) >>> 52;
        var m = Vector.AsVectorDouble(bits - (biased << 52) + Vector.AsVectorInt64(Vector<double>.One));
        var n =
            Vector.AsVectorDouble(biased + Vector.AsVectorInt64(Vector.Create(Rounder)))
            - Vector.Create(Rounder + 1023);

        // ln m = 2(s + s³/3 + s⁵/5 + …), where s = (m − 1)/(m + 1) is at most 0.172.
        var s = (m - Vector<double>.One) / (m + Vector<double>.One);
        var s2 = s * s;
        var s4 = s2 * s2;
        var series = Fma(s4, Vector.Create(2.0 / 19), Line(s2, 2.0 / 15, 2.0 / 17));
        series = Fma(s4, series, Line(s2, 2.0 / 11, 2.0 / 13));
        series = Fma(s4, series, Line(s2, 2.0 / 7, 2.0 / 9));
        series = Fma(s4, series, Line(s2, 2.0 / 3, 2.0 / 5));
        return Fma(n, Vector.Create(1 / Log2E), Fma(s * s2, series, s + s));
    }

    /// <summary>2^f for |f| ≤ ½, as 1 + f·q(f), where q meets (2^f − 1)/f at ten Chebyshev points. Estrin's order keeps the chain of dependent steps short.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> OfFraction(Vector<double> f)
    {
        Vector<double> f2 = f * f,
            f4 = f2 * f2;
        var low = Fma(
            f2,
            Line(f, 0.05550410866465167, 0.009618129107618665),
            Line(f, 0.6931471805599462, 0.24022650695910075)
        );
        var middle = Fma(
            f2,
            Line(f, 1.5252672924850737e-05, 1.3215451633221434e-06),
            Line(f, 0.0013333558200794592, 0.00015403530424776529)
        );
        var high = Fma(f4, Line(f, 1.0205905413765595e-07, 7.070977866508139e-09), middle);
        return Fma(f, Fma(f4, high, low), Vector<double>.One);
    }

    /// <summary>Adds the whole number in the low bits of <paramref name="whole"/> to the exponent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Shift(Vector<double> value, Vector<double> whole) =>
        Vector.AsVectorDouble(Vector.AsVectorInt64(value) + (Vector.AsVectorInt64(whole) << 52));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Line(Vector<double> f, double constant, double slope) =>
        Fma(f, Vector.Create(slope), Vector.Create(constant));
}

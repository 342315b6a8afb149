using System.Runtime.InteropServices;

namespace Weighvane.Algorithms.Regression;

/// <summary>The time of year ω as cos kω and sin kω. A regression uses k = 1 and 2, and the products of those reach to k = 4.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct Harmonics
{
    public readonly double Cos1;
    public readonly double Sin1;
    public readonly double Cos2;
    public readonly double Sin2;
    public readonly double Cos3;
    public readonly double Sin3;
    public readonly double Cos4;
    public readonly double Sin4;

    private Harmonics(double years)
    {
        (Sin1, Cos1) = double.SinCosPi(2 * years);
        (Sin2, Cos2) = double.SinCosPi(4 * years);
        Cos3 = Cos2 * Cos1 - Sin2 * Sin1;
        Sin3 = Sin2 * Cos1 + Cos2 * Sin1;
        Cos4 = Cos2 * Cos2 - Sin2 * Sin2;
        Sin4 = 2 * Sin2 * Cos2;
    }

    /// <param name="years">Years since any fixed moment.</param>
    public static Harmonics At(double years) => new(years);
}

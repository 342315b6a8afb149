using System.Runtime.InteropServices;

namespace Weighvane.Algorithms.Regression;

/// <summary>The time of year ω as cos kω and sin kω, for k = 1 and 2.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct Harmonics
{
    public readonly double Cos1;
    public readonly double Sin1;
    public readonly double Cos2;
    public readonly double Sin2;

    private Harmonics(double years)
    {
        (Sin1, Cos1) = double.SinCosPi(2 * years);
        (Sin2, Cos2) = double.SinCosPi(4 * years);
    }

    /// <param name="years">Years since any fixed moment.</param>
    public static Harmonics At(double years) => new(years);
}

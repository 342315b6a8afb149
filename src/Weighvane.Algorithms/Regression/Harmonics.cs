using System.Numerics;
using System.Runtime.CompilerServices;

namespace Weighvane.Algorithms.Regression;

/// <summary>The time of year as cos ω, sin ω, ½ cos 2ω and ½ sin 2ω. The halves let one prior hold the faster wave twice as tightly.</summary>
internal readonly record struct Harmonics(double Cosine, double Sine, double SecondCosine, double SecondSine)
{
    public const int Count = 4;

    /// <param name="years">Years since any fixed moment.</param>
    public static Harmonics At(double years)
    {
        var (sine, cosine) = double.SinCosPi(2 * years);
        var (secondSine, secondCosine) = double.SinCosPi(4 * years);
        return new Harmonics(cosine, sine, secondCosine / 2, secondSine / 2);
    }

    /// <summary>Writes the four terms, each times a factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(Vector<double> factor, Span<Vector<double>> into)
    {
        into[0] = factor * Cosine;
        into[1] = factor * Sine;
        into[2] = factor * SecondCosine;
        into[3] = factor * SecondSine;
    }
}

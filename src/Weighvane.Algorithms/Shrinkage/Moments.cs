using System.Numerics;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Shrinkage;

/// <summary>A pair's time, its forecast and their product, each less its group's training mean. Or a sum or a coefficient of each.</summary>
/// <remarks>All <see cref="Terms"/> are linear in these, so a fit sums these over its pairs and scales only the sums.</remarks>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct RawTerms(Vector<double> time, Vector<double> forecast, Vector<double> product)
{
    public readonly Vector<double> Time = time;
    public readonly Vector<double> Forecast = forecast;
    public readonly Vector<double> Product = product;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static RawTerms operator +(in RawTerms left, in RawTerms right) =>
        new(left.Time + right.Time, left.Forecast + right.Forecast, left.Product + right.Product);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Dot(in RawTerms other) =>
        Fma(Time, other.Time, Fma(Forecast, other.Forecast, Product * other.Product));
}

/// <summary>The sums over some pairs of their <see cref="RawTerms"/> times each one of them.</summary>
internal struct Moments
{
    public RawTerms ByTime;
    public RawTerms ByForecast;
    public RawTerms ByProduct;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Moments other)
    {
        ByTime += other.ByTime;
        ByForecast += other.ByForecast;
        ByProduct += other.ByProduct;
    }

    /// <summary>The sum of the squares of what these coefficients give for each pair.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector<double> SquaresOf(in RawTerms coefficients) =>
        coefficients.Dot(
            new RawTerms(ByTime.Dot(coefficients), ByForecast.Dot(coefficients), ByProduct.Dot(coefficients))
        );
}

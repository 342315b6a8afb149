using System.Numerics;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Shrinkage;

/// <summary>Takes one lead's <see cref="RawTerms"/> to its standardised <see cref="Terms"/>.</summary>
internal readonly struct LeadScale
{
    /// <summary>A lead with fewer training pairs gets its mean bias alone.</summary>
    private const double FewestPairs = 5;

    /// <summary>A detrended forecast under this is rounding.</summary>
    private const double NoSignal = 1e-6;

    public readonly Vector<double> PerTime;
    public readonly Vector<double> PerForecast;

    /// <summary>The slope of the standardised forecasts on the standardised times.</summary>
    private readonly Vector<double> trend;
    private readonly Vector<double> perSignal;

    /// <param name="moments">Of the lead's training pairs.</param>
    /// <param name="count">Of the same.</param>
    /// <param name="perTime">One over the root mean square, over all leads.</param>
    /// <param name="perForecast">Likewise.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LeadScale(in Moments moments, Vector<double> count, Vector<double> perTime, Vector<double> perForecast)
    {
        var hasTerms = IsAtMost(Vector.Create(FewestPairs), count);
        PerTime = hasTerms & perTime;
        PerForecast = hasTerms & perForecast;
        var together = moments.ByTime.Forecast * PerTime * PerForecast;
        trend = Ratio(together, moments.ByTime.Time * PerTime * PerTime);
        var squares = moments.ByForecast.Forecast * PerForecast * PerForecast - trend * together;
        var size = Vector.SquareRoot(Ratio(squares, count - Vector.Create(2.0)));
        perSignal = IsAbove(size, Vector.Create(NoSignal)) & (Vector<double>.One / size);
    }

    /// <summary>Of a standardised time and forecast.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Signal(Vector<double> time, Vector<double> forecast) => (forecast - trend * time) * perSignal;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Terms Apply(in RawTerms raw)
    {
        var time = raw.Time * PerTime;
        var forecast = raw.Forecast * PerForecast;
        return new Terms(time, forecast, raw.Product * PerTime * PerForecast, Signal(time, forecast));
    }

    /// <summary>Writes the sums of the terms times each one of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(in Moments moments, Span<Terms> into)
    {
        var byTime = Apply(moments.ByTime);
        var byForecast = Apply(moments.ByForecast);
        var byProduct = Apply(moments.ByProduct);
        into[0] = Apply(new RawTerms(byTime.Time, byForecast.Time, byProduct.Time));
        into[1] = Apply(new RawTerms(byTime.Forecast, byForecast.Forecast, byProduct.Forecast));
        into[2] = Apply(new RawTerms(byTime.Product, byForecast.Product, byProduct.Product));
        into[3] = Apply(new RawTerms(byTime.Signal, byForecast.Signal, byProduct.Signal));
    }

    /// <summary>The coefficients of the raw terms that give what these of the standardised ones give.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RawTerms Unscaled(in Terms coefficients)
    {
        var ofSignal = coefficients.Signal * perSignal;
        return new RawTerms(
            (coefficients.Time - trend * ofSignal) * PerTime,
            (coefficients.Forecast + ofSignal) * PerForecast,
            coefficients.Product * PerTime * PerForecast
        );
    }
}

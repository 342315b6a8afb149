using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace Weighvane.Algorithms.Comparison;

/// <summary>How the Diebold-Mariano test weights the autocovariances of the loss difference.</summary>
public enum DmVariance
{
    /// <summary>By 1 − k/h at lag k, which keeps the variance positive.</summary>
    Bartlett,

    /// <summary>All in full. Bartlett's weights step in where the variance would not be positive.</summary>
    Acf,
}

/// <summary>The test of equal mean loss (Diebold and Mariano 1995), with the small-sample correction of Harvey, Leybourne and Newbold (1997).</summary>
public static class DieboldMariano
{
    /// <summary>d̄/√v·√((n + 1 − 2h + h(h − 1)/n)/n), for d = <paramref name="losses"/> − <paramref name="others"/> and v = (c₀ + 2Σbₖcₖ)/n over lags below h.</summary>
    /// <param name="horizon">h: 1 plus the number of earlier forecasts whose errors can be correlated with a forecast's own.</param>
    /// <returns>
    /// The statistic, and Student's distribution function there, which is small when <paramref name="losses"/> are the lower.
    /// Equal losses give 0 and 0.5, and a constant difference an infinite statistic. Both are NaN if a loss is, or unless there are more losses than h.
    /// </returns>
    public static (double Statistic, double P) Test(
        ReadOnlySpan<double> losses,
        ReadOnlySpan<double> others,
        int horizon = 1,
        DmVariance variance = DmVariance.Bartlett
    )
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(others.Length, losses.Length, nameof(others));
        ArgumentOutOfRangeException.ThrowIfLessThan(horizon, 1);
        if (losses.Length <= horizon)
        {
            return (double.NaN, double.NaN);
        }
        if (Series.AreEqual(losses, others))
        {
            return (0, 0.5);
        }
        double[] differences = new double[losses.Length];
        TensorPrimitives.Subtract(losses, others, differences);
        double n = losses.Length,
            h = horizon;
        double statistic =
            TensorPrimitives.Average<double>(differences)
            / Math.Sqrt(LongRunVariance(Series.Centred(differences), horizon, variance) / n)
            * Math.Sqrt((n + 1 - 2 * h + h * (h - 1) / n) / n);
        return (
            statistic,
            double.IsFinite(statistic) ? StudentT.CDF(0, 1, n - 1, statistic) : Math.Clamp(statistic, 0, 1)
        );
    }

    private static double LongRunVariance(double[] centred, int horizon, DmVariance variance)
    {
        double full = Series.Autocovariance(centred, 0),
            tapered = full;
        for (int lag = 1; lag < horizon; lag++)
        {
            double twice = 2 * Series.Autocovariance(centred, lag);
            full += twice;
            tapered += twice * (1 - (double)lag / horizon);
        }
        return variance == DmVariance.Acf && full > 0 ? full : tapered;
    }
}

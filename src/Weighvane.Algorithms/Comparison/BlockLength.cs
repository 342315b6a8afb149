namespace Weighvane.Algorithms.Comparison;

/// <summary>The block length for a circular block bootstrap (Politis and White 2004, as corrected by Patton, Politis and White 2009).</summary>
public static class BlockLength
{
    private const double NormalQuantile = 1.959964;

    /// <summary>(1.5·n·G²/S²)^⅓, at most ⌈min(3√n, n/3)⌉, where G = 2Σλₖkcₖ and S = c₀ + 2Σλₖcₖ under a flat-top window λ.</summary>
    /// <returns>The length, not rounded; NaN if the series is empty, constant or holds NaN.</returns>
    public static double Optimal(ReadOnlySpan<double> series)
    {
        int n = series.Length;
        if (n == 0)
        {
            return double.NaN;
        }
        int run = Math.Max(5, (int)Math.Ceiling(Math.Log10(n))),
            top = (int)Math.Ceiling(Math.Sqrt(n)) + run;
        double[] centred = Series.Centred(series);
        double[] covariances = [.. Enumerable.Range(0, top + 1).Select(lag => Series.Autocovariance(centred, lag))];
        int window = Math.Min(2 * Memory(covariances, NormalQuantile * Math.Sqrt(Math.Log10(n) / n), run), top);
        double g = 0,
            s = covariances[0];
        for (int lag = 1; lag <= window; lag++)
        {
            double term = 2 * Math.Min(1, 2 * (1 - (double)lag / window)) * covariances[lag];
            g += lag * term;
            s += term;
        }
        double ratio = g / s;
        return Math.Min(Math.Cbrt(1.5 * n * ratio * ratio), Math.Ceiling(Math.Min(3 * Math.Sqrt(n), n / 3.0)));
    }

    /// <summary>The first lag that begins a run of small autocorrelations, or else the last lag that is not small.</summary>
    private static int Memory(double[] covariances, double small, int run)
    {
        int lastLarge = 0;
        for (int lag = 1; lag < covariances.Length; lag++)
        {
            if (!(Math.Abs(covariances[lag] / covariances[0]) < small))
            {
                lastLarge = lag;
            }
            else if (lag - lastLarge == run)
            {
                return lastLarge + 1;
            }
        }
        return lastLarge;
    }
}

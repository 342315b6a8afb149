namespace Weighvane.Algorithms.Quantiles;

/// <summary>Operations on one forecast's quantiles, whose levels ascend. A missing quantile is NaN.</summary>
public static class QuantileForecast
{
    /// <summary>Sorts the quantiles, which never raises their mean pinball loss (Chernozhukov et al. 2010). Missing ones stay in their places.</summary>
    public static void Uncross(Span<double> quantiles)
    {
        // They are few and nearly in order, which suits sorting by insertion.
        for (int i = 1; i < quantiles.Length; i++)
        {
            for (
                int at = i, before = i - 1;
                before >= 0 && !double.IsNaN(quantiles[at]) && !(quantiles[before] <= quantiles[at]);
                before--
            )
            {
                if (!double.IsNaN(quantiles[before]))
                {
                    (quantiles[before], quantiles[at]) = (quantiles[at], quantiles[before]);
                    at = before;
                }
            }
        }
    }
}

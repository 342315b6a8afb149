namespace Weighvane.Algorithms.Terciles;

/// <summary>The probabilities that are issued for below, near and above normal.</summary>
public readonly record struct TercileOutlook(double Below, double Near, double Above)
{
    private const double Least = 0.01,
        Likely = 0.35,
        Unlikely = 0.33;

    /// <summary>−1 or 1 where that side is over 35% and the other under 33%; 0 where near normal is over 35% and both sides under 33%; otherwise NaN.</summary>
    public double Likeliest =>
        Below > Likely && Above < Unlikely ? -1
        : Above > Likely && Below < Unlikely ? 1
        : Near > Likely && Below < Unlikely && Above < Unlikely ? 0
        : double.NaN;

    /// <summary>⅓ plus each anomaly, moved to the nearest triple that sums to 1 with each at least 0.01. NaN propagates.</summary>
    public static TercileOutlook FromAnomalies(double below, double near, double above)
    {
        // The projection takes one amount from all three, down to the floor. That amount is the largest that the top one, two or three would need.
        const double Spare = 1 - 3 * Least,
            Offset = 1.0 / 3 - Least;
        (below, near, above) = (below + Offset, near + Offset, above + Offset);
        double all = below + near + above,
            top = Math.Max(below, Math.Max(near, above)),
            topTwo = all - Math.Min(below, Math.Min(near, above));
        double shift = Math.Max(top - Spare, Math.Max((topTwo - Spare) / 2, (all - Spare) / 3));
        return new(
            Least + Math.Max(below - shift, 0),
            Least + Math.Max(near - shift, 0),
            Least + Math.Max(above - shift, 0)
        );
    }
}

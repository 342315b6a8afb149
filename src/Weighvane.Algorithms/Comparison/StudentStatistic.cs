using MathNet.Numerics.Distributions;

namespace Weighvane.Algorithms.Comparison;

/// <summary>A statistic that follows Student's t where there is no gain.</summary>
internal readonly record struct StudentStatistic(double Value, int DegreesOfFreedom)
{
    /// <summary>The one-sided p-value.</summary>
    public double P =>
        Value switch
        {
            double.NaN => double.NaN,
            double.PositiveInfinity => 0,
            double.NegativeInfinity => 1,
            _ => StudentT.CDF(0, 1, DegreesOfFreedom, -Value),
        };

    /// <summary>
    /// The p-value of the largest of several such statistics, by Hunter's (1976) bound. Each other statistic adds the chance
    /// that it passes this value while this one does not. That is at most P, as in Bonferroni's bound, and at most the rate
    /// of upcrossings of a t field (Worsley 1994) over the angle between the two: arccos(r)/2π · (1 + t²/ν)^−(ν−1)/2.
    /// </summary>
    /// <param name="correlations">Of each other statistic with this one; NaN counts as unknown.</param>
    public double POfLargest(IEnumerable<double> correlations)
    {
        double own = P;
        double upcrossings = Math.Pow(1 + Value * Value / DegreesOfFreedom, (1 - DegreesOfFreedom) / 2.0) / Math.Tau;
        double Added(double correlation) =>
            double.MinNumber(own, Math.Acos(Math.Clamp(correlation, -1, 1)) * upcrossings);
        return Math.Min(1, own + correlations.Sum(Added));
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace Weighvane.Algorithms.Blending;

/// <summary>Averages a blend with a <see cref="GrowingFit"/>, by their losses at the starts that had both.</summary>
internal static class FitAverage
{
    /// <summary>The censored fit's prior weight against the blend, whose normal dressing suits rain badly.</summary>
    private const double CensoredOdds = 10;

    /// <summary>Moves the blend's point and its quantiles, each by its own losses.</summary>
    /// <returns>The fit's share in the quantiles at each lane's last start that has a forecast, and a mask of where it was censored.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (Vector<double> Share, Vector<double> IsCensored) Apply(Blended blended, GrowingFit fit)
    {
        var series = blended.Series;
        int levels = series.Levels.Count;
        var points = new Vector<double>[series.Starts];
        for (int start = 0; start < points.Length; start++)
        {
            foreach (var quantile in fit.Quantiles.AsSpan(start * levels + series.Levels.Tails, BlendLevels.CoreCount))
            {
                points[start] += quantile;
            }

            points[start] /= BlendLevels.CoreCount;
        }

        Average(blended, blended.Point, points, fit.IsCensored);
        return Average(blended, blended.Quantiles, fit.Quantiles, fit.IsCensored);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Vector<double> Share, Vector<double> IsCensored) Average(
        Blended blended,
        Vector<double>[] online,
        Vector<double>[] fitted,
        Vector<double>[] isCensored
    )
    {
        var series = blended.Series;
        int samples = online.Length / series.Starts;
        var losses = new Vector<double>[2 * series.Starts];
        var past = new PastLosses(2);
        Span<Vector<double>> shares = stackalloc Vector<double>[2];
        (Vector<double> Share, Vector<double> IsCensored) last = default;
        int learnt = 0;
        for (int start = 0; start < series.Starts; start++)
        {
            for (; learnt < series.Known[start]; learnt++)
            {
                past.Learn(losses.AsSpan(2 * learnt, 2), Vector.IsFinite(losses[2 * learnt + 1]));
            }

            var own = online.AsSpan(start * samples, samples);
            var theirs = fitted.AsSpan(start * samples, samples);
            losses[2 * start] = series.Levels.Loss(own, blended.Believed[start]);
            losses[2 * start + 1] = series.Levels.Loss(theirs, blended.Believed[start]);
            shares[0] = Vector<double>.One;
            shares[1] = Vector.ConditionalSelect(isCensored[start], Vector.Create(CensoredOdds), Vector<double>.One);
            past.Weigh(shares);

            // Written as two products, the average of ascending quantiles ascends, whatever the rounding.
            var isFitted = Vector.IsFinite(theirs[0]);
            for (int sample = 0; sample < own.Length; sample++)
            {
                var average = series.Bounded(shares[0] * own[sample] + shares[1] * theirs[sample], start);
                own[sample] = Vector.ConditionalSelect(isFitted, average, own[sample]);
            }

            last = (
                Vector.ConditionalSelect(isFitted, shares[1], last.Share),
                Vector.ConditionalSelect(isFitted, isCensored[start], last.IsCensored)
            );
        }

        return last;
    }
}

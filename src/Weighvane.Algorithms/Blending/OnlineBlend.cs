using System.Numerics;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Blending;

/// <summary>A point forecast and quantiles from several models, with nothing from the future. All that it keeps is running sums.</summary>
internal static class OnlineBlend
{
    /// <summary>The share of a sum that each observation leaves, for a memory of about 33 starts.</summary>
    public const double Memory = 0.97;

    /// <summary>The same for about 500 starts.</summary>
    public const double LongMemory = 0.998;

    /// <param name="credits">From <see cref="ModelSkill.Credits"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Blended Run(BlendSeries series, double[] credits, CancellationToken cancellation = default)
    {
        int models = series.Models.Count;
        var blended = new Blended(series);
        var fence = new Fence(series);
        var candidates = new Candidates(series);
        var tracker = new CoverageTracker(series.Levels);
        var waiting = series.Waiting(() =>
            new Issued(new(models, series.Samples), new(models, series.Samples), new(series.Levels.Count))
        );
        var average = new Vector<double>[series.Samples];
        int learnt = 0;
        for (int start = 0; start < series.Starts; start++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (; learnt < series.Known[start]; learnt++)
            {
                var past = waiting[learnt % waiting.Length];
                var pulledIn = fence.Believe(past.Models, series.Observed[learnt]);
                blended.Believed[learnt] = OrMissing(Vector.IsFinite(pulledIn), series.Observed[learnt]);
                candidates.Learn(past.Candidates, pulledIn);
                tracker.Learn(past.Quantiles, blended.Believed[learnt]);
            }

            var issued = waiting[start % waiting.Length];
            fence.Apply(start, issued.Models);
            candidates.Forecast(
                start,
                issued.Models,
                credits.AsSpan(start * models, models),
                issued.Candidates,
                average
            );
            tracker.Forecast(average, issued.Models.Spread, issued.Quantiles, blended.QuantilesAt(start));
            Record(start, issued, candidates, blended);
        }

        blended.Disbelieved = fence.Disbelieved;
        return blended;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Record(int start, Issued issued, Candidates candidates, Blended into)
    {
        into.Point[start] = into.Series.Bounded(issued.Quantiles.Centre, start);
        foreach (ref var quantile in into.QuantilesAt(start))
        {
            quantile = into.Series.Bounded(quantile, start);
        }

        issued.Models.IsKept.CopyTo(into.IsKept, start * into.Weights.Length);
        var isForecast = Vector.IsFinite(issued.Quantiles.Centre);
        Keep(candidates.Weights, isForecast, into.Weights);
        Keep(candidates.Shares, isForecast, into.Shares);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Keep(Vector<double>[] latest, Vector<double> lanes, Vector<double>[] into)
    {
        for (int i = 0; i < into.Length; i++)
        {
            into[i] = Vector.ConditionalSelect(lanes, latest[i], into[i]);
        }
    }

    private sealed record Issued(FencedModels Models, IssuedCandidates Candidates, TrackedQuantiles Quantiles);
}

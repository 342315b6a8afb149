using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Regression;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Blending;

/// <summary>A regression of the observations on the members, which is fitted again as the record grows. A fit sees only what was known at the first start that it serves, so past forecasts never change.</summary>
/// <remarks>It is censored where the observations pile up on their lower bound, and seasonal EMOS elsewhere.</remarks>
/// <param name="dry">The value that would mean dry; minus infinity if there is none.</param>
internal sealed class GrowingFit(Blended blended, EnsembleLanes ensemble, Harmonics[] seasons, double dry)
{
    private const double FirstFit = 10;
    private const double Growth = 1.15;

    /// <summary>The share of the observations on the lower bound that calls for the censored fit.</summary>
    private const double DryShare = 0.05;

    private readonly BlendSeries series = blended.Series;
    private readonly double[] logits = Array.ConvertAll(blended.Series.Levels.Values, CensoredAmount.Logit);

    /// <summary>For each start, masks of the lanes that are fitted anew, and of those among them that are censored.</summary>
    private readonly (Vector<double> All, Vector<double> Censored)[] refits = new (Vector<double>, Vector<double>)[
        blended.Series.Starts
    ];

    /// <summary>[start, level]; NaN before the first fit.</summary>
    public Vector<double>[] Quantiles { get; } = Missing(blended.Quantiles.Length);

    /// <summary>For each start, a mask.</summary>
    public Vector<double>[] IsCensored { get; } = new Vector<double>[blended.Series.Starts];

    private SeasonalEmos Seasonal => field ??= new SeasonalEmos(CasesOf(ensemble, blended.Point, blended.Believed));

    private CensoredRegression Censored =>
        field ??= new CensoredRegression(
            CasesOf(
                ensemble.Roots(dry),
                EnsembleLanes.RootsOf(blended.Point, dry),
                Array.ConvertAll(blended.Believed, value => value - Vector.Create(dry))
            )
        );

    public void Run(CancellationToken cancellation)
    {
        Schedule();
        int[] rows = [.. Enumerable.Range(0, series.Starts)];
        for (int start = 0; start < rows.Length; start++)
        {
            cancellation.ThrowIfCancellationRequested();
            var (all, censored) = refits[start];
            var seasonal = Vector.AndNot(all, censored);
            if (Any(seasonal))
            {
                Seasonal.Fit(rows.AsSpan(0, series.Known[start]), seasonal);
                Serve(start, seasonal, WriteSeasonal);
            }

            if (Any(censored))
            {
                Censored.Fit(rows.AsSpan(0, series.Known[start]), censored);
                Serve(start, censored, WriteCensored);
            }
        }
    }

    private RegressionCases CasesOf(EnsembleLanes members, Vector<double>[] guess, Vector<double>[] observed)
    {
        var (mean, spread) = members.Pool(blended.IsKept);
        return new RegressionCases(mean, spread, guess, observed, seasons);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Schedule()
    {
        var bound = Vector.Create(dry);
        var count = Vector<double>.Zero;
        var onBound = Vector<double>.Zero;
        var wasUnder = Vector<double>.Zero;
        var due = Vector.Create(FirstFit);
        int seen = 0;
        for (int start = 0; start < refits.Length; start++)
        {
            for (; seen < series.Known[start]; seen++)
            {
                var observed = blended.Believed[seen];
                count += Counted(Vector.IsFinite(observed));
                onBound += Counted(Vector.Equals<double>(observed, bound));
                wasUnder |= IsAbove(bound, observed);
            }

            var isDue = IsAtMost(due, count);
            var pilesUp = Vector.AndNot(IsAtMost(Vector.Create(DryShare), onBound / count), wasUnder);
            refits[start] = (isDue, isDue & pilesUp);
            due = Vector.ConditionalSelect(isDue, count * Growth - Vector.Create(1e-9), due);
        }
    }

    /// <summary>Writes each lane's forecasts until its next fit.</summary>
    private void Serve(int first, Vector<double> lanes, Action<int, Vector<double>> write)
    {
        for (int start = first; start < refits.Length && Any(lanes); start++)
        {
            write(start, lanes);
            lanes = start + 1 < refits.Length ? Vector.AndNot(lanes, refits[start + 1].All) : lanes;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteSeasonal(int start, Vector<double> lanes)
    {
        var (mean, sd, _) = Seasonal.Predict(start);
        var quantiles = Quantiles.AsSpan(start * logits.Length, logits.Length);
        for (int level = 0; level < quantiles.Length; level++)
        {
            var quantile = mean + sd * series.Levels.Normals[level];
            quantiles[level] = Vector.ConditionalSelect(lanes, series.Bounded(quantile, start), quantiles[level]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteCensored(int start, Vector<double> lanes)
    {
        var (location, scale, _) = Censored.Predict(start);
        var quantiles = Quantiles.AsSpan(start * logits.Length, logits.Length);
        for (int level = 0; level < quantiles.Length; level++)
        {
            var excess = location + scale * logits[level];
            var root = Vector.AndNot(Censored.Trace + excess, IsAtMost(excess, Vector<double>.Zero));
            quantiles[level] = Vector.ConditionalSelect(
                lanes,
                series.Bounded(Vector.Create(dry) + root * root, start),
                quantiles[level]
            );
        }

        IsCensored[start] |= lanes;
    }
}

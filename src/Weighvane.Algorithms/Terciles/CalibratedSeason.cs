using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Terciles;

/// <summary>One start month at one lead, for the cells of a tile and those around them. A missing value is NaN.</summary>
/// <param name="Means">[model][cell, start]: the ensemble means, in any units.</param>
/// <param name="Observed">[cell, start].</param>
/// <param name="Areas">For each cell; 0 for one that takes no part.</param>
internal sealed record SeasonMaps(double[][] Means, double[] Observed, double[] Areas, int Starts);

/// <summary>Where each cell looks for its neighbours.</summary>
/// <param name="Smoothing">A box for each cell; empty for those that no target pools.</param>
/// <param name="Pooling">A box for each target.</param>
/// <param name="Targets">The cells to forecast.</param>
internal sealed record Neighbourhoods(BoxMeans Smoothing, BoxMeans Pooling, int[] Targets);

/// <summary>Tercile probabilities from one slope on the smoothed mean of the models. The slope is pooled over neighbours, and shrunk towards 0 as far as it is uncertain.</summary>
/// <remarks>The vector lanes are folds. A fold's years are left out in every cell, or the neighbours would leak them.</remarks>
internal sealed class CalibratedSeason
{
    /// <summary>Of the slope, which is a correlation.</summary>
    private const double PriorVariance = 0.16;
    private const double LeastVariance = 0.02;

    private static readonly double LowerTercile = Normal.InvCDF(0, 1, 1.0 / 3);

    private readonly SeasonMaps maps;
    private readonly Neighbourhoods around;
    private readonly int starts;

    /// <summary>Each start's product and square, and then the number of training pairs.</summary>
    private readonly int columns;
    private readonly int[] cells;
    private readonly int[] margins;

    private readonly NormalScoreTable table;
    private readonly double[] probabilities;

    /// <summary>For each cell, a mask of the folds at hand whose training observations are not all the same.</summary>
    private readonly Vector<double>[] varies;

    private CalibratedSeason(SeasonMaps maps, Neighbourhoods around)
    {
        this.maps = maps;
        this.around = around;
        starts = maps.Starts;
        columns = 2 * starts + 1;
        cells = [.. Enumerable.Range(0, maps.Areas.Length).Where(cell => maps.Areas[cell] > 0)];
        table = new NormalScoreTable(starts);
        varies = new Vector<double>[maps.Areas.Length];
        probabilities = Sample.Missing(starts * ConsolidationResult.Categories * around.Targets.Length);
        margins = new int[maps.Observed.Length];

        foreach (int cell in cells)
        {
            CountMargins(maps.Observed.AsSpan(cell * starts, starts), margins.AsSpan(cell * starts, starts));
        }
    }

    /// <param name="startsPerYear">Starts of one year are not independent, so a year counts once however many it has.</param>
    /// <returns>[start, category, target].</returns>
    public static double[] Forecast(
        SeasonMaps maps,
        Neighbourhoods around,
        Fold[] folds,
        double startsPerYear = 1,
        CancellationToken cancellation = default
    )
    {
        var season = new CalibratedSeason(maps, around);
        var average = new ModelAverage(maps);
        var smoothing = around.Smoothing.Weighted(maps.Areas);
        var pooling = around.Pooling.Weighted(maps.Areas);
        var terms = LaneArray.Rent(maps.Areas.Length * season.columns);
        var predictors = LaneArray.Rent(maps.Areas.Length * season.starts);
        var pooled = LaneArray.Rent(around.Targets.Length * season.columns);
        foreach (var some in folds.Where(fold => fold.Targets.Length > 0).Chunk(Vector<double>.Count))
        {
            cancellation.ThrowIfCancellationRequested();
            var lanes = new FoldLanes(some, season.starts);
            foreach (int cell in season.cells)
            {
                average.Write(lanes, cell, terms.Slice(cell * season.starts, season.starts));
            }
            smoothing.Apply(terms.Span, season.starts, predictors.Span);
            season.Multiply(lanes, predictors.Span, terms.Span);
            pooling.Apply(terms.Span, season.columns, pooled.Span);
            season.Issue(lanes, predictors.Span, pooled.Span, startsPerYear);
        }

        Array.ForEach([terms, predictors, pooled], array => array.Return());
        return season.probabilities;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CountMargins(ReadOnlySpan<double> observed, Span<int> margins)
    {
        for (int first = 0; first < observed.Length; first += Vector<double>.Count)
        {
            var own = Load(observed[first..]);
            var margin = Vector<long>.Zero;
            foreach (double value in observed)
            {
                var other = Vector.Create(value);
                margin += Vector.GreaterThan(other, own) - Vector.GreaterThan(own, other);
            }

            for (int lane = 0; lane < Math.Min(Vector<double>.Count, observed.Length - first); lane++)
            {
                margins[first + lane] = (int)margin[lane];
            }
        }
    }

    /// <summary>Standardises the smoothed predictors, and writes the terms of each cell's regression.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(FoldLanes lanes, Span<Vector<double>> predictors, Span<Vector<double>> into)
    {
        var scores = new Vector<double>[starts];
        foreach (int cell in cells)
        {
            var x = predictors.Slice(cell * starts, starts);
            var terms = into.Slice(cell * columns, columns);
            lanes.Standardise(x);
            lanes.NormalScores(
                maps.Observed.AsSpan(cell * starts, starts),
                margins.AsSpan(cell * starts, starts),
                table,
                scores
            );
            var products = terms[..x.Length];
            var squares = terms.Slice(starts, x.Length);
            var count = Vector<double>.Zero;
            var isVaried = Vector<double>.Zero;
            for (int start = 0; start < x.Length; start++)
            {
                var score = scores[start];
                isVaried |= IsPositive(score);
                var product = x[start] * score;
                var isPaired = IsNumber(product);
                products[start] = isPaired & product;
                squares[start] = isPaired & (x[start] * x[start]);
                count += Counted(isPaired);
            }

            terms[^1] = count;
            varies[cell] = isVaried;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Issue(
        FoldLanes lanes,
        ReadOnlySpan<Vector<double>> predictors,
        ReadOnlySpan<Vector<double>> pooled,
        double startsPerYear
    )
    {
        for (int target = 0; target < around.Targets.Length; target++)
        {
            int cell = around.Targets[target];
            if (maps.Areas[cell] == 0)
            {
                continue;
            }

            var slope = Slope.Of(pooled.Slice(target * columns, columns), startsPerYear);
            for (int turn = 0; turn < lanes.MostTargets; turn++)
            {
                var x = OrZero(lanes.AtTargets(predictors.Slice(cell * starts, starts), turn));
                var (below, above) = slope.Sides(x);

                // Observations that never vary tie with both thresholds, and so are always near normal.
                below &= varies[cell];
                above &= varies[cell];
                for (int lane = 0; lane < lanes.Folds.Length; lane++)
                {
                    int[] own = lanes.Folds[lane].Targets;
                    if (turn < own.Length && HasForecast(cell * starts + own[turn]))
                    {
                        Write(own[turn], target, below[lane], above[lane]);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasForecast(int index)
    {
        foreach (double[] model in maps.Means)
        {
            if (double.IsFinite(model[index]))
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Write(int start, int target, double below, double above)
    {
        int targets = around.Targets.Length;

        var into = probabilities.AsSpan(start * ConsolidationResult.Categories * targets + target);
        into[0] = below;
        into[targets] = 1 - below - above;
        into[2 * targets] = above;
    }

    /// <summary>A shrunk slope, its own variance, and the variance that it leaves.</summary>
    private readonly record struct Slope(Vector<double> Value, Vector<double> Variance, Vector<double> Unexplained)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static Slope Of(ReadOnlySpan<Vector<double>> terms, double startsPerYear)
        {
            int starts = terms.Length / 2;
            var count = terms[^1];
            var sum = Vector<double>.Zero;
            foreach (var product in terms[..starts])
            {
                sum += product;
            }

            // Years are the independent units, so the scatter of their pooled terms allows for any correlation in space.
            var correlation = Ratio(sum, count);
            var scatter = Vector<double>.Zero;
            for (int start = 0; start < starts; start++)
            {
                var gap = terms[start] - correlation * terms[starts + start];
                scatter = Fma(gap, gap, scatter);
            }

            var freedom = count / startsPerYear - Vector.Create(2.0);
            var noise = Ratio(scatter, count * freedom, double.MaxValue);
            var kept = Vector.Create(PriorVariance) / (noise + Vector.Create(PriorVariance));
            var slope = Vector.Max(kept * correlation, Vector<double>.Zero);
            return new Slope(slope, kept * noise, Vector<double>.One - slope * correlation * 2 + slope * slope);
        }

        /// <summary>The probabilities of the lower and the upper third, given the predictor.</summary>
        [MethodImpl(OwnCode)]
        public (Vector<double> Below, Vector<double> Above) Sides(Vector<double> x)
        {
            var sd = Vector.SquareRoot(Vector.Max(Vector.Create(LeastVariance), Unexplained + Variance * x * x));
            var threshold = Vector.Create(LowerTercile);
            var mean = Value * x;
            return (GaussianLanes.Cdf((threshold - mean) / sd), GaussianLanes.Cdf((threshold + mean) / sd));
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Recalibration;

/// <summary>Scores Gaussian forecasts as Pasternack et al. (2018) do, with 95% intervals from resampling the starts. One thread may use it at a time.</summary>
/// <remarks>Each resample draws as many starts as there are, with replacement, for all cells and forecasts alike. Every score is recomputed, its climatology too.</remarks>
public sealed class GaussianScorer
{
    private const double Tail = 0.025;

    /// <summary>Looking a count up is quicker than converting it.</summary>
    private static readonly double[] Times = [.. Enumerable.Range(0, 256).Select(count => (double)count)];

    private readonly int starts;

    /// <summary>How often each start is drawn, [sample][start]. The first sample is the data itself.</summary>
    private readonly byte[][] samples;

    /// <summary>For each sample, how many of its pairs are complete.</summary>
    private readonly Vector<double>[] sizes;
    private readonly Vector<double>[] climate;
    private readonly Vector<double>[][] resampled;

    /// <param name="resamples">0 for no intervals.</param>
    public GaussianScorer(int starts, int resamples = 0, long seed = 0)
        : this(new StartResamples(starts, resamples, seed)) { }

    internal GaussianScorer(StartResamples resamples)
    {
        samples = resamples.Counts;
        starts = samples[0].Length;
        sizes = new Vector<double>[samples.Length];
        climate = new Vector<double>[samples.Length];
        resampled = [.. Enumerable.Range(0, GaussianScores.Kinds).Select(_ => new Vector<double>[samples.Length])];
    }

    /// <summary>The starts that share a climatology, such as those of one month. By default all do.</summary>
    internal int[][] Groups
    {
        get =>
            field ??= [
                [.. Enumerable.Range(0, starts)],
            ];
        init;
    }

    /// <summary>Scores several forecasts of the same observations, each on its own complete pairs. All arrays are [start, cell], with NaN where missing.</summary>
    public GaussianScores[] Score(
        IReadOnlyList<(double[] Mean, double[] Sd)> forecasts,
        double[] observed,
        int cells = 1,
        CancellationToken cancellation = default
    ) => Score(forecasts, new double[]?[forecasts.Count], observed, cells, cancellation);

    /// <param name="ownCrps">For each forecast that is not Gaussian, its CRPS, [start, cell]; null for the others.</param>
    internal GaussianScores[] Score(
        IReadOnlyList<(double[] Mean, double[] Sd)> forecasts,
        IReadOnlyList<double[]?> ownCrps,
        double[] observed,
        int cells,
        CancellationToken cancellation
    )
    {
        if (
            cells < 1
            || observed.Length != starts * cells
            || forecasts.Any(forecast =>
                forecast.Mean.Length != observed.Length || forecast.Sd.Length != observed.Length
            )
        )
        {
            throw new ArgumentException(
                "The means, standard deviations and observations must all be [start, cell].",
                nameof(forecasts)
            );
        }
        GaussianScores[] scores = [.. forecasts.Select(_ => new GaussianScores(starts, cells))];
        foreach (
            var lanes in CellLanes.Deal(
                Enumerable.Range(0, cells).Where(cell => Columns.HasValues(observed, cells, cell)),
                cells
            )
        )
        {
            Vector<double>[] truth = lanes.Gather(observed),
                climateOf = [];
            foreach (var (forecast, into, own) in forecasts.Zip(scores, ownCrps))
            {
                cancellation.ThrowIfCancellationRequested();
                var pairs = Pair(
                    lanes.Gather(forecast.Mean),
                    lanes.Gather(forecast.Sd),
                    truth,
                    own is null ? null : lanes.Gather(own)
                );

                // The climatology is most of the work, and forecasts with the same gaps share it.
                var weights = Array.ConvertAll(pairs, pair => pair.Weight);
                if (!weights.SequenceEqual(climateOf))
                {
                    ScoreClimate(truth, climateOf = weights);
                }
                Resample(pairs);
                Write(pairs, lanes, into, cells);
            }
        }
        return scores;
    }

    private static ScoredPair[] Pair(
        Vector<double>[] mean,
        Vector<double>[] sd,
        Vector<double>[] observed,
        Vector<double>[]? crps
    )
    {
        var pairs = new ScoredPair[observed.Length];
        for (int i = 0; i < pairs.Length; i++)
        {
            Vector<double> error = observed[i] - mean[i],
                complete = Vector.IsFinite(error + sd[i]);
            pairs[i] = new ScoredPair(
                complete & Vector<double>.One,
                complete & (error * error),
                complete & (sd[i] * sd[i]),
                complete & (crps?[i] ?? GaussianLanes.Crps(error, sd[i], GaussianLanes.Inverse(sd[i])))
            );
        }
        return pairs;
    }

    /// <summary>The sum of the climatology's CRPS over each sample; NaN where its observations vary in no group.</summary>
    private void ScoreClimate(Vector<double>[] observed, Vector<double>[] weights)
    {
        Array.Clear(climate);
        Array.Clear(sizes);
        foreach (int[] group in Groups)
        {
            AddClimate(group, observed, Array.ConvertAll(group, start => weights[start]));
        }

        foreach (ref var sum in climate.AsSpan())
        {
            sum = OrMissing(Vector.GreaterThan<double>(sum, Vector<double>.Zero), sum);
        }
    }

    /// <param name="weights">One for each start of the group.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddClimate(int[] group, Vector<double>[] observed, Vector<double>[] weights)
    {
        // Sums about one of the observations keep their precision.
        var pivot = Vector<double>.Zero;
        for (int i = 0; i < group.Length; i++)
        {
            pivot = Vector.ConditionalSelect(Vector.IsZero(weights[i]), pivot, observed[group[i]]);
        }

        Vector<double>[] anomalies =
        [
            .. group.Zip(weights, (start, weight) => Vector.AndNot(observed[start] - pivot, Vector.IsZero(weight))),
        ];
        var drawn = new (int Index, double Times)[group.Length];
        for (int sample = 0; sample < samples.Length; sample++)
        {
            // A third of the starts are not drawn, and cost nothing.
            byte[] counts = samples[sample];
            int length = 0;
            for (int i = 0; i < group.Length; i++)
            {
                byte count = counts[group[i]];
                drawn[length] = (i, Times[count]);
                length += count > 0 ? 1 : 0;
            }

            AddClimate(sample, drawn.AsSpan(0, length), anomalies, weights);
        }
    }

    [MethodImpl(OwnCode)]
    private void AddClimate(
        int sample,
        ReadOnlySpan<(int Index, double Times)> drawn,
        Vector<double>[] anomalies,
        Vector<double>[] weights
    )
    {
        var count = Vector<double>.Zero;
        var sum = Vector<double>.Zero;
        var squares = Vector<double>.Zero;
        foreach (var (i, times) in drawn)
        {
            var weight = weights[i] * times;
            count += weight;
            sum = Fma(weight, anomalies[i], sum);
            squares = Fma(weight * anomalies[i], anomalies[i], squares);
        }

        var mean = sum / count;
        var spread = squares - sum * mean;
        var sd = Vector.SquareRoot(spread / (count - Vector<double>.One));
        var inverse = GaussianLanes.Inverse(sd);
        var crps = Vector<double>.Zero;
        foreach (var (i, times) in drawn)
        {
            crps = Fma(weights[i] * times, GaussianLanes.Crps(anomalies[i] - mean, sd, inverse), crps);
        }

        sizes[sample] += count;
        climate[sample] += crps & IsAbove(spread, squares * 1e-12);
    }

    /// <summary>Three samples at a time, whose nine sums stay in registers while the pairs are read once.</summary>
    [MethodImpl(OwnCode)]
    private void Resample(ScoredPair[] pairs)
    {
        int last = samples.Length - 1;
        for (int sample = 0; sample <= last; sample += 3)
        {
            var first = samples[sample].AsSpan(0, pairs.Length);
            var second = samples[Math.Min(sample + 1, last)].AsSpan(0, pairs.Length);
            var third = samples[Math.Min(sample + 2, last)].AsSpan(0, pairs.Length);
            var (a, b, c) = (default(Totals), default(Totals), default(Totals));
            ref double times = ref Times[0];
            for (int i = 0; i < pairs.Length; i++)
            {
                ref readonly var pair = ref pairs[i];
                a.Add(in pair, Unsafe.Add(ref times, first[i]));
                b.Add(in pair, Unsafe.Add(ref times, second[i]));
                c.Add(in pair, Unsafe.Add(ref times, third[i]));
            }

            Keep(sample, a);
            Keep(Math.Min(sample + 1, last), b);
            Keep(Math.Min(sample + 2, last), c);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Keep(int sample, Totals totals)
    {
        resampled[(int)GaussianScore.Mse][sample] = totals.SquaredError / sizes[sample];
        resampled[(int)GaussianScore.Variance][sample] = totals.Variance / sizes[sample];
        resampled[(int)GaussianScore.Ess][sample] = FiniteOrMissing(totals.Variance / totals.SquaredError);
        resampled[(int)GaussianScore.Crps][sample] = totals.Crps / sizes[sample];
        resampled[(int)GaussianScore.Crpss][sample] = Vector<double>.One - totals.Crps / climate[sample];
    }

    private void Write(ScoredPair[] pairs, CellLanes lanes, GaussianScores into, int cells)
    {
        var count = Vector<double>.Zero;
        for (int start = 0; start < starts; start++)
        {
            count += pairs[start].Weight;
            lanes.Scatter(pairs[start].Crps / pairs[start].Weight, into.Losses.AsSpan(start * cells));
        }
        lanes.Scatter(count, into.Counts);
        foreach (var (score, values) in resampled.Index())
        {
            lanes.Scatter(values[0], into.Values.AsSpan(score * cells));
            var interval = Interval.Of(values.AsSpan(1), Tail);
            lanes.Scatter(interval.Low, into.Lows.AsSpan(score * cells));
            lanes.Scatter(interval.High, into.Highs.AsSpan(score * cells));
        }
    }

    private struct Totals
    {
        public Vector<double> SquaredError;
        public Vector<double> Variance;
        public Vector<double> Crps;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(in ScoredPair pair, double count)
        {
            var times = Vector.Create(count);
            SquaredError = Fma(times, pair.SquaredError, SquaredError);
            Variance = Fma(times, pair.Variance, Variance);
            Crps = Fma(times, pair.Crps, Crps);
        }
    }

    /// <summary>One start's terms, which are all 0 where the pair is incomplete.</summary>
    private readonly record struct ScoredPair(
        Vector<double> Weight,
        Vector<double> SquaredError,
        Vector<double> Variance,
        Vector<double> Crps
    );
}

using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Verification;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Recalibration;

/// <summary>Scores Gaussian forecasts as Pasternack et al. (2018) do, with 95% intervals from resampling the starts. One thread may use it at a time.</summary>
/// <remarks>Each resample draws as many starts as there are, with replacement, for all cells and forecasts alike. Every score is recomputed, its climatology too.</remarks>
public sealed class GaussianScorer
{
    private const double Tail = 0.025;

    private readonly int starts;

    /// <summary>How often each start is drawn, [sample][start]. The first sample is the data itself.</summary>
    private readonly byte[][] samples;

    private readonly Vector<double>[] climate;
    private readonly Vector<double>[][] resampled;

    /// <param name="resamples">0 for no intervals.</param>
    public GaussianScorer(int starts, int resamples = 0, long seed = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(starts);
        ArgumentOutOfRangeException.ThrowIfNegative(resamples);
        var draws = new Draws(seed);
        this.starts = starts;
        samples =
        [
            [.. Enumerable.Repeat((byte)1, starts)],
            .. Enumerable.Range(0, resamples).Select(_ => Draw(starts, draws)),
        ];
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

    private static byte[] Draw(int starts, Draws draws)
    {
        byte[] counts = new byte[starts];
        for (int i = 0; i < starts; i++)
        {
            counts[draws.Below(starts)]++;
        }
        return counts;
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
        for (int sample = 0; sample < samples.Length; sample++)
        {
            byte[] counts = samples[sample];
            var count = Vector<double>.Zero;
            var sum = Vector<double>.Zero;
            var squares = Vector<double>.Zero;
            for (int i = 0; i < group.Length; i++)
            {
                var weight = weights[i] * counts[group[i]];
                count += weight;
                sum = Fma(weight, anomalies[i], sum);
                squares = Fma(weight * anomalies[i], anomalies[i], squares);
            }

            var mean = sum / count;
            var spread = squares - sum * mean;
            var sd = Vector.SquareRoot(spread / (count - Vector<double>.One));
            var inverse = GaussianLanes.Inverse(sd);
            var crps = Vector<double>.Zero;
            for (int i = 0; i < group.Length; i++)
            {
                crps = Fma(weights[i] * counts[group[i]], GaussianLanes.Crps(anomalies[i] - mean, sd, inverse), crps);
            }

            climate[sample] += crps & Vector.GreaterThan<double>(spread, squares * 1e-12);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Resample(ScoredPair[] pairs)
    {
        for (int sample = 0; sample < samples.Length; sample++)
        {
            byte[] counts = samples[sample];
            Vector<double> count = default,
                squaredError = default,
                variance = default,
                crps = default;
            for (int i = 0; i < counts.Length; i++)
            {
                ref readonly var pair = ref pairs[i];
                var times = Vector.Create((double)counts[i]);
                count = Fma(times, pair.Weight, count);
                squaredError = Fma(times, pair.SquaredError, squaredError);
                variance = Fma(times, pair.Variance, variance);
                crps = Fma(times, pair.Crps, crps);
            }
            resampled[(int)GaussianScore.Mse][sample] = squaredError / count;
            resampled[(int)GaussianScore.Variance][sample] = variance / count;
            resampled[(int)GaussianScore.Ess][sample] = FiniteOrMissing(variance / squaredError);
            resampled[(int)GaussianScore.Crps][sample] = crps / count;
            resampled[(int)GaussianScore.Crpss][sample] = Vector<double>.One - crps / climate[sample];
        }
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

    /// <summary>One start's terms, which are all 0 where the pair is incomplete.</summary>
    private readonly record struct ScoredPair(
        Vector<double> Weight,
        Vector<double> SquaredError,
        Vector<double> Variance,
        Vector<double> Crps
    );
}

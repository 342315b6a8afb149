using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Recalibration;
using Weighvane.Algorithms.Verification;

namespace Weighvane.Algorithms.Tests.Recalibration;

public class GaussianScorerTests
{
    [Fact] // MathNet.Numerics 5.0.0, SpecialFunctions.Erf
    public void The_vector_normal_distribution_is_right_to_the_last_digits()
    {
        for (double z = -12; z <= 12; z += 0.00731)
        {
            var (central, twiceDensity) = GaussianLanes.At(GaussianLanes.Clamp(Vector.Create(z)));
            Assert.Equal(SpecialFunctions.Erf(z / Math.Sqrt(2)), central[0], 1e-15);
            Assert.Equal(2 * Math.Exp(-z * z / 2) / Math.Sqrt(2 * Math.PI), twiceDensity[0], 1e-15);
        }
    }

    [Theory]
    [InlineData(13, 1, 1)]
    [InlineData(29, 7, 203)]
    public void Scores_and_intervals_match_a_plain_loop(int starts, int cells, int resamples)
    {
        var draws = new Draws(starts);
        double[] Values(Func<double> value, double missing) =>
            [.. Enumerable.Range(0, starts * cells).Select(_ => draws.Uniform() < missing ? double.NaN : value())];
        double[] observed = Values(() => 280 + draws.Normal(), 0.1);
        (double[] Mean, double[] Sd)[] forecasts =
        [
            .. new[] { 0, 0, 0.2 }.Select(missing =>
                (Values(() => 280 + draws.Normal(), missing), Values(() => Math.Max(0, 1 + draws.Normal()), 0))
            ),
        ];
        var stream = new Draws(42);
        int[][] samples =
        [
            .. Enumerable
                .Range(0, resamples)
                .Select(_ => Enumerable.Range(0, starts).Select(_ => stream.Below(starts)).ToArray()),
        ];

        var all = new GaussianScorer(starts, resamples, seed: 42).Score(forecasts, observed, cells);

        foreach (
            var ((mean, sd), scores, cell) in from pair in forecasts.Zip(all)
            from cell in Enumerable.Range(0, cells)
            select (pair.First, pair.Second, cell)
        )
        {
            double[] Plain(IEnumerable<int> drawn) =>
                Scores([
                    .. drawn
                        .Select(start => start * cells + cell)
                        .Where(i => double.IsFinite(mean[i] + observed[i]))
                        .Select(i => (mean[i], sd[i], observed[i])),
                ]);
            double[][] resampled = [.. samples.Select(Plain)];
            foreach (var score in Enum.GetValues<GaussianScore>())
            {
                double[] sorted = [.. resampled.Select(values => values[(int)score]).Order()];
                Assert.Equal(Plain(Enumerable.Range(0, starts))[(int)score], scores.Value(score)[cell], 1e-11);
                Assert.Equal(Sample.Quantile(sorted, 0.025), scores.Low(score)[cell], 1e-11);
                Assert.Equal(Sample.Quantile(sorted, 0.975), scores.High(score)[cell], 1e-11);
            }
            Assert.Equal(
                Crps.Gaussian(mean[cells + cell], sd[cells + cell], observed[cells + cell]),
                scores.Crps(1)[cell],
                1e-13
            );
        }
    }

    [Fact]
    public void What_is_undefined_is_missing()
    {
        // The cells: nothing observed, a constant observed, and a perfect forecast.
        double[] observed = [double.NaN, 0.1, 1, double.NaN, 0.1, 2, double.NaN, 0.1, 4];

        var scores = new GaussianScorer(3, resamples: 50).Score(
            [([0, 0, 1, 0, 0, 2, 0, 0, 4], [1, 1, 0, 1, 1, 0, 1, 1, 0])],
            observed,
            cells: 3
        )[0];

        Assert.Equal([0, 3, 3], scores.Pairs.ToArray());
        Assert.Equal([double.NaN, double.NaN, 1], scores.Value(GaussianScore.Crpss).ToArray());
        Assert.Equal([double.NaN, double.NaN, 1], scores.Low(GaussianScore.Crpss).ToArray());
        Assert.Equal([false, true, false], scores.Value(GaussianScore.Ess).ToArray().Select(double.IsFinite));
    }

    private static double[] Scores((double Mean, double Sd, double Observed)[] pairs)
    {
        double mse = pairs.Average(pair => Math.Pow(pair.Mean - pair.Observed, 2)),
            variance = pairs.Average(pair => pair.Sd * pair.Sd);
        double crps = pairs.Average(pair => Crps.Gaussian(pair.Mean, pair.Sd, pair.Observed));
        var (mean, sd) = pairs.Select(pair => pair.Observed).MeanStandardDeviation();
        return
        [
            mse,
            variance,
            variance / mse,
            crps,
            1 - crps / pairs.Average(pair => Crps.Gaussian(mean, sd, pair.Observed)),
        ];
    }
}

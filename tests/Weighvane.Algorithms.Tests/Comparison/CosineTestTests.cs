using Weighvane.Algorithms.Comparison;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Tests.Comparison;

public class CosineTestTests
{
    [Fact] // SciPy 1.10.1: the first 4 coefficients after the constant of fft.dct(norm="ortho"), the AR(1) spectrum from signal.freqz, and stats.t.sf.
    public void The_statistic_and_p_value_match_SciPy()
    {
        double[] gains = [.. Enumerable.Range(0, 24).Select(t => 0.1 + Math.Sin(t * t) + Math.Sin(0.6 * t))];

        var statistic = new CosineTest(gains.Length, horizon: 6).Of(gains);

        Assert.Equal(4, statistic.DegreesOfFreedom);
        Assert.Equal(0.19126019534, statistic.Value, 1e-9);
        Assert.Equal(0.42881882178, statistic.P, 1e-9);
    }

    [Theory]
    [InlineData(0, 40)]
    [InlineData(0.6, 60)]
    [InlineData(0.9, 200)]
    public void It_keeps_its_level_where_gains_persist(double autocorrelation, int length)
    {
        const int Trials = 2000;
        var draws = new Draws(1);
        var test = new CosineTest(length, horizon: 1);

        int rejections = Enumerable
            .Range(0, Trials)
            .Count(_ => test.Of(RedNoise(draws, autocorrelation, length)).P < 0.05);

        Assert.InRange(rejections / (double)Trials, 0.03, 0.075);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.8)]
    [InlineData(0.99)]
    public void The_best_of_eight_keeps_its_level_however_alike_they_are(double correlation)
    {
        const int Trials = 1500;
        var draws = new Draws(2);
        var test = new CosineTest(50, horizon: 1);
        bool Rejects()
        {
            double[] shared = RedNoise(draws, 0, 50);
            double[] Candidate(int _) =>
                Array.ConvertAll(shared, value =>
                    Math.Sqrt(correlation) * value + Math.Sqrt(1 - correlation) * draws.Normal()
                );
            double[] best = Enumerable.Range(0, 8).Select(Candidate).MaxBy(gains => gains.Sum())!;
            return test.Of(best).POfLargest(Enumerable.Repeat(correlation, 7)) < 0.05;
        }

        Assert.InRange(Enumerable.Range(0, Trials).Count(_ => Rejects()) / (double)Trials, 0.015, 0.06);
    }

    [Fact]
    public void A_series_shorter_than_twice_the_horizon_is_not_tested() =>
        Assert.Equal(double.NaN, new CosineTest(5, horizon: 3).Of([1, 2, 3, 4, 5]).P);

    private static double[] RedNoise(Draws draws, double autocorrelation, int length)
    {
        double[] series = new double[length];
        double value = draws.Normal();
        for (int t = 0; t < length; t++)
        {
            value = autocorrelation * value + Math.Sqrt(1 - autocorrelation * autocorrelation) * draws.Normal();
            series[t] = value;
        }

        return series;
    }
}

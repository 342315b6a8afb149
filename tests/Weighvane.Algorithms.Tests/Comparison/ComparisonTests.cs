using Weighvane.Algorithms.Comparison;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Tests.Comparison;

public class ComparisonTests
{
    [Theory] // R's forecast 8.20, dm.test with alternative "less".
    [InlineData(1, 3, 1, DmVariance.Acf, -0.487202148584, 0.313191316248)]
    [InlineData(1, 3, 4, DmVariance.Acf, -0.304784027465, 0.380344780098)]
    [InlineData(1, 3, 4, DmVariance.Bartlett, -0.350755648296, 0.362978393141)]
    [InlineData(1, 4, 4, DmVariance.Bartlett, -10.9403631014, 7.6691861804e-25)]
    [InlineData(0, 4, 4, DmVariance.Acf, 2.08703125879, 0.981240277513)]
    public void Diebold_Mariano_matches_R(
        int model,
        int versus,
        int horizon,
        DmVariance variance,
        double statistic,
        double p
    )
    {
        double[][] losses = Read("losses.csv");

        var found = DieboldMariano.Test(losses[model], losses[versus], horizon, variance);

        Assert.Equal(statistic, found.Statistic, 1e-9);
        Assert.Equal(1, found.P / p, 1e-8);
    }

    [Fact]
    public void Bartlett_steps_in_where_the_variance_would_be_negative()
    {
        double[] alternating = [3, 0, 3, 0, 3, 0, 3, 0],
            level = [1, 1, 1, 1, 1, 1, 1, 1];

        var found = DieboldMariano.Test(alternating, level, 2, DmVariance.Acf);

        Assert.True(double.IsFinite(found.Statistic));
        Assert.Equal(DieboldMariano.Test(alternating, level, 2, DmVariance.Bartlett), found);
    }

    [Fact]
    public void Degenerate_differences_have_plain_answers()
    {
        Assert.Equal((0, 0.5), DieboldMariano.Test([0.3, 2, 0.3], [0.1 + 0.2, 2, 0.1 + 0.2]));
        Assert.Equal((double.NegativeInfinity, 0), DieboldMariano.Test([1, 2, 3], [2, 3, 4]));
        Assert.Equal((double.NaN, double.NaN), DieboldMariano.Test([1, 5, 3], [2, 3, 4], horizon: 3));
        Assert.Equal((double.NaN, double.NaN), DieboldMariano.Test([1, double.NaN, 3], [2, 3, 4]));
        Assert.Equal(double.NaN, BlockLength.Optimal([0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1]));
    }

    [Fact] // R's np 0.70-4, b.star, the circular bootstrap's column.
    public void Block_lengths_match_R() =>
        Assert.Equal(
            [6.88892576771, 6.81885262089, 8.28735202957, 6.59516996633, 8.4229796966, 6.40290815981],
            Read("losses.csv").Select(series => BlockLength.Optimal(series)),
            (expected, found) => Math.Abs(expected - found) < 1e-9
        );

    [Theory] // R's modelconf 0.1.0, with blocks of 9. Its draws are its own, so only Monte Carlo agreement is possible.
    [InlineData(McsStatistic.Range, new[] { 0.6535, 1, 0.2032, 0.9722, 0.6535, 0.0674 })]
    [InlineData(McsStatistic.Max, new[] { 0.6627, 1, 0.1838, 0.9722, 0.6627, 0.0212 })]
    public void The_confidence_set_matches_R(McsStatistic statistic, double[] expected) =>
        Assert.Equal(
            expected,
            ConfidenceSet.PValues([.. Read("losses-close.csv").SelectMany(series => series)], 6, 9, 10_000, statistic),
            (first, second) => Math.Abs(first - second) < 0.03
        );

    [Theory]
    [InlineData(McsStatistic.Range, 2, 9, 1)]
    [InlineData(McsStatistic.Range, 7, 41, 4)]
    [InlineData(McsStatistic.Range, 9, 30, 5)]
    [InlineData(McsStatistic.Max, 7, 41, 4)]
    [InlineData(McsStatistic.Max, 5, 23, 11)]
    public void The_confidence_set_matches_a_plain_loop(McsStatistic statistic, int models, int starts, int blockLength)
    {
        var draws = new Draws(starts);
        double[][] losses =
        [
            .. Enumerable
                .Range(0, models)
                .Select(model => Enumerable.Range(0, starts).Select(_ => 0.1 * model + draws.Normal()).ToArray()),
        ];

        Assert.Equal(
            Plain(losses, blockLength, 300, statistic, seed: 4),
            ConfidenceSet.PValues(
                [.. losses.SelectMany(series => series)],
                models,
                blockLength,
                300,
                statistic,
                seed: 4
            )
        );
    }

    [Theory]
    [InlineData(McsStatistic.Range)]
    [InlineData(McsStatistic.Max)]
    public void Twins_stand_or_fall_together_and_change_nothing(McsStatistic statistic)
    {
        double[][] losses = Read("losses-close.csv");
        double[] alone = ConfidenceSet.PValues([.. losses[0], .. losses[1], .. losses[5]], 3, 9, 500, statistic);

        double[] twinned = ConfidenceSet.PValues(
            [.. losses[0], .. losses[1], .. losses[5], .. losses[5], .. losses[1]],
            5,
            9,
            500,
            statistic
        );

        Assert.Equal([.. alone, alone[2], alone[1]], twinned);
        Assert.Equal([1, 1], ConfidenceSet.PValues([.. losses[0], .. losses[0]], 2, 9, 500, statistic));
        Assert.Equal([0, 1], ConfidenceSet.PValues([2, 3, 4, 5, 1, 2, 3, 4], 2, 1, 500, statistic));
    }

    private static double[] Plain(double[][] losses, int blockLength, int resamples, McsStatistic statistic, long seed)
    {
        var (draws, n) = (new Draws(seed), losses[0].Length);
        double[] means = [.. losses.Select(series => series.Average())],
            values = [.. losses.Select(_ => 1.0)];
        var shifts = Enumerable
            .Range(0, resamples)
            .Select(_ =>
                Enumerable
                    .Range(0, (n + blockLength - 1) / blockLength)
                    .SelectMany(_ => Enumerable.Range(draws.Below(n), blockLength))
                    .ToList()
                    .GetRange(0, n)
            )
            .Select(picked =>
                losses.Select((series, model) => picked.Average(start => series[start % n]) - means[model]).ToArray()
            )
            .ToList();
        var survivors = Enumerable.Range(0, losses.Length).ToList();
        for (double largest = 0; survivors.Count > 1; )
        {
            var contrasts = survivors
                .SelectMany(model =>
                    statistic == McsStatistic.Max
                        ? [(model, x => x[model] - survivors.Average(other => x[other]))]
                        : survivors
                            .Where(other => other != model)
                            .Select(other => (Model: model, Of: (Func<double[], double>)(x => x[model] - x[other])))
                )
                .Select(contrast =>
                    (
                        contrast.Model,
                        contrast.Of,
                        Scale: Math.Sqrt(shifts.Average(z => contrast.Of(z) * contrast.Of(z)))
                    )
                )
                .ToList();
            var worst = contrasts.MaxBy(contrast => contrast.Of(means) / contrast.Scale);
            double p =
                shifts.Count(z =>
                    contrasts.Max(contrast => contrast.Of(z) / contrast.Scale) > worst.Of(means) / worst.Scale
                ) / (double)resamples;
            values[worst.Model] = largest = Math.Max(largest, p);
            survivors.Remove(worst.Model);
        }
        return values;
    }

    private static double[][] Read(string file)
    {
        double[][] rows = SampleFiles.Rows("Comparison", file);
        return [.. rows[0].Select((_, column) => Array.ConvertAll(rows, row => row[column]))];
    }
}

using Weighvane.Algorithms.Comparison;
using Weighvane.Algorithms.Sequential;

namespace Weighvane.Algorithms.Tests.Sequential;

public class AggregationTests
{
    public static TheoryData<LearningRule> Rules => [.. Enum.GetValues<LearningRule>()];

    public static TheoryData<LearningRule> ConvexRules =>
        [.. Enum.GetValues<LearningRule>().Except([LearningRule.Ridge, LearningRule.Regression])];

    public static MatrixTheoryData<LearningRule, PointLoss, double> Recursions =>
        new(Enum.GetValues<LearningRule>().Except([LearningRule.Regression]), Enum.GetValues<PointLoss>(), [0, 0.2]);

    [Theory]
    [MemberData(nameof(Recursions))]
    public void Every_rule_matches_its_plain_loop(LearningRule rule, PointLoss loss, double gaps)
    {
        ExpertSeries[] series =
        [
            .. Enumerable
                .Range(0, 7)
                .Select(seed => PlainLoop.Noise(seed, steps: 41, experts: 5, gaps, level: 0.2 + seed / 10.0)),
        ];
        var settings = new LearnerSettings(rule)
        {
            Loss = loss,
            Priors = rule == LearningRule.Equal ? null : [0.4, 0.25, 0.2, 0.1, 0.05],
            Eta = 0.3,
            Forget = 0.03,
            FixedShare = 0.02,
            Alphas = [0, 0.1, 0.6],
            Lambda = 2,
        };
        var schedule = LearningSchedule.Series(41, learnt: 10, delay: 2);

        foreach (var (one, combination) in series.Zip(Aggregation.Run(series, settings, schedule)))
        {
            var plain = new PlainLoop(one, settings);
            Assert.Equal(plain.Replay(schedule), combination.Forecast, Close);
            Assert.Equal(plain.Weights, combination.Weights, Close);
        }
    }

    [Theory]
    [InlineData(LearningRule.Ega, 0)]
    [InlineData(LearningRule.Ewa, 0)]
    [InlineData(LearningRule.Ega, 0.15)]
    public void The_search_finds_the_rate_that_trying_every_rung_does(LearningRule rule, double gaps)
    {
        ExpertSeries[] series =
        [
            .. Enumerable.Range(0, 9).Select(seed => PlainLoop.Noise(seed, steps: 45, experts: 3, gaps)),
        ];

        var found = Aggregation.Run(series, new LearnerSettings(rule), LearningSchedule.Series(45, learnt: 37));

        Assert.Equal(
            series.Select(one => PlainSearch(one, rule, learnt: 37)),
            found.Select(combination => combination.Eta),
            Close
        );
    }

    [Theory]
    [MemberData(nameof(Rules))]
    public void Neighbours_in_a_vector_change_no_bit(LearningRule rule)
    {
        ExpertSeries[] series =
        [
            .. Enumerable
                .Range(0, 11)
                .Select(seed => PlainLoop.Noise(seed, steps: 30, experts: 4, gaps: seed == 5 ? 1 : seed % 3 * 0.2)),
        ];
        var (settings, schedule) = (
            new LearnerSettings(rule) { Forget = 0.05, Alphas = [0.01, 0.2] },
            LearningSchedule.Series(30, learnt: 20, delay: 1)
        );

        foreach (var (one, together) in series.Zip(Aggregation.Run(series, settings, schedule, keepHistory: true)))
        {
            Assert.Equal(Numbers(Aggregation.Run([one], settings, schedule, keepHistory: true)[0]), Numbers(together));
        }
    }

    [Theory]
    [MemberData(nameof(Rules))]
    public void Observations_not_yet_known_change_nothing(LearningRule rule)
    {
        var series = PlainLoop.Noise(1, steps: 40, experts: 4, gaps: 0.1);
        double[] changed = [.. series.Observed.ToArray().Select((value, step) => step >= 25 ? value + 9 : value)];

        var runs = Aggregation.Run(
            [series, new ExpertSeries(series.Forecasts, changed)],
            new LearnerSettings(rule),
            LearningSchedule.Series(40, learnt: 15, delay: 3)
        );

        Assert.Equal(runs[0].Forecast[..29], runs[1].Forecast[..29]);
        Assert.Equal(
            rule is LearningRule.Equal or LearningRule.Regression,
            runs[0].Forecast.SequenceEqual(runs[1].Forecast)
        );
    }

    [Theory]
    [MemberData(nameof(ConvexRules))]
    public void Weights_stay_a_distribution_at_any_scale(LearningRule rule)
    {
        foreach (var (scale, experts) in new[] { (1e-9, 3), (1, 1), (1, 2), (1e9, 6) })
        {
            var noise = PlainLoop.Noise(experts, steps: 60, experts, gaps: 0.2);
            var series = new ExpertSeries(
                Array.ConvertAll(noise.Forecasts.ToArray(), x => x * scale),
                Array.ConvertAll(noise.Observed.ToArray(), y => y * scale)
            );

            var run = Aggregation.Run(
                [series],
                new LearnerSettings(rule) { Eta = 1, Alphas = [0, 1] },
                LearningSchedule.Series(60, learnt: 0),
                keepHistory: true
            )[0];

            var issued = run.History.Chunk(experts).Where((_, step) => series.At(step).ContainsAnyExcept(double.NaN));
            Assert.All(issued.Append(run.Weights).Append(run.MeanWeights), weights =>
                Assert.True(weights.Min() >= 0 && Math.Abs(weights.Sum() - 1) < 1e-12)
            );
        }
    }

    [Theory]
    [InlineData(LearningRule.Boa, 0, 0)]
    [InlineData(LearningRule.Boa, 0.125, 0)]
    [InlineData(LearningRule.Boa, 0.125, 20)]
    [InlineData(LearningRule.Ega, 0, 0)]
    [InlineData(LearningRule.MlPoly, 0, 0)]
    public void A_poor_expert_that_joins_or_returns_late_does_not_take_the_weight(
        LearningRule rule,
        double forget,
        int leaves
    )
    {
        var noise = PlainLoop.Noise(2, steps: 320, experts: 4);
        double[] forecasts =
        [
            .. noise
                .Forecasts.ToArray()
                .Select((x, i) => i % 4 == 3 && i / 4 >= leaves && i / 4 < 300 ? double.NaN : x),
        ];
        var settings = new LearnerSettings(rule)
        {
            Loss = PointLoss.Pinball,
            Eta = 0.3,
            Forget = forget,
        };

        var run = Aggregation.Run(
            [new ExpertSeries(forecasts, noise.Observed)],
            settings,
            LearningSchedule.Series(320, learnt: 0),
            keepHistory: true
        )[0];

        Assert.All(run.History.Chunk(4).Skip(300), weights => Assert.InRange(weights[3], 0, 0.4));
    }

    [Fact] // By hand: y = 3 + 2a − b exactly, the third expert is a + 1 and the fourth is constant.
    public void Regression_drops_dependent_experts()
    {
        double[] a = [1, 4, 2, 8, 5, 7],
            b = [3, 1, 4, 1, 5, 9],
            y = [.. a.Zip(b, (first, second) => 3 + 2 * first - second)];
        double[] forecasts = [.. a.Zip(b).SelectMany(pair => new[] { pair.First, pair.Second, pair.First + 1, 0.1 })];

        var run = Aggregation.Run(
            [new ExpertSeries(forecasts, y)],
            new LearnerSettings(LearningRule.Regression),
            LearningSchedule.Series(6, learnt: 5)
        )[0];

        Assert.Equal([2, -1, 0, 0], run.Weights, Close);
        Assert.Equal(y, run.Forecast, Close);
    }

    [Fact]
    public void Perfect_experts_get_a_rate_of_zero_and_an_empty_learning_period_gets_none()
    {
        double[] forecasts = [1, 1, 2, 2, 3, 3],
            observed = [1, 2, 3],
            late = [double.NaN, double.NaN, 3];

        var runs = Aggregation.Run(
            [new(forecasts, observed), new(forecasts, late)],
            new LearnerSettings(LearningRule.Ega),
            LearningSchedule.Series(3, learnt: 2)
        );

        Assert.Equal([0, 0.5, 0.5], [runs[0].Eta, .. runs[0].Weights]);
        Assert.False(runs[1].IsFitted);
        Assert.All(runs[1].Forecast, value => Assert.True(double.IsNaN(value)));
    }

    [Fact]
    public void A_schedule_cannot_know_the_future() =>
        Assert.Throws<ArgumentException>(() => new LearningSchedule([0, 2, 2], learnt: 0, firstScored: 0));

    [Fact]
    public void Settings_that_make_no_sense_are_refused()
    {
        LearnerSettings[] nonsense =
        [
            new(LearningRule.Ewa) { Priors = [0.5, 0.6] },
            new(LearningRule.Ewa) { Priors = [1.5, -0.5] },
            new(LearningRule.Ewa) { Eta = -1 },
            new(LearningRule.Ewa) { Eta = double.NaN },
            new(LearningRule.Boa) { Forget = 2 },
            new(LearningRule.Boa) { FixedShare = -0.1 },
            new(LearningRule.Switching) { Alphas = [] },
            new(LearningRule.Ridge) { Lambda = 0 },
            new((LearningRule)99),
        ];
        double[] forecasts = [1, 2, 3, 4];
        double[] observed = [1, 3];
        ExpertSeries[] series = [new(forecasts, observed)];

        Assert.All(nonsense, settings =>
            Assert.Throws<ArgumentException>(() =>
                Aggregation.Run(series, settings, LearningSchedule.Series(2, learnt: 1))
            )
        );
    }

    [Fact] // SciPy 1.10.1, stats.wilcoxon: exact; with ties and a zero; and long.
    public void The_signed_rank_test_matches_SciPy()
    {
        Assert.Equal(0.078125, SignedRank.TwoSided([1.5, -0.3, 2.2, 0.9, double.NaN, -1.1, 3.4, 0.7, 1.9]), 1e-12);
        Assert.Equal(0.018120177265672693, SignedRank.TwoSided([1, -1, 2, 2, -3, 4, 4, 4, 5, 6, 0, 7]), 1e-12);
        Assert.Equal(
            0.061501520307373714,
            SignedRank.TwoSided([.. Enumerable.Range(1, 120).Select(i => Math.Sin(i) + 0.1)]),
            1e-12
        );
        Assert.Equal([1, double.NaN], [SignedRank.TwoSided([0, 0]), SignedRank.TwoSided([double.NaN])]);
    }

    private static bool Close(double expected, double actual) =>
        expected.Equals(actual) || Math.Abs(expected - actual) <= 1e-10 * (1 + Math.Abs(expected));

    private static double[] Numbers(Combination run) =>
        [run.Eta, .. run.Forecast, .. run.Spread, .. run.Weights, .. run.MeanWeights, .. run.History];

    private static double PlainSearch(ExpertSeries series, LearningRule rule, int learnt)
    {
        double scale = Enumerable
            .Range(0, learnt)
            .SelectMany(t => series.At(t).ToArray().Select(x => Math.Pow(x - series.Observed.Span[t], 2)))
            .Where(double.IsFinite)
            .Average();
        double Criterion(double k)
        {
            var plain = new PlainLoop(series, new LearnerSettings(rule) { Eta = Math.Pow(2, k) / scale });
            double squares = 0,
                jump = 0;
            for (int t = 0; t < learnt; t++)
            {
                double[] before = plain.Weights;
                squares += Math.Pow(plain.Predict(t, before) - series.Observed.Span[t], 2) is >= 0 and var square
                    ? square
                    : 0;
                plain.Learn(t);
                jump = Math.Max(jump, before.Zip(plain.Weights, (a, b) => Math.Abs(a - b)).Max());
            }
            return Math.Sqrt(squares) * (jump * series.Experts > 1 ? 2 : 1);
        }
        double best = Enumerable.Range(-20, 32).MinBy(k => Criterion(k));
        best += Enumerable.Range(-8, 16).MinBy(j => Criterion(best + j / 8.0)) / 8.0;
        best += Enumerable.Range(-8, 16).MinBy(j => Criterion(best + j / 64.0)) / 64.0;
        return Math.Pow(2, best) / scale;
    }
}

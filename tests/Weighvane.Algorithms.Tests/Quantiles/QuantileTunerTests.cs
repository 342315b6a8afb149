using CsCheck;
using Weighvane.Algorithms.Quantiles;
using Weighvane.Algorithms.Sequential;
using Weighvane.Algorithms.Tests.Sequential;

namespace Weighvane.Algorithms.Tests.Quantiles;

public class QuantileTunerTests
{
    [Theory]
    [InlineData(LearningRule.Boa, 0)]
    [InlineData(LearningRule.Boa, 0.15)]
    [InlineData(LearningRule.Ega, 0.15)]
    [InlineData(LearningRule.MlPoly, 0)]
    public void The_choice_is_the_setting_whose_issued_forecasts_lose_least(LearningRule rule, double gaps)
    {
        ExpertSeries[] levels =
        [
            .. Enumerable.Range(1, 5).Select(i => PlainLoop.Noise(i, steps: 33, experts: 3, gaps, level: i / 6.0)),
        ];
        var schedule = LearningSchedule.Series(33, learnt: 27, delay: 3);
        double scale = levels
            .SelectMany(level =>
                Enumerable
                    .Range(0, 27)
                    .SelectMany(t => level.At(t).ToArray().Select(x => Math.Abs(x - level.Observed.Span[t])))
            )
            .Where(double.IsFinite)
            .Average();
        var grid =
            from k in Enumerable.Range(-6, rule == LearningRule.Ega ? 8 : 1)
            from forget in new[] { double.NegativeInfinity, -10, -8, -7, -6, -5, -4, -3 }
            from share in new[] { double.NegativeInfinity, -8, -6, -4 }
            select new LearnerSettings(rule)
            {
                Loss = PointLoss.Pinball,
                Eta = rule == LearningRule.Ega ? Math.Pow(2, k) / scale : null,
                Forget = Math.Pow(2, forget),
                FixedShare = Math.Pow(2, share),
            };
        var best = grid.MinBy(settings =>
            levels.Sum(level =>
                new PlainLoop(level, settings)
                    .Replay(schedule)[..27]
                    .Select((p, t) => PointLoss.Pinball.Of(p, level.Observed.Span[t], level.Level))
                    .Where(double.IsFinite)
                    .Sum()
            )
        )!;

        var chosen = new QuantileTuner(rule).Choose(levels, schedule)!;

        Assert.Equal((best.Forget, best.FixedShare), (chosen.Forget, chosen.FixedShare));
        Assert.Equal(best.Eta ?? 0, chosen.Eta ?? 0, 1e-12);
    }

    [Fact]
    public void Equal_losses_take_the_first_setting_and_given_ones_stay()
    {
        ExpertSeries[] perfect = [new(new double[20], new double[10])];

        var chosen = new QuantileTuner(LearningRule.Ega) { FixedShare = 0.3 }.Choose(
            perfect,
            LearningSchedule.Series(10, learnt: 8)
        )!;

        Assert.Equal([0, 0, 0.3], [chosen.Eta!.Value, chosen.Forget, chosen.FixedShare]);
    }

    [Fact]
    public void An_empty_learning_period_serves_only_if_there_is_nothing_to_tune()
    {
        ExpertSeries[] levels = [PlainLoop.Noise(0, steps: 10, experts: 2)];
        var schedule = LearningSchedule.Series(10, learnt: 0);

        Assert.Null(new QuantileTuner(LearningRule.Boa) { Forget = 0 }.Choose(levels, schedule));
        Assert.NotNull(new QuantileTuner(LearningRule.Boa) { Forget = 0, FixedShare = 0 }.Choose(levels, schedule));
    }

    [Fact]
    public void Uncrossing_sorts_around_the_missing_levels() =>
        Gen.Int[-2, 9]
            .Select(value => value < 0 ? double.NaN : value)
            .Array[0, 12]
            .Sample(
                values =>
                {
                    double[] sorted = [.. values];

                    QuantileForecast.Uncross(sorted);

                    Assert.Equal(values.Select(double.IsNaN), sorted.Select(double.IsNaN));
                    Assert.Equal(values.Where(double.IsFinite).Order(), sorted.Where(double.IsFinite));
                },
                seed: "0N0XIzNsQ0O2",
                iter: 300,
                threads: 1
            );
}

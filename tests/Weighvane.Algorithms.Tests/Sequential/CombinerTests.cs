using Weighvane.Algorithms.Sequential;

namespace Weighvane.Algorithms.Tests.Sequential;

public class CombinerTests
{
    private const int Models = 4;
    private const int Steps = 200;
    private const double Level = 0.8;

    [Theory]
    [InlineData(LearningRule.MlPoly, PointLoss.Square, 0)]
    [InlineData(LearningRule.MlPoly, PointLoss.Pinball, 3)]
    [InlineData(LearningRule.Boa, PointLoss.Square, 2)]
    [InlineData(LearningRule.Ewa, PointLoss.Absolute, 0)]
    [InlineData(LearningRule.Ega, PointLoss.Square, 1)]
    [InlineData(LearningRule.Switching, PointLoss.Square, 1)]
    [InlineData(LearningRule.Ridge, PointLoss.Square, 2)]
    [InlineData(LearningRule.Equal, PointLoss.Square, 0)]
    public void Step_by_step_it_equals_a_replay_of_the_whole_series(LearningRule rule, PointLoss loss, int delay)
    {
        var series = SeriesWithGaps();
        var settings = new LearnerSettings(rule)
        {
            Loss = loss,
            Eta = 0.1,
            Forget = 0.01,
            Priors = [0.1, 0.2, 0.3, 0.4],
            Alphas = [0.01, 0.1],
        };
        var whole = Aggregation.Run([series], settings, LearningSchedule.Series(Steps, learnt: 0, delay))[0];
        var combiner = new Combiner(Models, settings, Level);

        double[] blends = Play(combiner, series, delay);

        Assert.Equal(whole.Forecast, blends);
        Assert.Equal(whole.Weights, combiner.Weights);
        Assert.Equal(delay, combiner.Waiting);
    }

    [Fact]
    public void The_default_rule_is_ml_poly()
    {
        var series = SeriesWithGaps();
        var settings = new LearnerSettings(LearningRule.MlPoly);
        var whole = Aggregation.Run([series], settings, LearningSchedule.Series(Steps, learnt: 0))[0];

        Assert.Equal(whole.Forecast, Play(new Combiner(Models), series, delay: 0));
    }

    [Fact]
    public void The_caller_may_reuse_its_array_before_the_observation_comes()
    {
        var combiner = new Combiner(2);
        double[] forecasts = [1, 5];
        combiner.Blend(forecasts);

        Array.Reverse(forecasts);
        combiner.Observe(1);

        Assert.Equal(1, combiner.Weights[0], 1e-12);
    }

    [Fact]
    public void With_every_model_absent_there_is_no_blend() =>
        Assert.Equal(double.NaN, new Combiner(2).Blend(double.NaN, double.NaN));

    [Fact]
    public void A_refused_call_changes_nothing()
    {
        var combiner = new Combiner(2);
        Assert.Throws<InvalidOperationException>(() => combiner.Observe(1));
        combiner.Blend(1, 2);

        Assert.Throws<ArgumentException>("forecasts", () => combiner.Blend(1, 2, 3));
        Assert.Throws<ArgumentException>("forecasts", () => combiner.Blend(1, double.PositiveInfinity));
        Assert.Throws<ArgumentException>("observed", () => combiner.Observe(double.NegativeInfinity));

        Assert.Equal(1, combiner.Waiting);
        Assert.Equal([0.5, 0.5], combiner.Weights);
    }

    [Theory]
    [InlineData(LearningRule.Regression)]
    [InlineData(LearningRule.Ewa)]
    [InlineData(LearningRule.Ega)]
    public void A_rule_that_needs_a_learning_period_is_refused(LearningRule rule) =>
        Assert.Throws<ArgumentException>("settings", () => new Combiner(2, new LearnerSettings(rule)));

    [Fact]
    public void Settings_that_mean_nothing_are_refused()
    {
        var boa = new LearnerSettings(LearningRule.Boa);

        Assert.Throws<ArgumentOutOfRangeException>(() => new Combiner(0));
        Assert.Throws<ArgumentException>(() => new Combiner(3, boa with { Priors = [0.5, 0.5] }));
        Assert.Throws<ArgumentException>(() => new Combiner(2, boa with { Loss = PointLoss.Pinball }, level: 1));
    }

    private static double[] Play(Combiner combiner, ExpertSeries series, int delay)
    {
        double[] blends = new double[Steps];
        for (int step = 0; step < Steps; step++)
        {
            blends[step] = combiner.Blend(series.At(step));
            if (step >= delay)
            {
                combiner.Observe(series.Observed.Span[step - delay]);
            }
        }

        return blends;
    }

    /// <summary>A tenth of the values are missing, and at one step all the models are.</summary>
    private static ExpertSeries SeriesWithGaps()
    {
        var random = new Random(7);
        double Draw(double bias) => random.NextDouble() < 0.1 ? double.NaN : bias + random.NextDouble();

        double[] forecasts = [.. Enumerable.Range(0, Steps * Models).Select(index => Draw(0.3 * (index % Models)))];
        double[] observed = [.. Enumerable.Range(0, Steps).Select(_ => Draw(0.4))];
        forecasts.AsSpan(50 * Models, Models).Fill(double.NaN);
        return new ExpertSeries(forecasts, observed, Level);
    }
}

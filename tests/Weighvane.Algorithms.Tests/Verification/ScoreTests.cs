using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Verification;

namespace Weighvane.Algorithms.Tests.Verification;

public class ScoreTests
{
    private const double NaN = double.NaN;

    [Fact] // By hand: twice the observed anomalies correlate perfectly, and err by as much as climatology.
    public void Skill_splits_into_correlation_and_conditional_bias()
    {
        var skill = Skill.Of([12, 14, 18, NaN, 0], [1, 2, 4, 9, NaN]);

        Assert.Equal([1, -1, 0], [skill.Correlation, skill.ConditionalBias, skill.Msss], Close);
    }

    [Theory]
    [InlineData(new[] { 1.0, 2 }, new[] { 3.0, 5 })]
    [InlineData(new[] { 1.0, 2, 4 }, new[] { 0.576, 0.576, 0.576 })]
    [InlineData(new[] { 0.3, 0.1 + 0.2, 0.3 }, new[] { 1.0, 2, 4 })]
    [InlineData(new[] { NaN, NaN, NaN }, new[] { 1.0, 2, 4 })]
    public void Constant_or_short_series_have_no_skill_score(double[] forecast, double[] observed)
    {
        Assert.Equal(new Skill(NaN, NaN, NaN), Skill.Of(forecast, observed));
        Assert.Equal(new SpreadSkill(NaN, NaN, NaN), SpreadSkill.Of(forecast, 1, observed));
    }

    [Fact]
    public void Gains_are_taken_on_the_starts_that_the_reference_has()
    {
        Assert.Equal(
            SkillGain.Of([1, 3, 2, 5], [2, 1, 2, 4], [1, 2, 3, 4]),
            SkillGain.Of([99, 1, 3, 2, 5], [NaN, 2, 1, 2, 4], [-7, 1, 2, 3, 4])
        );
        Assert.Equal(NaN, SkillGain.Of([1, 3, 2, 5], [0.1, 0.2, 0.3, 0.4], [0.1, 0.2, 0.3, 0.4]).Msss);
    }

    [Fact] // By hand. The second start has two members, so its middle rank of three covers half of each middle rank of four.
    public void Members_are_counted_start_by_start()
    {
        double[] ranks = new double[4];

        var scores = EnsembleScores.Of([1, 2, 4, 1, 3, NaN, NaN, NaN, NaN, 5, 5, 5], [3, 2, 0, NaN], ranks);

        Assert.Equal(
            [2, -1.0 / 3, (2.0 / 3 + 0.5) / 2, 1.0 / 6, (7.0 / 3 + 2) / 2],
            [scores.Pairs, scores.Bias, scores.Crps, scores.FairCrps, scores.Variance],
            Close
        );
        Assert.Equal([0, 0.5, 1.5, 0], ranks, Close);
    }

    [Fact]
    public void A_tie_is_split_over_its_ranks()
    {
        double[] ranks = new double[5];

        EnsembleScores.Of([-1, 0, 0, 7], [0], ranks);

        Assert.Equal([0, 1.0 / 3, 1.0 / 3, 1.0 / 3, 0], ranks, Close);
    }

    [Fact]
    public void An_honest_spread_has_a_ratio_of_one_whatever_its_bias()
    {
        var draws = new Draws(2);
        double[] Noise(int count, double mean) => [.. Enumerable.Range(0, count).Select(_ => mean + draws.Normal())];

        Assert.Equal(
            1,
            EnsembleScores.Of(Noise(3 * 20_000, 5), Noise(20_000, 0), new double[4]).SpreadErrorRatio,
            0.02
        );
    }

    [Fact]
    public void A_value_on_a_tercile_is_near_normal()
    {
        var (lower, upper) = Categories.TercileBounds([4, NaN, 1, 3, 2]);
        double[] shares = new double[3];

        Categories.Shares([1, 2, 3, 4, NaN], [lower, upper], shares);

        Assert.Equal([0.25, 0.5, 0.25], shares);
        Assert.Equal((NaN, NaN), Categories.TercileBounds([0, 0, 0, 0, 0, 3]));
    }

    [Fact] // By hand: of the four pairs of an occurrence and a non-occurrence, three are in order and one is tied.
    public void Event_scores_count_ties_half_and_leave_empty_bins_missing()
    {
        double[] probabilities = [0, 0.1 + 0.2, 0.3, 1],
            outcomes = [0, 0, 1, 1],
            frequencies = new double[4],
            shares = new double[4];

        EventScores.Reliability(probabilities, outcomes, frequencies, shares);

        Assert.Equal(0.875, EventScores.RocArea(probabilities, outcomes));
        Assert.Equal(NaN, EventScores.RocArea(probabilities, [0, 0, 0, 0]));
        Assert.Equal((0.09 + 0.49) / 4, EventScores.Brier(probabilities, outcomes), 1e-12);
        Assert.Equal([0, 0.5, NaN, 1], frequencies);
        Assert.Equal([0.25, 0.5, 0, 0.25], shares);
    }

    [Fact] // By hand: p·4/rank is 0.04, 0.06, 0.0533… and 0.5, and each takes the least from there on.
    public void False_discovery_control_passes_over_missing_cells()
    {
        double[] values = [0.04, NaN, 0.01, 0.5, 0.03];

        FalseDiscovery.Adjust(values);

        Assert.Equal([0.16 / 3, NaN, 0.04, 0.5, 0.16 / 3], values, Close);
    }

    private static bool Close(double expected, double found) =>
        expected.Equals(found) || Math.Abs(expected - found) < 1e-12;
}

using Weighvane.Data;
using Weighvane.Data.Arrays;
using static Weighvane.Methods.Tests.Quantiles.Ensembles;

namespace Weighvane.Methods.Tests.Quantiles;

public class AwkwardInputTests
{
    private const string Learners =
        """ "algorithms": ["boa", "ega", "ml-poly", "equal"], "quantiles": [0.25, 0.5, 0.75] """;

    private static readonly Samples Quartiles = Samples.Quantiles([0.25, 0.5, 0.75]);

    [Fact]
    public void A_model_that_joins_late_does_not_take_all_the_weight()
    {
        var job = Run(
            Learners,
            [
                Model("a", 0.5, Quartiles),
                Model("b", 0.7, Quartiles),
                Model("late", 2, Quartiles, field => field.Time < 80),
            ]
        );

        Assert.All(job.Values("weight_history", "expert:late").Chunk(Starts), weights =>
        {
            Assert.All(weights[..80], weight => Assert.Equal(0, weight));
            Assert.InRange(weights[80], 0, 0.5);
        });
        Assert.All(job.Values("forecast"), value => Assert.True(double.IsFinite(value)));
    }

    [Fact]
    public void The_others_carry_on_when_a_model_misses_a_week_or_leaves()
    {
        var stays = Model("stays", 1, Quartiles);

        var job = Run(Learners, [stays, Model("leaves", 0.2, Quartiles, field => field.Time is 50 or >= 100)]);

        Assert.All(job.Values("forecast").Chunk(3 * Starts), forecast =>
        {
            Assert.Equal(stays.Values[150..153], forecast[150..153]);
            Assert.Equal(stays.Values[300..], forecast[300..]);
        });
    }

    [Fact]
    public void A_start_that_every_model_misses_is_missing()
    {
        var job = Run(
            Learners,
            [Model("a", 1, Quartiles, field => field.Time == 60), Model("b", 0.5, Quartiles, field => field.Time == 60)]
        );

        Assert.All(job.Values("forecast").Index(), value =>
            Assert.Equal(value.Index / 3 % Starts == 60, double.IsNaN(value.Item))
        );
        Assert.All(job.Values("crps"), value => Assert.True(double.IsFinite(value)));
    }

    [Fact]
    public void A_model_sleeps_at_the_levels_that_it_lacks()
    {
        var job = Run(Learners, [Model("full", 1, Quartiles), Model("median", 0.2, Samples.Quantiles([0.5]))]);

        Assert.Equal(
            [false, true, false],
            job.Values("mean_weights", "algorithm:boa", "expert:median").Select(weight => weight > 0)
        );
        Assert.Equal([false, true, false], job.Values("pinball", "algorithm:median").Select(double.IsFinite));
        Assert.Equal([double.NaN], job.Values("crps", "algorithm:median"));
        Assert.Contains(job.Warnings, warning => warning.Contains("lack some of the levels", StringComparison.Ordinal));
    }

    [Fact]
    public void Quantile_forecasts_without_the_default_levels_are_combined_at_their_own()
    {
        var job = Run(""" "algorithms": ["boa"] """, [Model("a", 1, Quartiles), Model("b", 0.5, Quartiles)]);

        Assert.Equal(Quartiles.Labels, job.Spec("forecast").Dimensions[^1].Labels);
        Assert.Contains(job.Warnings, warning => warning.Contains("their own are used", StringComparison.Ordinal));
    }

    [Fact]
    public void Duplicated_models_share_their_weight_and_their_fate()
    {
        var job = Run(
            Learners.Replace("\"equal\"", "\"oracle-linear\"", StringComparison.Ordinal),
            [Model("one", 0.5, Quartiles), Model("other", 1, Quartiles), Model("twin", 0.5, Quartiles)]
        );

        Assert.Equal(job.Values("weights", "expert:one")[..9], job.Values("weights", "expert:twin")[..9]);
        Assert.Equal(job.Values("mcs_p", "algorithm:one"), job.Values("mcs_p", "algorithm:twin"));
        Assert.Equal([0.5], job.Values("dm_p", "algorithm:one", "versus:twin"));
        Assert.Equal([0, 0, 0], job.Values("weights", "algorithm:oracle-linear", "expert:twin"));
    }

    [Fact]
    public void Equal_losses_are_a_tie()
    {
        var job = Run(Learners, [Model("one", 0.5, Quartiles), Model("twin", 0.5, Quartiles)]);

        Assert.Contains("tie for best", job.Summary.Verdict, StringComparison.Ordinal);
        Assert.All(job.Values("skill"), skill => Assert.Equal(0, skill, 1e-12));
        Assert.All(job.Values("mcs"), inside => Assert.Equal(1, inside));
    }

    [Fact]
    public void Without_history_the_climatology_is_missing_and_its_experts_sleep()
    {
        var job = Run(
            """ "algorithms": ["boa", "climatology"], "quantiles": [0.5] """,
            [Model("a", 0.5)],
            Observed(day => day < FirstStartDay ? double.NaN : 0)
        );

        Assert.Equal([true, false], job.Values("forecast", "init:2000-11-06").Select(double.IsFinite));
        Assert.Equal([0], job.Values("weight_history", "expert:climate-q50", "init:2000-11-06"));
        Assert.Contains(job.Warnings, warning => warning.Contains("no other year on record", StringComparison.Ordinal));
        Assert.Contains(job.Warnings, warning => warning.Contains("under 5 years", StringComparison.Ordinal));
    }

    [Fact]
    public void A_learning_period_without_observations_leaves_tuned_learners_missing()
    {
        var job = Run(
            """ "algorithms": ["boa", "emos", "equal"] """,
            [Model("a", 0.5)],
            Observed(day => day < FirstStartDay + 7 * 50 ? double.NaN : 0)
        );

        Assert.Equal([false, false, true, true], job.Values("crps").Select(double.IsFinite));
        Assert.Contains("Cells and leads where boa could not be fitted, left missing: 1.", job.Warnings);
    }

    [Fact]
    public void Models_named_as_algorithms_are_told_apart() =>
        Assert.Equal(
            ["boa", "equal", "model/emos", "model/raw"],
            Run(""" "algorithms": ["boa"] """, [Model("emos", 0.5), Model("raw", 1)]).Spec("crps").Dimensions[0].Labels
        );

    [Theory]
    [InlineData(""" "quantiles": [0.5, 1] """, "options.quantiles")]
    [InlineData(""" "quantiles": [0.5, 0.9] """, "No model has the levels 0.9")]
    [InlineData(""" "predictors": "given" """, "matching")]
    [InlineData(""" "algorithms": ["emos"] """, "emos needs members")]
    [InlineData(
        """ "algorithms": ["boa"], "forget": 0, "learnUntil": "2000-01-20" """,
        "boa without options.forget and fixedShare"
    )]
    public void What_cannot_work_is_refused_with_its_cure(string options, string named) =>
        Assert.Contains(
            named,
            Assert.Throws<RefusalException>(() => Run(options, [Model("a", 1, Quartiles)])).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Tercile_probabilities_are_refused() =>
        Assert.Contains(
            "terciles method",
            Assert.Throws<RefusalException>(() => Run(Learners, [Model("a", 1, Samples.Terciles)])).Message,
            StringComparison.Ordinal
        );
}

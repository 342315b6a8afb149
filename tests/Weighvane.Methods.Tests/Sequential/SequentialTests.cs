using Weighvane.Algorithms.Kernels;
using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Data.Space;
using Weighvane.Data.Time;

namespace Weighvane.Methods.Tests.Sequential;

public class SequentialTests
{
    private const string Everything =
        """ "algorithms": ["ewa", "ega", "boa", "ml-poly", "fixed-share", "learn-alpha", "ridge", "regression", "equal", "climatology"] """;

    private static readonly Layout Monthly = new()
    {
        Time = TimeAxis.Regular(new Stamp(2001), 72, new Duration(1, TimeUnit.Months)),
        Places = new Stations(["a", "b", "c"]),
    };

    public static TheoryData<int, string> Cases => OutsideValues.Cases("Sequential");

    [Theory]
    [MemberData(nameof(Cases))]
    public void Results_match_outside_values(int index, string source)
    {
        TestContext.Current.TestOutputHelper?.WriteLine(source);
        OutsideValues.Check("Sequential", "sequential", index);
    }

    [Fact]
    public void The_example_learns_which_model_suits_each_region()
    {
        var job = LocalJob.ExampleOf("sequential");
        var rmse = job.Summary.Scores.ToDictionary(row => row.Name, row => row.Values["rmse"]!.Value);
        double WeightAt(string model, double lat, double lon) =>
            job.Values("weights", "algorithm:boa", $"expert:{model}")[job.Plan.Study.Places.Nearest(lat, lon)];

        Assert.True(rmse["boa"] < 0.8 * rmse["equal"] && rmse["equal"] < rmse["climatology"]);
        Assert.True(
            WeightAt("arctic", 75, 20) > 0.7
                && WeightAt("arctic", -65, 140) < 0.1
                && WeightAt("southern", -65, 140) > 0.7
        );
        Assert.All(job.Summary.Against, rival => Assert.True(rival.Significant));
    }

    [Fact]
    public void A_start_learns_only_from_periods_that_had_ended()
    {
        var forecasts = Models(Monthly with { Leads = LeadAxis.Regular(3, 1, TimeUnit.Months) });
        string options =
            Everything
            + """, "biasCorrection": "climatology", "climatologyExpert": true, "learnUntil": "2003-06-30" """;
        double[][] Forecasts(int changedFrom) =>
            [
                .. Run(options, forecasts, Observed((month, _) => month >= changedFrom ? 5 : 0))
                    .Values("forecast")
                    .Chunk(72 * 3),
            ];

        var (plain, changed) = (Forecasts(72), Forecasts(50));

        // The 51st start is the last not to know the 51st month.
        Assert.All(plain.Zip(changed), pair => Assert.Equal(pair.First[..(51 * 3)], pair.Second[..(51 * 3)]));
        Assert.NotEqual(plain[2][51 * 3], changed[2][51 * 3]);
    }

    [Fact]
    public void Starts_without_an_observation_still_get_forecasts_that_the_history_explains()
    {
        var models = Models(Monthly, (field, _) => field is { Model: 1, Time: 70 } ? double.NaN : 0);

        var job = Run(""" "algorithms": ["boa"] """, models, Observed((month, _) => month >= 60 ? double.NaN : 0));

        double[] weights = job.Values("weight_history", "time:2006-11-01");
        Assert.Equal(0, weights[3]);
        Assert.Equal(
            weights[0] * models.Values[70 * 3] + weights[6] * models.Values[(2 * 72 + 70) * 3],
            job.Values("forecast", "time:2006-11-01")[0],
            1e-12
        );
    }

    [Fact]
    public void Masked_and_unfitted_cells_are_missing_and_counted()
    {
        var job = Run(
            """ "algorithms": ["ega", "boa"], "learnUntil": "2002-12-31" """,
            Models(Monthly),
            Observed((month, cell) => cell == 0 || (cell == 1 && month < 24) ? double.NaN : 0)
        );

        Assert.Equal([false, false, true, false, true, true], job.Values("rmse").Select(double.IsFinite));
        Assert.Contains("Cells and leads with no observations or no forecasts, left missing: 1.", job.Warnings);
        Assert.Contains(job.Warnings, warning =>
            warning.Contains("too little in the learning period", StringComparison.Ordinal)
            && warning.EndsWith(": 1.", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void The_summary_shows_both_references_even_if_they_were_not_asked_for()
    {
        var (few, all) = (
            Run(""" "algorithms": ["boa"] """),
            Run(""" "algorithms": ["boa", "equal", "climatology"] """)
        );

        Assert.Equal(
            all.Summary.Scores.Select(row => (row.Name, row.Values["rmse"])),
            few.Summary.Scores.Select(row => (row.Name, row.Values["rmse"]))
        );
        Assert.Equal(["boa"], few.Spec("forecast").Dimensions[0].Labels);
    }

    [Fact]
    public void A_climatology_that_lacks_months_does_not_shorten_the_tests()
    {
        var job = Run(""" "learnUntil": "2001-08-31" """);

        Assert.All(job.Values("mcs_p", "algorithm:climatology"), p => Assert.True(double.IsNaN(p)));
        Assert.All(job.Values("mcs_p", "algorithm:boa"), p => Assert.InRange(p, 0, 1));
        Assert.Contains(job.Warnings, warning => warning.Contains("lacks a calendar month", StringComparison.Ordinal));
    }

    [Fact]
    public void Nothing_to_score_gives_missing_scores_and_says_so()
    {
        var job = Run(Everything + """, "learnUntil": "2030-01-01" """);

        Assert.All(job.Values("rmse").Concat(job.Values("rmse_skill")).Concat(job.Values("std_skill_p")), value =>
            Assert.True(double.IsNaN(value))
        );
        Assert.All(job.Values("forecast"), value => Assert.True(double.IsFinite(value)));
        Assert.Contains(job.Warnings, warning => warning.Contains("no scores", StringComparison.Ordinal));
    }

    [Fact]
    public void A_model_whose_bias_cannot_be_learnt_is_left_out_and_counted()
    {
        var job = Run(
            """ "algorithms": ["equal"], "biasCorrection": "average" """,
            Models(Monthly, (field, _) => field is { Model: 2, Time: < 40 } ? double.NaN : 0)
        );

        Assert.All(job.Values("weight_history", "expert:poor"), weight => Assert.Equal(0, weight));
        Assert.Contains(job.Warnings, warning =>
            warning.EndsWith("correct their bias with: 96.", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData(""" "etaa": 1 """, "etaa")]
    [InlineData(""" "algorithms": [] """, "options.algorithms")]
    [InlineData(""" "forget": 1.5 """, "options.forget")]
    [InlineData(""" "alphas": [0.1, 2] """, "options.alphas")]
    [InlineData(""" "priors": { "good": 0 } """, "options.priors.good")]
    [InlineData(""" "priors": { "good": 1, "fair": 1 } """, "no weight for poor")]
    [InlineData(""" "priors": { "god": 1 } """, "'god'")]
    [InlineData(""" "learnUntil": "1990-01-01" """, "ega without options.eta, climatology")]
    [InlineData(""" "algorithms": ["boa"], "mode": "frozen", "learnUntil": "1990-01-01" """, "frozen")]
    public void Bad_options_are_refused_by_name(string options, string named) =>
        Assert.Contains(named, Assert.Throws<RefusalException>(() => Run(options)).Message, StringComparison.Ordinal);

    [Fact]
    public void Quantiles_and_probabilities_are_refused()
    {
        string Refusal(Samples samples) =>
            Assert.Throws<RefusalException>(() => Run("", Models(Monthly with { Samples = samples }))).Message;

        Assert.Contains("quantiles method", Refusal(Samples.Quantiles([0.1, 0.9])), StringComparison.Ordinal);
        Assert.Contains("terciles method", Refusal(Samples.Terciles), StringComparison.Ordinal);
    }

    private static LocalJob Run(string options, Dataset? forecasts = null, Dataset? observed = null) =>
        LocalJob.Run(
            $$"""{ "method": "sequential", "forecasts": ["f"], "observations": "o", "options": { {{options}} } }""",
            [forecasts ?? Models(Monthly), observed ?? Observed((_, _) => 0)]
        );

    private static double Truth(int month, int cell) => Math.Sin(1.7 * month + cell) + double.CosPi(month / 6.0);

    private static MemoryDataset Observed(Func<int, int, double> added) =>
        MemoryDataset.Make("o", Monthly, (field, cell) => Truth(field.Time, cell) + added(field.Time, cell));

    private static MemoryDataset Models(Layout layout, Func<Field, int, double>? added = null)
    {
        var draws = new Draws(1);
        return MemoryDataset.Make("f", layout with { Models = ["good", "fair", "poor"] }, (field, cell) =>
            Truth(field.Time + (layout.Leads?.Leads[field.Lead].First ?? 0), cell)
            + (0.3 + 0.5 * field.Model) * draws.Normal()
            + (added?.Invoke(field, cell) ?? 0)
        );
    }
}

using System.Text.Json;
using Weighvane.Data;
using Weighvane.Methods.Tests.Auto;

namespace Weighvane.Methods.Tests.Recalibration;

/// <summary>shrinkage, seasonal-emos and censored.</summary>
public class ShortRecordTests
{
    private const string All =
        """ "algorithms": ["shrinkage", "seasonal-emos", "censored"], "quantiles": [0.05, 0.95], "resamples": 0, "mcsResamples": 100 """;

    private static readonly Weather Rain = Weather.Weekly.AsRain with { Leads = 1, Starts = 110 };

    [Theory]
    [InlineData("none")]
    [InlineData("block")]
    [InlineData("strict")]
    [InlineData("year")]
    [InlineData("holdout")]
    [InlineData("causal")]
    public void They_work_under_every_scheme_for_each_model_with_gaps_and_ragged_members(string scheme)
    {
        var ragged = Tables.Changed(Rain.Forecasts(), (field, cell, value) =>
            field.Sample > 0 && Tables.Noise(field.Time, field.Sample, cell) > 0.5 ? double.NaN : value
        );
        var gappy = Tables.Changed(Rain.Observed(), (field, cell, value) =>
            (field.Time + cell) % 9 == 0 ? double.NaN : value
        );

        var job = Tables.Run(
            "recalibration",
            $$"""{ {{All}}, "crossValidation": "{{scheme}}", "perModel": true }""",
            [ragged, gappy]
        );

        Assert.All(job.Values("quantiles", "init:2003-01-27"), value => Assert.True(double.IsFinite(value)));
        Assert.All(job.Values("crps").Concat(job.Values("mcs_p")), value => Assert.InRange(value, 0, 5));
        Assert.True(
            job.Values("crps", "algorithm:censored").Average() < job.Values("crps", "algorithm:seasonal-emos").Average()
        );
    }

    [Theory]
    [InlineData("never rains")]
    [InlineData("one wet day")]
    [InlineData("constant forecasts")]
    [InlineData("one member")]
    [InlineData("few observations")]
    [InlineData("hardly varied")]
    public void Bad_input_gives_a_tame_forecast_and_a_notice(string fault)
    {
        var forecasts = Tables.Changed(Rain.Forecasts(), (field, _, value) => fault switch
            {
                "constant forecasts" => 2,
                "one member" => field is { Model: 0, Sample: 0 } ? value : double.NaN,
                "hardly varied" => field.Time == 50 ? 3 : 1e-6 * value,
                _ => value,
            });
        var observed = Tables.Changed(Rain.Observed(), (field, _, value) => fault switch
            {
                "never rains" => 0,
                "one wet day" => field.Time == 40 ? 5 : 0,
                "few observations" => field.Time % 52 is 3 or 4 or 5 ? value : double.NaN,
                _ => value,
            });

        var job = Tables.Run("recalibration", $$"""{ {{All}} }""", [forecasts, observed]);

        Assert.All(
            job.Values("mean", "init:2001-01-29")
                .Concat(job.Values("mean", "algorithm:censored"))
                .Concat(job.Values("mean", "algorithm:seasonal-emos")),
            value => Assert.InRange(value, -15, 25)
        );
        Assert.All(job.Values("quantiles").Where(double.IsFinite), value => Assert.InRange(value, -60, 80));
        Assert.NotEmpty(
            job.Codes.Intersect([
                NoticeCodes.ConstantValues,
                NoticeCodes.TooFewPairs,
                NoticeCodes.SimplerFit,
                NoticeCodes.NoSpread,
            ])
        );
        Assert.True(fault != "never rains" || job.Values("dry_probability", "algorithm:censored").Min() == 1);
    }

    [Fact]
    public void Members_are_quantiles_in_the_raw_members_order()
    {
        var job = Rain.Run(
            "recalibration",
            $$"""{ "algorithms": ["raw", "seasonal-emos", "censored"], "quantiles": {{JsonSerializer.Serialize(Enumerable.Range(0, 6).Select(rank => (rank + 0.5) / 6))}}, "crossValidation": "year", "resamples": 0 }"""
        );
        double[] At(string result, string algorithm) =>
            [.. job.Values(result, $"algorithm:{algorithm}", "init:2001-01-08").Where((_, index) => index % 3 == 0)];

        foreach (string algorithm in new[] { "seasonal-emos", "censored" })
        {
            var inRawOrder = At("members", "raw")
                .Zip(At("members", algorithm))
                .OrderBy(pair => pair.First)
                .Select(pair => pair.Second);
            Assert.Equal(At("quantiles", algorithm), inRawOrder);
        }
    }

    [Fact]
    public void The_moments_dry_probability_and_score_of_censored_are_those_of_its_quantiles()
    {
        double[] levels = [.. Enumerable.Range(0, 199).Select(rank => (rank + 0.5) / 199)];
        var world = Rain with { Places = Tables.Numbered(1) };

        var job = world.Run(
            "recalibration",
            $$"""{ "algorithms": ["censored"], "quantiles": {{JsonSerializer.Serialize(levels)}}, "crossValidation": "year", "resamples": 0 }"""
        );

        double[][] quantiles = [.. job.Values("quantiles").Chunk(199)];
        Assert.Equal(
            quantiles.Select(own => own.Count(value => value == 0) / 199.0),
            job.Values("dry_probability"),
            (share, chance) => Math.Abs(share - chance) < 0.003
        );
        Assert.Equal(quantiles.Average(own => own.Average()), job.Values("mean").Average(), 0.01);
        var pinball = quantiles.Zip(world.Observed().Values, (own, truth) =>
            own.Zip(levels, (value, level) => (truth - value) * (level - (truth < value ? 1 : 0))).Average()
        );
        Assert.Equal(2 * pinball.Average(), job.Values("crps")[0], 1e-3);
        Assert.Equal(job.Values("crps")[0], job.Row("censored").Loss!.Value, 1e-12);
    }

    [Fact]
    public void Emos_still_forecasts_when_a_model_is_absent_and_with_more_doubt()
    {
        var world = Weather.Weekly with { Leads = 1 };
        var late = Tables.Changed(world.Forecasts(), (field, _, value) =>
            field is { Model: 1, Time: 159 } ? double.NaN : value
        );
        const string Options = """{ "algorithms": ["emos"], "crossValidation": "holdout", "resamples": 0 }""";

        var whole = world.Run("recalibration", Options);
        var without = Tables.Run("recalibration", Options, [late, world.Observed()]);

        Assert.Equal(whole.Values("mean")[..^3], without.Values("mean")[..^3]);
        Assert.Equal(whole.Values("mean")[^3..], without.Values("mean")[^3..], (both, one) =>
            Math.Abs(both - one) < 1.5
        );
        Assert.True(without.Values("sd")[^3..].Sum() > whole.Values("sd")[^3..].Sum());
    }
}

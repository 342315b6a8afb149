using Weighvane.Data.Space;
using Weighvane.Methods.Tests.Auto;

namespace Weighvane.Methods.Tests.Terciles;

public class CalibratedTests
{
    private const string Alone = """{ "algorithms": ["calibrated"] }""";

    private static readonly Weather Yearly = Weather.Yearly with { Leads = 1, Places = World.Grid(9, 12, step: 2) };

    [Fact]
    public void It_comes_last_leads_the_report_and_is_handed_on_only_by_name()
    {
        var job = Yearly.Run("terciles");

        Assert.Equal(
            ["equal", "skill", "ridge", "consolidated", "nested", "calibrated"],
            job.Spec("probability").Dimensions[0].Labels
        );
        Assert.Contains("algorithm:calibrated", job.Summary.Figures[0].Select);
        Assert.Equal(["equal", "skill", "ridge", "consolidated", "nested"], job.AsForecasts("job:1").Layout.Models!);
        var named = Yearly.Run("terciles", """{ "algorithms": ["calibrated", "ridge"] }""");
        Assert.Equal(["calibrated", "ridge"], named.AsForecasts("job:1").Layout.Models!);
        Assert.Equal(job.Values("brier", "algorithm:ridge"), named.Values("brier", "algorithm:ridge"));
        Assert.Contains(named.Summary.Against, rival => rival.Name == "equal");
    }

    [Fact]
    public void On_noise_it_stays_near_a_third_where_counting_members_loses()
    {
        var noise = Tables.Changed(Yearly.Observed(), (field, cell, _) => Tables.Noise(9, field.Time, cell));

        var job = Tables.Run("terciles", "{}", [Yearly.Forecasts(), noise]);

        Assert.InRange(job.Values("rpss", "algorithm:calibrated").Average(), -0.02, 0.02);
        Assert.InRange(job.Values("rpss", "algorithm:equal").Average(), -1, -0.2);
        Assert.InRange(
            job.Values("probability", "algorithm:calibrated").Average(probability => Math.Abs(probability - 1.0 / 3)),
            0,
            0.01
        );
    }

    [Fact]
    public void Its_probabilities_come_true_about_as_often_as_they_say()
    {
        var job = (Yearly with { Starts = 50 }).Run("terciles", Alone);

        var bins = job.Values("reliability", "category:above").Zip(job.Values("sharpness", "category:above"));

        Assert.Equal(1, bins.Sum(bin => bin.Second), 1e-12);
        Assert.InRange(
            bins.Select((bin, index) => bin.Second > 0 ? bin.Second * Math.Abs(bin.First - index / 10.0) : 0).Sum(),
            0,
            0.05
        );
    }

    [Fact]
    public void Stations_with_positions_pool_like_a_grid_and_no_further_than_seven_degrees()
    {
        double[] longitudes = [.. Enumerable.Range(0, 12).Select(station => 175.0 + 2 * station)];
        var stations = new Stations(
            Tables.Numbered(12).Names,
            new double[12],
            [.. longitudes.Select(lon => Math.IEEERemainder(lon, 360))]
        );
        var world = Yearly with { Places = stations };
        double[] AtFirst(int changed)
        {
            var observed = Tables.Changed(world.Observed(), (_, cell, value) => cell == changed ? -value : value);
            var forecasts = Tables.Changed(world.Forecasts(), (_, cell, value) =>
                cell == changed ? value * value : value
            );
            return
            [
                .. Tables
                    .Run("terciles", Alone, [forecasts, observed], tileCells: 1)
                    .Values("probability")
                    .Where((_, index) => index % 12 == 0),
            ];
        }

        Assert.Equal(
            (Yearly with { Places = new Grid([0], longitudes) }).Run("terciles", Alone).Values("probability"),
            world.Run("terciles", Alone).Values("probability"),
            Tables.Close
        );
        Assert.NotEqual(AtFirst(changed: -1), AtFirst(changed: 3));
        Assert.Equal(AtFirst(changed: -1), AtFirst(changed: 4));
    }

    [Fact]
    public void Gaps_in_the_observations_cost_little_and_leave_no_forecast_missing()
    {
        var gappy = Tables.Changed(Yearly.Observed(), (field, cell, value) =>
            (field.Time + cell) % 5 == 0 ? double.NaN : value
        );

        var job = Tables.Run("terciles", Alone, [Yearly.Forecasts(), gappy]);

        Assert.Equal(Yearly.Run("terciles", Alone).Values("probability"), job.Values("probability"), (whole, gapped) =>
            Math.Abs(whole - gapped) < 0.08
        );
    }
}

using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Data.Time;

namespace Weighvane.Methods.Tests;

/// <summary>What a value means holds in every method.</summary>
public class QuantityTests
{
    private const int Days = 120;

    private static readonly TimeAxis Daily = TimeAxis.Regular(new Stamp(2020), Days, new Duration(1, TimeUnit.Days));

    [Theory]
    [InlineData(
        "sequential",
        """{ "biasCorrection": "average", "algorithms": ["boa", "regression", "equal"] }""",
        "forecast"
    )]
    [InlineData("quantiles", """{ "algorithms": ["emos", "oracle-linear"] }""", "forecast")]
    [InlineData("recalibration", """{ "resamples": 0 }""", "members")]
    public void Nothing_that_is_issued_leaves_the_bounds(string method, string options, string result)
    {
        double Least(string variable) =>
            Run(method, options, Rain(variable)).Values(result).Where(double.IsFinite).Min();

        Assert.Equal(0, Least("rain"));
        Assert.True(Least("rain_anomaly") < 0);
    }

    [Fact]
    public void A_gaussians_mean_and_crps_stay_those_of_the_fit()
    {
        var bounded = Run("recalibration", """{ "resamples": 0 }""", Rain("rain"));
        var open = Run("recalibration", """{ "resamples": 0 }""", Rain("rain_anomaly"));

        Assert.All(["mean", "sd", "crps"], result => Assert.Equal(open.Values(result), bounded.Values(result)));
    }

    [Theory]
    [InlineData("sequential", """{ "biasCorrection": "average", "eta": 0.001 }""", "rmse")]
    [InlineData("verification", """{ "resamples": 0 }""", "rmse")]
    [InlineData("verification", """{ "resamples": 0 }""", "bias")]
    [InlineData("comparison", "{}", "mean_loss")]
    public void Turning_every_direction_alike_changes_no_score(string method, string options, string result)
    {
        var south = Run(method, options, Winds(about: 180));
        var north = Run(method, options, Winds(about: 0));

        Assert.Equal(south.Values(result), north.Values(result), (left, right) =>
            left.Equals(right) || Math.Abs(left - right) < 1e-6
        );
        Assert.Equal(south.Summary.Verdict, north.Summary.Verdict);
    }

    [Fact]
    public void A_combined_direction_lies_between_its_models_the_short_way_round()
    {
        double[] combined = Run("sequential", "{}", Winds(about: 0)).Values("forecast", "algorithm:boa");

        Assert.All(combined, direction =>
            Assert.True(direction is (>= 0 and < 60) or (> 300 and < 360), $"{direction}")
        );
    }

    [Theory]
    [InlineData("quantiles", "{}", "the quantiles method")]
    [InlineData("recalibration", "{}", "recalibration")]
    [InlineData("sequential", """{ "algorithms": ["ridge"] }""", "ridge")]
    [InlineData("comparison", """{ "loss": "crps" }""", "crps")]
    public void What_cannot_go_the_short_way_round_is_refused_by_name(string method, string options, string name) =>
        Assert.Contains(name, Assert.Throws<RefusalException>(() => Run(method, options, Winds(about: 0))).Message);

    [Theory]
    [InlineData(7, null, "aggregate-doubtful")]
    [InlineData(1, null, null)]
    [InlineData(7, "mm", null)]
    [InlineData(1000, "mm", "units-doubtful")]
    public void Sizes_are_compared_after_pairing(double factor, string? units, string? code)
    {
        var observed = MemoryDataset.Make("o", new Layout { Time = Daily, Units = units }, (field, _) =>
            5 + field.Time % 3
        );
        var weeks = new Layout
        {
            Time = TimeAxis.Regular(new Stamp(2020), 16, new Duration(7, TimeUnit.Days)),
            Units = units,
        };
        var forecast = MemoryDataset.Make("f", weeks, (field, _) => factor * (6 + 0.1 * (field.Time % 3 - 1)));
        var job = Run("verification", """{ "resamples": 0 }""", [forecast, observed]);

        Assert.Equal(code, job.Codes.SingleOrDefault(own => own.EndsWith("-doubtful", StringComparison.Ordinal)));
    }

    private static LocalJob Run(string method, string options, Dataset[] datasets) =>
        LocalJob.Run(
            $$"""{ "method": "{{method}}", "forecasts": ["f"], "observations": "o", "options": {{options}} }""",
            datasets
        );

    /// <summary>Two models that rain too much, so that taking their bias away leads below 0.</summary>
    private static Dataset[] Rain(string variable)
    {
        var random = new Random(1);
        var layout = new Layout
        {
            Time = Daily,
            Variable = variable,
            Units = "mm",
        };
        var observed = MemoryDataset.Make("o", layout, (_, _) => Math.Max(0, 10 * random.NextDouble() - 6));
        var members = layout with { Models = ["a", "b"], Samples = Samples.Members(4) };
        return
        [
            MemoryDataset.Make("f", members, (field, _) => observed.Values[field.Time] + 4 * random.NextDouble()),
            observed,
        ];
    }

    private static Dataset[] Winds(double about)
    {
        var random = new Random(2);
        double[] truth = [.. Enumerable.Range(0, Days).Select(_ => about + 40 * random.NextDouble() - 20)];
        var layout = new Layout { Time = Daily, Variable = "wind_direction" };
        var members = layout with { Models = ["a", "b"], Samples = Samples.Members(3) };
        return
        [
            MemoryDataset.Make("f", members, (field, _) =>
                (truth[field.Time] + (1 + field.Model) * (20 * random.NextDouble() - 8) + 360) % 360
            ),
            MemoryDataset.Make("o", layout, (field, _) => (truth[field.Time] + 360) % 360),
        ];
    }
}

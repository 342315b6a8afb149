using Weighvane.Data.Arrays;
using Weighvane.Data.Time;
using static Weighvane.Methods.Tests.Tables;

namespace Weighvane.Methods.Tests.Verification;

public class OutsideValueTests
{
    private static readonly Lazy<LocalJob> Decadal = new(() =>
        Run(
            "verification",
            """{ "reference": "p", "resamples": 200, "seed": 11 }""",
            [
                Dataset(
                    "f",
                    "decadal-hindcasts.csv",
                    new Layout
                    {
                        Time = TimeAxis.Regular(new Stamp(1960), 10, new Duration(5, TimeUnit.Years)),
                        Leads = LeadAxis.Regular(1, 10, TimeUnit.Years),
                        Samples = Samples.Members(6),
                    }
                ),
                Dataset("p", "decadal-uninitialised.csv", Yearly(56) with { Samples = Samples.Members(4) }),
                Dataset("o", "decadal-observed.csv", Yearly(56)),
            ],
            """{ "windows": [[1, 1], [2, 5], [6, 9], [2, 9]] }"""
        )
    );

    [Theory] // From the NumPy reference, tests/Weighvane.Benchmarks/baseline/verification.py, with the same draws.
    [InlineData("correlation", 0.86731327, 0.61295121, 0.97634636, 0.90174067)]
    [InlineData("conditional_bias", 0.23053113, -0.19690398, 0.12965688, -0.04818633)]
    [InlineData("msss", 0.6990877, 0.33693801, 0.9364413, 0.81081431)]
    [InlineData("msss_vs_reference", 0.75631831, 0.57569981, 0.87823058, 0.71367068)]
    [InlineData("correlation_gain", 0.70888317, 0.27459573, 0.27598056, 0.15171488)]
    [InlineData("conditional_bias_reduction", 0.27932975, 0.62601976, -0.01798027, 0.42432432)]
    [InlineData("crpss_spread_vs_error", -0.03952736, -0.00301359, -0.45821372, -0.01518135)]
    [InlineData("crpss_spread", 0.47093967, 0.22016108, 0.67875787, 0.56645048)]
    [InlineData("crpss_error", 0.49105685, 0.22250414, 0.77970161, 0.57293392)]
    [InlineData("correlation_p", 0.01, 0.025, 0.0, 0.01)]
    [InlineData("msss_p", 0.025, 0.21, 0.0, 0.05)]
    [InlineData("msss_vs_reference_p", 0.005, 0.185, 0.04, 0.22)]
    [InlineData("correlation_gain_p", 0.01, 0.25, 0.06, 0.245)]
    [InlineData("conditional_bias_reduction_p", 0.2, 0.19, 0.245, 0.275)]
    public void The_standard_assessment_matches_NumPy(string result, params double[] byWindow) =>
        Assert.Equal(byWindow, Decadal.Value.Values(result), (expected, found) => Math.Abs(expected - found) < 1e-6);

    [Theory] // R's scoringRules 1.1.1 and SpecsVerification 0.5-3.
    [InlineData("crps", new[] { 1.40841074219 })]
    [InlineData("fair_crps", new[] { 1.34506066071 })]
    [InlineData("rmse", new[] { 2.18587597284 })]
    [InlineData("bias", new[] { 1.0985335625 })]
    [InlineData("rank_histogram", new[] { 98.0, 16, 16, 6, 9, 10, 15, 10, 20 })]
    public void Ensemble_scores_match_R(string result, double[] expected) =>
        Assert.Equal(expected, Weekly("""{ "resamples": 0 }""").Values(result), Close);

    [Fact] // NumPy 1.24.2 from the definitions; the ROC areas from mannwhitneyu of SciPy 1.10.1.
    public void Probability_scores_match_NumPy()
    {
        LocalJob terciles = Weekly("""{ "resamples": 0 }"""),
            thresholds = Weekly("""{ "resamples": 0, "thresholds": [8, 12] }""");

        Assert.Equal(
            [0.20755517, 0.2375, 0.46695096],
            [.. terciles.Values("ess"), .. terciles.Values("rps"), .. terciles.Values("rpss")],
            Close
        );
        Assert.Equal([0.129921875, 0.1828125, 0.107578125], terciles.Values("brier"), Close);
        Assert.Equal([0.872461, 0.78674808, 0.90517338], terciles.Values("roc_area"), Close);
        Assert.Equal(
            [0.300390625, 0.1675, 0.132890625],
            [.. thresholds.Values("rps"), .. thresholds.Values("brier")],
            Close
        );
        Assert.Equal([0.90310831], thresholds.Values("roc_area", "category:above 12"), Close);
    }

    private static LocalJob Weekly(string options)
    {
        double[][] rows = Rows("weekly-ensemble.csv");
        var layout = new Layout
        {
            Time = TimeAxis.Regular(new Stamp(2015, 1, 5), rows.Length, new Duration(1, TimeUnit.Weeks)),
        };
        return Run(
            "verification",
            options,
            [
                new MemoryDataset(
                    "f",
                    layout with
                    {
                        Samples = Samples.Members(8),
                    },
                    [.. rows.SelectMany(row => row[1..])]
                ),
                new MemoryDataset("o", layout, [.. rows.Select(row => row[0])]),
            ]
        );
    }

    private static MemoryDataset Dataset(string name, string file, Layout layout) =>
        new(name, layout, [.. Rows(file).SelectMany(row => row)]);

    private static double[][] Rows(string file) => Array.ConvertAll(Lines("Verification", file), Numbers);
}

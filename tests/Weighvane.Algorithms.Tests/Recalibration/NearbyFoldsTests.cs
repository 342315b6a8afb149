using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Recalibration;

namespace Weighvane.Algorithms.Tests.Recalibration;

public class NearbyFoldsTests
{
    private const int Rows = 240;

    [Theory]
    [InlineData("emos", 1)]
    [InlineData("emos", 2)]
    [InlineData("deforest", 1)]
    [InlineData("deforest", 2)]
    public void A_forecast_without_an_observation_is_within_a_thousandth_of_a_fresh_fit(string name, long seed)
    {
        var rain = Rain(seed, foreseen: false);
        var gappy = rain with
        {
            Observed = [.. rain.Observed.Select((value, row) => row % 3 == 0 ? double.NaN : value)],
        };
        double[] starts = [.. rain.Rows.Select(row => (double)row)];

        AssertLikeFreshFits(gappy, name == "emos" ? new Emos(1) : new Deforest(starts, [0]));
    }

    [Fact]
    public void So_is_a_dry_day_whose_spread_lies_on_the_floor()
    {
        var rain = Rain(3, foreseen: true);

        var sds = AssertLikeFreshFits(rain, new Emos(1));

        Assert.InRange(sds.Min(), 1e-4, 1e-3);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(24)]
    public void So_is_a_fold_whose_crps_has_two_minima(long seed) => AssertLikeFreshFits(Arid(seed), new Emos(1));

    [Theory]
    [InlineData(15)]
    [InlineData(104)]
    public void So_is_a_fold_from_which_plain_newton_steps_run_away(long seed)
    {
        var arid = Arid(seed);

        // Most of its ensembles have no spread, and neither have their forecasts.
        AssertLikeFreshFits(arid, new Deforest([.. arid.Rows.Select(row => (double)row)], [0]), fewest: 30);
    }

    /// <summary>The members are drier than what is observed, so that some rain comes unforeseen by all.</summary>
    private static Ensembles Arid(long seed)
    {
        var draws = new Draws(seed);
        double[] signals = [.. Enumerable.Range(0, Rows).Select(_ => draws.Normal())];
        double Member(double signal) => Math.Max(0, signal - 0.5 + 0.3 * draws.Normal());
        return Wet(signals, Member);
    }

    /// <param name="foreseen">Whether every member is dry on the dry days.</param>
    private static Ensembles Rain(long seed, bool foreseen)
    {
        var draws = new Draws(seed);
        double[] signals = [.. Enumerable.Range(0, Rows).Select(_ => draws.Normal())];
        double Member(double signal) => foreseen && signal < 0 ? 0 : Math.Max(0, signal + 0.8 * draws.Normal());
        return Wet(signals, Member);
    }

    private static Ensembles Wet(double[] signals, Func<double, double> member)
    {
        double[][] members =
        [
            .. signals.Select(signal => Enumerable.Range(0, 6).Select(_ => member(signal)).ToArray()),
        ];
        return new Ensembles([members], Array.ConvertAll(signals, signal => Math.Max(0, signal)));
    }

    /// <returns>The standard deviations that it compared.</returns>
    private static List<double> AssertLikeFreshFits(Ensembles data, Recalibrator recalibrator, int fewest = 60)
    {
        var hindcasts = Ensembles.Join(data);
        var folds = new NearbyFolds(recalibrator, hindcasts, data.Rows);
        var sds = new List<double>();
        foreach (int row in data.Rows.Where(row => row % 3 == 0))
        {
            int[] leftOut = [.. data.Rows.Where(other => Math.Abs(other - row) <= 3)];
            var fresh = data.Forecasts(recalibrator.Fit(hindcasts, [.. data.Rows.Except(leftOut)]))[row];
            var derived = data.Forecasts(folds.Without(leftOut, [row]))[row];
            if (fresh.Sd > 0)
            {
                Assert.Equal(fresh.Mean, derived.Mean, 1e-3 * fresh.Sd);
                Assert.Equal(fresh.Sd, derived.Sd, 1e-3 * fresh.Sd);
                sds.Add(fresh.Sd);
            }
        }

        Assert.InRange(sds.Count, fewest, 80);
        return sds;
    }
}

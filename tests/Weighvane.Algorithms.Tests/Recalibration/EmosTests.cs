using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Recalibration;
using Weighvane.Algorithms.Verification;

namespace Weighvane.Algorithms.Tests.Recalibration;

public class EmosTests
{
    [Theory] // MathNet.Numerics 5.0.0, BfgsMinimizer
    [InlineData(1, 37, 1)]
    [InlineData(2, 101, 2)]
    [InlineData(3, 203, 3)]
    public void It_reaches_the_minimum_that_a_general_optimiser_finds(long seed, int rows, int models)
    {
        var data = Ensembles.Random(seed, rows, models);
        var cases = data
            .Rows.Select(row =>
                (
                    Means: data.Models.Select(model => model[row].Average() - 281).ToArray(),
                    Sd: data.Sd(row),
                    Observed: data.Observed[row] - 280
                )
            )
            .ToList();
        var (point, least) = Ensembles.Minimise(
            k =>
                cases.Average(row =>
                    Crps.Gaussian(
                        k[0] + row.Means.Select((mean, model) => k[1 + model] * mean).Sum(),
                        double.Hypot(k[^2], k[^1] * row.Sd),
                        row.Observed
                    )
                ),
            [0, .. Enumerable.Repeat(1.0 / models, models), 1, 1]
        );

        var calibration = data.Fit(new Emos(models));

        Assert.InRange(data.MeanCrps(calibration), least - 1e-9, least + 1e-12);
        double[] expected = [.. point[1..^2], point[^2] * point[^2], point[^1] * point[^1]];
        Assert.All(expected.Zip(calibration.Coefficients().Skip(1)), pair =>
            Assert.Equal(pair.First, pair.Second, 1e-4)
        );
    }

    [Theory] // MathNet.Numerics 5.0.0, BfgsMinimizer
    [InlineData(19276)]
    [InlineData(25237)]
    public void A_search_that_passes_through_a_spread_parameter_of_zero_goes_on(long seed)
    {
        var draws = new Draws(seed);
        double[] observed = [.. Enumerable.Range(0, 100).Select(_ => draws.Normal())];
        double[] Members(double value) => [.. Enumerable.Range(0, 6).Select(_ => 0.6 * value + draws.Normal())];
        var data = new Ensembles([Array.ConvertAll(observed, Members)], [30, .. observed[1..]]);
        var cases = Array.ConvertAll(data.Rows, row =>
            (Mean: data.Mean(row), Sd: data.Sd(row), Observed: data.Observed[row])
        );
        var (_, least) = Ensembles.Minimise(
            k =>
                cases.Average(row =>
                    Crps.Gaussian(k[0] + k[1] * row.Mean, double.Hypot(k[2], k[3] * row.Sd), row.Observed)
                ),
            [0, 1, 1, 1]
        );

        Assert.Equal(least, data.MeanCrps(data.Fit(new Emos(1))), 1e-8);
    }

    [Fact]
    public void A_spread_that_misleads_gets_no_weight_and_never_a_negative_one()
    {
        var honest = Ensembles.Random(4, 400, models: 1, members: 20);
        var data = honest.WithMembers(
            (row, members) =>
                [
                    .. members.Select(member =>
                        honest.Mean(row) + (member - honest.Mean(row)) / Math.Pow(honest.Sd(row), 2)
                    ),
                ]
        );

        Assert.InRange(data.Fit(new Emos(1)).Coefficients()[^1], 0, 1e-12);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void One_member_or_equal_members_get_a_constant_spread(int members)
    {
        var data = Ensembles
            .Random(5, 90, models: 1, members: 1)
            .WithMembers((_, single) => [.. Enumerable.Repeat(single[0], members)]);

        var calibration = data.Fit(new Emos(1));

        Assert.Equal(0, calibration.Coefficients()[^1]);
        Assert.InRange(Assert.Single(data.Forecasts(calibration).Select(forecast => forecast.Sd).Distinct()), 1, 3);
    }

    [Fact]
    public void A_copy_of_a_model_gets_no_weight()
    {
        var single = Ensembles.Random(6, 80, models: 1);
        var twins = single with { Models = [single.Models[0], single.Models[0]] };

        var calibration = twins.Fit(new Emos(2));

        Assert.Equal(0, calibration.Coefficients()[2]);
        Assert.Equal(single.MeanCrps(single.Fit(new Emos(1))), twins.MeanCrps(calibration), 1e-10);
    }

    [Fact]
    public void A_row_that_lacks_a_model_does_not_train_but_is_forecast_from_the_others()
    {
        var data = Ensembles.Random(7, 50);
        Array.Fill(data.Models[1][0], double.NaN);

        var calibration = data.Fit(new Emos(2));

        Assert.Equal(
            new Emos(2).Fit(Ensembles.Join(data), data.Rows.AsSpan(1)).Coefficients(),
            calibration.Coefficients()
        );
        var (mean, sd) = data.Forecasts(calibration)[0];
        var whole = Ensembles.Random(7, 50);
        var (wholeMean, wholeSd) = whole.Forecasts(whole.Fit(new Emos(2)))[0];
        Assert.Equal(wholeMean, mean, wholeSd);
        Assert.InRange(sd, 0.5 * wholeSd, 2 * wholeSd);
    }

    [Fact]
    public void Short_records_converge()
    {
        Ensembles[] cells = [.. Enumerable.Range(0, 1000).Select(seed => Ensembles.Random(seed, 20))];

        var calibration = new Emos(2).Fit(Ensembles.Join(cells), cells[0].Rows);

        Assert.All(Enumerable.Range(0, cells.Length), cell => Assert.Equal(FitStatus.Fitted, calibration.Status(cell)));
    }
}

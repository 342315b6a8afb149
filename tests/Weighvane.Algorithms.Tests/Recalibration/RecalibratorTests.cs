using MathNet.Numerics.Statistics;
using Weighvane.Algorithms.Recalibration;

namespace Weighvane.Algorithms.Tests.Recalibration;

/// <summary>What holds of every recalibrator, and the simple ones' formulas.</summary>
public class RecalibratorTests
{
    private const int Starts = 31,
        Rows = 3 * Starts;

    private static readonly Dictionary<string, Recalibrator> All = new()
    {
        ["mean-bias"] = new MeanBias(),
        ["drift"] = new DriftCorrection(Ensembles.ToyStarts.AsSpan(0, Starts), [1, 2, 4]),
        ["deforest"] = new Deforest(Ensembles.ToyStarts.AsSpan(0, Starts), [1, 2, 4], 1, 1, 1),
        ["emos"] = new Emos(2),
        ["variance-inflation"] = new VarianceInflation(),
    };

    public static TheoryData<string> Names => [.. All.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_cell_gets_the_same_bits_whatever_shares_its_vector(string name)
    {
        Ensembles[] cells =
        [
            .. Enumerable
                .Range(0, 11)
                .Select(seed => Ensembles.Random(seed, Rows, missing: seed == 2 ? 1 : 0.08 * seed)),
        ];
        Array.Fill(cells[4].Observed, double.NaN);
        Array.Fill(cells[5].Observed, 3);

        var together = All[name].Fit(Ensembles.Join(cells), cells[0].Rows);

        Assert.Equal(FitStatus.Fitted, together.Status(1));
        Assert.Equal([FitStatus.TooFewPairs, FitStatus.TooFewPairs], [together.Status(2), together.Status(4)]);
        foreach (var (index, cell) in cells.Index())
        {
            var alone = cell.Fit(All[name]);
            Assert.Equal(alone.Status(0), together.Status(index));
            Assert.Equal(cell.Forecasts(alone), cell.Forecasts(together, index, cells.Length));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Rows_outside_the_training_change_no_bit_of_the_fit(string name)
    {
        var data = Ensembles.Random(1, Rows);
        static bool Trains(int row) => row % Starts < 25;
        var other = (
            data with
            {
                Observed = [.. data.Observed.Select((value, row) => Trains(row) ? value : -value)],
            }
        ).WithMembers((row, members) => Trains(row) ? members : [.. members.Select(member => 9 * member)]);
        int[] training = [.. data.Rows.Where(Trains)];

        double[] coefficients = All[name].Fit(Ensembles.Join(data), training).Coefficients();

        Assert.All(coefficients, value => Assert.True(double.IsFinite(value)));
        Assert.Equal(coefficients, All[name].Fit(Ensembles.Join(other), training).Coefficients());
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Units_change_nothing(string name)
    {
        var data = Ensembles.Random(2, Rows);
        var tiny = data.WithMembers((_, members) => [.. members.Select(member => 1e-9 * (member - 273))]) with
        {
            Observed = [.. data.Observed.Select(value => 1e-9 * (value - 273))],
        };

        Assert.All(data.Forecasts(data.Fit(All[name])).Zip(tiny.Forecasts(tiny.Fit(All[name]))), pair =>
        {
            Assert.Equal(pair.First.Mean, 1e9 * pair.Second.Mean + 273, 1e-7);
            Assert.Equal(pair.First.Sd, 1e9 * pair.Second.Sd, 1e-7);
        });
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void One_pair_too_few_gives_no_forecast(string name)
    {
        var data = Ensembles.Random(3, Rows);

        var calibration = All[name].Fit(Ensembles.Join(data), data.Rows.AsSpan(0, All[name].FewestPairs - 1));

        Assert.Equal(FitStatus.TooFewPairs, calibration.Status(0));
        Assert.All(data.Forecasts(calibration), forecast => Assert.Equal((double.NaN, double.NaN), forecast));
    }

    [Theory]
    [InlineData("deforest")]
    [InlineData("emos")]
    [InlineData("variance-inflation")]
    public void Constant_observations_are_never_passed_off_as_fitted(string name)
    {
        var data = Ensembles.Random(4, Rows) with { Observed = [.. Enumerable.Repeat(271.35, Rows)] };

        var calibration = data.Fit(All[name]);

        Assert.Equal(FitStatus.NotConverged, calibration.Status(0));
        Assert.All(calibration.Coefficients(), value => Assert.Equal(double.NaN, value));
    }

    [Theory]
    [InlineData("deforest")]
    [InlineData("emos")]
    public void A_spread_that_collapses_onto_a_deserts_dry_years_is_no_fit(string name)
    {
        var data = Ensembles.Random(4, Rows) with
        {
            Observed = [.. Enumerable.Range(0, Rows).Select(row => row % 10 == 5 ? 3 : 1e-7 * Math.Sin(row))],
        };

        Assert.Equal(FitStatus.NotConverged, data.Fit(All[name]).Status(0));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(6, 0)]
    [InlineData(3, 0.3)]
    public void Variance_inflation_and_mean_bias_follow_their_formulas(int members, double missing)
    {
        var data = Ensembles.Random(5, 47, models: 1, members, missing);
        int[] complete = [.. data.Rows.Where(row => double.IsFinite(data.Mean(row) + data.Observed[row]))];
        double[] means = [.. complete.Select(data.Mean)],
            observed = [.. complete.Select(row => data.Observed[row])];
        double[] deviations =
        [
            .. complete.SelectMany(row => data.Members(row).Select(member => member - data.Mean(row))),
        ];
        double r = Correlation.Pearson(means, observed),
            spread = members == 1 ? 1 : deviations.StandardDeviation();
        double[] expected =
        [
            observed.Mean(),
            means.Mean(),
            r * observed.StandardDeviation() / means.StandardDeviation(),
            observed.StandardDeviation() * Math.Sqrt(1 - r * r) / spread,
        ];

        Assert.All(expected.Zip(data.Fit(new VarianceInflation()).Coefficients()), pair =>
            Assert.Equal(pair.First, pair.Second, 1e-10)
        );
        Assert.Equal(means.Mean() - observed.Mean(), data.Fit(new MeanBias()).Coefficients()[0], 1e-10);
    }

    [Fact] // By hand: 1, 3 and 5 have mean 3 and standard deviation 2.
    public void Members_are_pooled_moved_and_rescaled_and_gaps_stay()
    {
        var hindcasts = new Hindcasts(
            [
                [1, double.NaN, 7, double.NaN],
                [3, 5, double.NaN, double.NaN],
            ],
            [0, 0]
        );
        double[] ragged = new double[4],
            single = new double[4];

        hindcasts.MoveMembers(0, [10], [1], ragged);
        hindcasts.MoveMembers(1, [10], [4], single);

        Assert.Equal([9, double.NaN, 10, 11], ragged);
        Assert.Equal([10, double.NaN, double.NaN, double.NaN], single);
        Assert.Equal(
            (3, 2, 1, 1),
            (
                hindcasts.MembersPresent(0, 0),
                hindcasts.Spread(0, 0),
                hindcasts.MembersPresent(1, 0),
                hindcasts.Spread(1, 0)
            )
        );
    }

    [Fact]
    public void Arrays_of_the_wrong_shape_are_refused()
    {
        Assert.Throws<ArgumentException>(() =>
            new Hindcasts(
                [
                    [1, 2, 3],
                ],
                [1, 2]
            )
        );
        Assert.Throws<ArgumentOutOfRangeException>(() => Ensembles.Random(6, Rows, models: 3).Fit(All["emos"]));
        Assert.Throws<ArgumentOutOfRangeException>(() => Ensembles.Random(6, Rows + 1).Fit(All["deforest"]));
    }
}

using MathNet.Numerics.LinearAlgebra;
using Weighvane.Algorithms.Recalibration;
using Weighvane.Algorithms.Verification;

namespace Weighvane.Algorithms.Tests.Recalibration;

public class DeforestTests
{
    private static readonly Deforest Paper = new(Ensembles.ToyStarts, Ensembles.ToyLeads);

    [Theory] // MathNet.Numerics 5.0.0, BfgsMinimizer
    [InlineData(0.8, 1)]
    [InlineData(0.2, 2)]
    public void It_reaches_the_minimum_that_a_general_optimiser_finds(double eta, long seed)
    {
        var data = Ensembles.Toy(eta, seed);
        double[] sds = [.. data.Rows.Select(data.Sd)];

        // Orthonormal columns span the same polynomials, and spare BFGS their poor conditioning.
        Matrix<double> Columns(Func<int, double[]> terms) =>
            Matrix<double>.Build.DenseOfRowArrays(data.Rows.Select(terms)).QR().Q * Math.Sqrt(sds.Length);
        var (location, spread) = (
            Columns(row => [.. Terms(row, 3), .. Terms(row, 3, data.Mean(row))]),
            Columns(row => Terms(row, 2))
        );
        (double Mean, double Sd)[] Forecasts(double[] point) =>
            [
                .. (location * Vector<double>.Build.Dense(point[..16]))
                    .Zip(spread * Vector<double>.Build.Dense(point[16..]))
                    .Select((pair, row) => (pair.First, sds[row] * Math.Exp(pair.Second))),
            ];
        var (point, least) = Ensembles.Minimise(
            point =>
                Forecasts(point)
                    .Select((forecast, row) => Crps.Gaussian(forecast.Mean, forecast.Sd, data.Observed[row]))
                    .Average(),
            new double[22]
        );

        var calibration = data.Fit(Paper);

        Assert.InRange(data.MeanCrps(calibration), least - 1e-9, least + 1e-13);
        Assert.All(data.Forecasts(calibration).Zip(Forecasts(point)), pair =>
            Assert.Equal(
                0,
                Math.Abs(pair.First.Mean - pair.Second.Mean) + Math.Abs(pair.First.Sd - pair.Second.Sd),
                1e-3
            )
        );
    }

    [Theory]
    [InlineData(3, 3, 2)]
    [InlineData(0, 0, 0)]
    [InlineData(1, 3, 4)]
    [InlineData(4, 1, 0)]
    public void The_coefficients_are_the_papers_and_no_small_change_improves_them(
        int biasOrder,
        int slopeOrder,
        int spreadOrder
    )
    {
        var toy = Ensembles.Toy(0.8, 3);
        var data = toy.WithMembers((_, members) => [.. members.Select(member => 3 * member + 5)]) with
        {
            Observed = [.. toy.Observed.Select(value => 2 * value + 280)],
        };
        var calibration = data.Fit(
            new Deforest(Ensembles.ToyStarts, Ensembles.ToyLeads, biasOrder, slopeOrder, spreadOrder)
        );
        double[] coefficients = calibration.Coefficients();
        var rows = data
            .Rows.Select(row =>
                (
                    Mean: Terms(row, biasOrder).Concat(Terms(row, slopeOrder, data.Mean(row))).ToArray(),
                    Spread: Terms(row, spreadOrder),
                    Sd: data.Sd(row)
                )
            )
            .ToList();
        (double Mean, double Sd)[] Forecasts(double[] k) =>
            [.. rows.Select(row => (Dot(row.Mean, k), row.Sd * Math.Exp(Dot(row.Spread, k[row.Mean.Length..]))))];
        double Score(double[] k) =>
            Forecasts(k)
                .Select((forecast, row) => Crps.Gaussian(forecast.Mean, forecast.Sd, data.Observed[row]))
                .Average();

        Assert.All(data.Forecasts(calibration).Zip(Forecasts(coefficients)), pair =>
            Assert.Equal(
                0,
                Math.Abs(pair.First.Mean - pair.Second.Mean) + Math.Abs(pair.First.Sd - pair.Second.Sd),
                1e-9
            )
        );
        double least = Score(coefficients);
        foreach (var (place, largest) in rows[^1].Mean.Concat(rows[^1].Spread).Index())
        {
            Assert.All([-1e-3, 1e-3], nudge =>
                Assert.True(
                    Score([.. coefficients.Select((value, k) => k == place ? value + nudge / largest : value)]) > least
                )
            );
        }
    }

    [Fact]
    public void Drift_is_the_least_squares_polynomial_of_the_errors()
    {
        var data = Ensembles.Toy(0.8, 4);
        int[] training = [.. data.Rows.Where(row => row % 7 != 0)];
        var expected = Matrix<double>
            .Build.DenseOfRowArrays(training.Select(row => Terms(row, 3)))
            .QR()
            .Solve(Vector<double>.Build.DenseOfEnumerable(training.Select(row => data.Mean(row) - data.Observed[row])));

        var calibration = new DriftCorrection(Ensembles.ToyStarts, Ensembles.ToyLeads).Fit(
            Ensembles.Join(data),
            training
        );

        Assert.All(expected.Zip(calibration.Coefficients()), pair => Assert.Equal(pair.First, pair.Second, 1e-10));
        Assert.All(data.Forecasts(calibration).Index(), row =>
            Assert.Equal(data.Mean(row.Index) - Dot(Terms(row.Index, 3), [.. expected]), row.Item.Mean, 1e-10)
        );
    }

    [Fact]
    public void Too_few_leads_lower_the_orders()
    {
        var two = new Deforest([0, 1, 2], [1, 2]);

        Assert.Equal((1, 1, 1, 12), (two.BiasOrder, two.SlopeOrder, two.SpreadOrder, two.CoefficientCount));
        Assert.Equal(0, new DriftCorrection([0, 1, 2], [3.5, 3.5]).Order);
    }

    [Fact]
    public void Rows_without_spread_do_not_train_it_and_keep_no_spread()
    {
        var data = Ensembles
            .Toy(0.8, 5)
            .WithMembers((row, members) => row % 9 == 0 ? [.. members.Select(_ => 0.1 * row)] : members);

        var (all, rest) = (data.Fit(Paper), Paper.Fit(Ensembles.Join(data), [.. data.Rows.Where(row => row % 9 != 0)]));

        Assert.Equal(FitStatus.Fitted, all.Status(0));
        Assert.Equal(rest.Coefficients(), all.Coefficients());
        Assert.Equal(0, data.Forecasts(all)[18].Sd);
    }

    [Fact]
    public void Every_cell_converges_from_weak_to_strong_signals()
    {
        Ensembles[] cells = [.. Enumerable.Range(0, 99).Select(seed => Ensembles.Toy(0.01 * (seed + 1), seed))];
        var hindcasts = Ensembles.Join(cells);

        foreach (int starts in new[] { 12, 50 })
        {
            var calibration = Paper.Fit(hindcasts, [.. cells[0].Rows.Where(row => row % ToyModel.Starts < starts)]);
            Assert.All(Enumerable.Range(0, cells.Length), cell =>
                Assert.Equal(FitStatus.Fitted, calibration.Status(cell))
            );
        }
    }

    /// <summary>1, t, τ, tτ, … for a row of the toy model, each times a factor.</summary>
    private static double[] Terms(int row, int order, double factor = 1) =>
        [
            .. from power in Enumerable.Range(0, order + 1)
            from trend in new[] { 1, row % ToyModel.Starts }
            select factor * trend * Math.Pow(row / ToyModel.Starts + 1, power),
        ];

    private static double Dot(double[] terms, double[] coefficients) =>
        terms.Zip(coefficients, (term, coefficient) => term * coefficient).Sum();
}

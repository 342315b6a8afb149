using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using MathNet.Numerics.Statistics;
using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Recalibration;
using Weighvane.Algorithms.Verification;

namespace Weighvane.Algorithms.Tests.Recalibration;

/// <summary>One cell's data as plain arrays, with the naive statistics that the tests compare against.</summary>
/// <param name="Models">[model][row][member].</param>
internal sealed record Ensembles(double[][][] Models, double[] Observed)
{
    public static double[] ToyStarts => [.. Enumerable.Range(0, ToyModel.Starts).Select(start => (double)start)];

    public static double[] ToyLeads => [.. Enumerable.Range(1, ToyModel.Leads).Select(lead => (double)lead)];

    public int[] Rows => [.. Enumerable.Range(0, Observed.Length)];

    public static Ensembles Toy(double eta, long seed)
    {
        var toy = new ToyModel(eta, seed);
        var rows = Enumerable
            .Range(0, ToyModel.Leads * ToyModel.Starts)
            .Select(row => Math.DivRem(row, ToyModel.Starts))
            .ToList();
        return new Ensembles(
            [
                [
                    .. rows.Select(row =>
                        Enumerable
                            .Range(0, ToyModel.Members)
                            .Select(member => toy.Member(row.Remainder, row.Quotient, member))
                            .ToArray()
                    ),
                ],
            ],
            [.. rows.Select(row => toy.Observed(row.Quotient + row.Remainder))]
        );
    }

    /// <summary>Biased ensembles near 280, whose spread grows with their error.</summary>
    public static Ensembles Random(long seed, int rows, int models = 2, int members = 5, double missing = 0)
    {
        var draws = new Draws(seed);
        var truth = Enumerable
            .Range(0, rows)
            .Select(_ => (Signal: 2 * draws.Normal(), Noise: Math.Exp(0.5 * draws.Normal())))
            .ToList();
        double Gappy(double value) => draws.Uniform() < missing ? double.NaN : value;
        return new Ensembles(
            [
                .. Enumerable
                    .Range(0, models)
                    .Select(model =>
                        truth
                            .Select(row =>
                                Enumerable
                                    .Range(0, members)
                                    .Select(_ =>
                                        Gappy(281 + 0.3 * model + 0.7 * row.Signal + row.Noise * draws.Normal())
                                    )
                                    .ToArray()
                            )
                            .ToArray()
                    ),
            ],
            [.. truth.Select(row => Gappy(280 + row.Signal + 0.7 * draws.Normal() + row.Noise * draws.Normal()))]
        );
    }

    /// <summary>Several cells side by side.</summary>
    public static Hindcasts Join(params Ensembles[] cells) =>
        new(
            [
                .. cells[0]
                    .Models.Select(
                        (rows, model) =>
                            (
                                from row in cells[0].Rows
                                from member in Enumerable.Range(0, rows[0].Length)
                                from cell in cells
                                select cell.Models[model][row][member]
                            ).ToArray()
                    ),
            ],
            [.. from row in cells[0].Rows from cell in cells select cell.Observed[row]],
            cells.Length
        );

    /// <summary>MathNet's BFGS, which knows the score only through central differences.</summary>
    public static (double[] Point, double Value) Minimise(Func<double[], double> score, double[] start)
    {
        Vector<double> Gradient(Vector<double> point) =>
            point.MapIndexed(
                (k, _) =>
                    (
                        score([.. point.Select((value, j) => j == k ? value + 1e-5 : value)])
                        - score([.. point.Select((value, j) => j == k ? value - 1e-5 : value)])
                    ) / 2e-5
            );
        var found = new BfgsMinimizer(1e-7, 1e-12, 1e-15, 2000)
            .FindMinimum(
                ObjectiveFunction.Gradient(point => score([.. point]), Gradient),
                Vector<double>.Build.Dense(start)
            )
            .FunctionInfoAtMinimum;
        return ([.. found.Point], found.Value);
    }

    public double[] Members(int row) => [.. Models.SelectMany(model => model[row]).Where(double.IsFinite)];

    public double Mean(int row) => Members(row).Mean();

    public double Sd(int row) => Members(row) is [_] ? 1 : Members(row).StandardDeviation();

    public Ensembles WithMembers(Func<int, double[], double[]> change) =>
        this with
        {
            Models = [.. Models.Select(model => model.Select((members, row) => change(row, members)).ToArray())],
        };

    public Calibration Fit(Recalibrator recalibrator) => recalibrator.Fit(Join(this), Rows);

    public (double Mean, double Sd)[] Forecasts(Calibration calibration, int cell = 0, int cells = 1) =>
        [
            .. Rows.Select(row =>
            {
                double[] mean = new double[cells],
                    sd = new double[cells];
                calibration.Apply(row, mean, sd);
                return (mean[cell], sd[cell]);
            }),
        ];

    public double MeanCrps(Calibration calibration) =>
        Forecasts(calibration)
            .Zip(Observed, (forecast, observed) => Crps.Gaussian(forecast.Mean, forecast.Sd, observed))
            .Average();
}

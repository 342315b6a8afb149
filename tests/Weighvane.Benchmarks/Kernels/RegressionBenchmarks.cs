using System.Numerics;
using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Regression;

namespace Weighvane.Benchmarks.Kernels;

/// <summary>A seasonal regression on four years of daily ensembles, with each year left out in turn: a unit is one cell's four fits and its forecasts.</summary>
internal abstract class RegressionBenchmark : KernelBenchmark
{
    private const int Years = 4;
    private const int Days = 365 * Years;

    protected override double Goal => 20;

    protected abstract bool Rains { get; }

    protected override (int Units, Action Run) Prepare()
    {
        var draws = new Draws(1);
        Vector<double>[] Series(Func<int, int, double> value) =>
            [
                .. Enumerable
                    .Range(0, Days)
                    .Select(day => new Vector<double>([
                        .. Enumerable.Range(0, Vector<double>.Count).Select(lane => value(day, lane)),
                    ])),
            ];
        double Amount(double value) => Rains ? Math.Max(0, value) : value;
        var signal = Series((day, _) => draws.Normal() + double.CosPi(2 * day / 365.0));
        var mean = Series((day, lane) => Amount(0.8 * signal[day][lane] + 0.5 * draws.Normal()));
        var observed = Series((day, lane) => Math.Pow(Amount(signal[day][lane] + 0.5 * draws.Normal()), Rains ? 2 : 1));
        var cases = new RegressionCases(
            mean,
            Series((_, _) => 0.3 + 0.4 * draws.Uniform()),
            mean,
            observed,
            [.. Enumerable.Range(0, Days).Select(day => Harmonics.At(day / 365.2425))]
        );
        int[][] folds =
        [
            .. Enumerable
                .Range(0, Years)
                .Select(year => Enumerable.Range(0, Days).Where(day => day / 365 != year).ToArray()),
        ];
        var (fit, predict) = Regression(cases);

        void CrossValidate()
        {
            foreach (var (year, training) in folds.Index())
            {
                fit(training);
                for (int day = 365 * year; day < 365 * (year + 1); day++)
                {
                    predict(day);
                }
            }
        }

        return (Vector<double>.Count, CrossValidate);
    }

    protected abstract (Action<int[]> Fit, Action<int> Predict) Regression(RegressionCases cases);
}

internal sealed class SeasonalEmosBenchmark : RegressionBenchmark
{
    public override string Name => "seasonal-emos";

    protected override bool Rains => false;

    protected override (Action<int[]> Fit, Action<int> Predict) Regression(RegressionCases cases)
    {
        var regression = new SeasonalEmos(cases);
        return (rows => regression.Fit(rows, Vector<double>.AllBitsSet), row => regression.Predict(row));
    }
}

internal sealed class CensoredBenchmark : RegressionBenchmark
{
    public override string Name => "censored";

    protected override bool Rains => true;

    protected override (Action<int[]> Fit, Action<int> Predict) Regression(RegressionCases cases)
    {
        var regression = new CensoredRegression(cases);
        return (rows => regression.Fit(rows, Vector<double>.AllBitsSet), row => regression.Predict(row));
    }
}

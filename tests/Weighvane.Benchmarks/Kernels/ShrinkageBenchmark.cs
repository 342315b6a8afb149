using System.Numerics;
using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Shrinkage;

namespace Weighvane.Benchmarks.Kernels;

/// <summary>Shrinkage on 50 starts and 10 leads under strict cross-validation: a unit is one cell's 50 fits and its forecasts.</summary>
internal sealed class ShrinkageBenchmark : KernelBenchmark
{
    private const int Starts = 50;
    private const int Leads = 10;

    public override string Name => "shrinkage";

    protected override double Goal => 20;

    protected override (int Units, Action Run) Prepare()
    {
        var draws = new Draws(1);
        var rows = Enumerable.Range(0, Starts * Leads);
        Vector<double> Noise() => new([.. Enumerable.Range(0, Vector<double>.Count).Select(_ => draws.Normal())]);
        Vector<double>[] observed = [.. rows.Select(_ => Noise())];
        var means = Array.ConvertAll(observed, value => value * 0.5 + Noise());
        bool Trains(int target, int start, int lead) => start + lead < target || start >= target + Leads;
        int[][] folds =
        [
            .. Enumerable
                .Range(0, Starts)
                .Select(target => rows.Where(row => Trains(target, row % Starts, row / Starts)).ToArray()),
        ];
        var shape = new HindcastShape(
            [.. Enumerable.Range(0, Starts).Select(start => (double)start)],
            new int[Starts],
            [.. Enumerable.Range(0, Leads).Select(lead => (double)lead)]
        );
        var regression = new ShrinkageRegression(shape, [SlopePrior.Trusting]);

        void CrossValidate()
        {
            regression.Load([means], observed);
            foreach (var (start, training) in folds.Index())
            {
                regression.Fit(training);
                for (int lead = 0; lead < Leads; lead++)
                {
                    regression.Predict(lead * Starts + start);
                }
            }
        }

        return (Vector<double>.Count, CrossValidate);
    }
}

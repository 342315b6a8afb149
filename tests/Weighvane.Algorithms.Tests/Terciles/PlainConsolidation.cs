using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;
using MathNet.Numerics.Statistics;
using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Terciles;

namespace Weighvane.Algorithms.Tests.Terciles;

/// <summary>The method as its manual page tells it, one number at a time, for unmasked cells in which every model takes part.</summary>
internal sealed class PlainConsolidation(TercileData data, TercileDistribution distribution, int[] training)
{
    private readonly Dictionary<(int Column, int Cell), (double Lower, double Upper)> thresholds = [];
    private readonly int models = data.Models.Count;

    public static IEnumerable<int[]> TrainingYears(int years, long seed)
    {
        var draws = new Draws(seed);
        for (int year = 0; year < years; year++)
        {
            var others = Enumerable.Range(0, years).Except([year]).ToList();
            others.RemoveAt(draws.Below(years - 1));
            others.RemoveAt(draws.Below(years - 2));
            yield return [.. others];
        }
    }

    /// <summary>A model's anomaly, or the observed one for the column after the models; NaN if it has no values.</summary>
    public double Anomaly(int column, int category, int year, int cell)
    {
        if (!thresholds.TryGetValue((column, cell), out var bounds))
        {
            thresholds[(column, cell)] = bounds = Thresholds([
                .. training.SelectMany(other => Values(column, other, cell)).Order(),
            ]);
        }
        double[] values = Values(column, year, cell);
        return (double)
                values.Count(value =>
                    category
                    == (
                        value < bounds.Lower ? 0
                        : value > bounds.Upper ? 2
                        : 1
                    )
                ) / values.Length
            - 1.0 / 3;
    }

    /// <summary>Equal, skill and ridge weights.</summary>
    public double[][] Fit(TercileTarget target, int category, IEnumerable<int> years)
    {
        var cases = (
            from cell in target.Pooled
            from year in years
            let outcome = Anomaly(models, category, year, cell)
            where !double.IsNaN(outcome)
            select (
                X: Enumerable
                    .Range(0, models)
                    .Select(model => Anomaly(model, category, year, cell))
                    .Select(x => double.IsNaN(x) ? 0 : x)
                    .ToArray(),
                O: outcome
            )
        ).ToList();
        double A(int i, int j) => cases.Sum(one => one.X[i] * one.X[j]);
        double B(int i) => cases.Sum(one => one.X[i] * one.O);
        double[] Spread(List<int> among, Func<int, double> weight) =>
            [.. Enumerable.Range(0, models).Select(model => among.Contains(model) ? weight(among.IndexOf(model)) : 0)];

        double[] equal = [.. Enumerable.Repeat(1.0 / models, models)];
        var left = Enumerable.Range(0, models).Where(model => B(model) >= 0.01).ToList();
        double[] skill = Spread(left, i =>
            B(left[i]) / A(left[i], left[i]) / left.Sum(model => B(model) / A(model, model))
        );
        while (left.Count > 0)
        {
            var a = CreateMatrix.Dense(left.Count, left.Count, (i, j) => A(left[i], left[j]));
            var b = CreateVector.Dense(left.Count, i => B(left[i]));
            var weights = Enumerable
                .Range(0, 1000)
                .Select(rung => 0.05 * Math.Pow(1.25, rung) * a.Trace() / left.Count)
                .Select(lambda =>
                    (a + lambda * CreateMatrix.DenseIdentity<double>(left.Count)).Solve(b + lambda / left.Count)
                )
                .First(w => w.Sum() is >= 0.9 and <= 1.05);
            if (weights.Minimum() >= 0)
            {
                return [equal, skill, Spread(left, i => weights[i])];
            }
            left = [.. left.Where((_, i) => weights[i] >= 0)];
        }
        return [equal, equal, equal];
    }

    public double Forecast(double[] weights, int category, int year, int cell)
    {
        var there = weights
            .Select((weight, model) => (Weight: weight, X: Anomaly(model, category, year, cell)))
            .Where(model => !double.IsNaN(model.X))
            .ToList();
        double share = there.Sum(model => model.Weight);
        return share > 0
            ? there.Sum(model => model.Weight * model.X) * weights.Sum() / share
            : there.Sum(model => model.X) / there.Count;
    }

    public int NestedChoice(TercileTarget target, int category)
    {
        var errors = (
            from part in training.Index().GroupBy(year => year.Index % 4, year => year.Item)
            let fit = Fit(target, category, training.Except(part))
            from year in part
            select fit.Select(weights =>
                    Forecast(weights, category, year, target.Cell) - Anomaly(models, category, year, target.Cell)
                )
                .ToArray()
        ).ToList();
        double[] brier =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(weighting =>
                    errors.Where(error => !double.IsNaN(error[0])).Average(error => error[weighting] * error[weighting])
                ),
        ];
        return Array.FindIndex(brier, score => score <= brier.Min() + 1e-12);
    }

    private double[] Values(int column, int year, int cell)
    {
        var model = column < models ? data.Models[column] : new TercileModel(data.Observed, 1);
        return
        [
            .. Enumerable
                .Range(year * model.Samples, model.Samples)
                .Select(row => model.Values.Span[row * data.Cells + cell])
                .Where(double.IsFinite),
        ];
    }

    private (double, double) Thresholds(double[] sorted)
    {
        double[] wet = [.. sorted.Where(value => value > 0)];
        double Gamma(double level)
        {
            double gap = Math.Log(wet.Average()) - wet.Average(Math.Log),
                shape = (1 + Math.Sqrt(1 + 4 * gap / 3)) / (4 * gap),
                dry = 1 - (double)wet.Length / sorted.Length;
            return level <= dry
                ? 0
                : Bisection.FindRoot(
                    x => dry + (1 - dry) * SpecialFunctions.GammaLowerRegularized(shape, x) - level,
                    0,
                    2 * shape + 2,
                    1e-11
                )
                    * wet.Average()
                    / shape;
        }
        return distribution switch
        {
            TercileDistribution.Gaussian => (
                sorted.Mean() - 0.431 * sorted.StandardDeviation(),
                sorted.Mean() + 0.431 * sorted.StandardDeviation()
            ),
            TercileDistribution.Gamma => (Gamma(1.0 / 3), Gamma(2.0 / 3)),
            _ => (Sample.Quantile(sorted, 1.0 / 3), Sample.Quantile(sorted, 2.0 / 3)),
        };
    }
}

using System.Numerics.Tensors;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Sequential;

/// <summary>The superensemble (Krishnamurti et al. 1999): least squares on anomalies from the learning period's means.</summary>
internal static class AnomalyRegression
{
    /// <summary>An expert is dropped when the earlier ones explain all but this share of its size.</summary>
    private const double Dependent = 1e-10;

    public static Combination Run(ExpertSeries series, LearningSchedule schedule, bool keepHistory)
    {
        var result = new Combination(series.Steps, series.Experts, keepHistory);
        var filled = series.Filled();
        int[] pairs =
        [
            .. Enumerable
                .Range(0, schedule.Learnt)
                .Where(step => !double.IsNaN(filled.Observed.Span[step] + filled.At(step)[0])),
        ];
        if (pairs.Length < 2)
        {
            return result;
        }
        double[][] columns =
        [
            .. Enumerable.Range(0, series.Experts).Select(k => Array.ConvertAll(pairs, step => filled.At(step)[k])),
            Array.ConvertAll(pairs, step => filled.Observed.Span[step]),
        ];
        double[] sizes = Array.ConvertAll(columns, column => Math.Sqrt(Sample.Dot(column, column))),
            means = Array.ConvertAll(columns, Centre);
        double[] deviations = Array.ConvertAll(columns, column =>
            Math.Sqrt(Sample.Dot(column, column) / column.Length)
        );
        Solve(columns, sizes, result.Weights);
        result.Weights.CopyTo(result.MeanWeights, 0);
        for (int step = 0; step < series.Steps; step++)
        {
            var experts = filled.At(step);
            result.Forecast[step] = means[^1];
            for (int k = 0; k < experts.Length; k++)
            {
                result.Forecast[step] += result.Weights[k] * (experts[k] - means[k]);
            }
            if (SimplerAnomaly(experts, result.Forecast[step] - means[^1], means, deviations) is { } anomaly)
            {
                result.Forecast[step] = means[^1] + anomaly;
                result.Fallbacks++;
            }

            if (keepHistory)
            {
                result.Weights.CopyTo(result.History, step * experts.Length);
            }
        }
        return result;
    }

    /// <summary>The experts' mean anomaly, where it has to stand in for the regression's; otherwise null.</summary>
    private static double? SimplerAnomaly(
        ReadOnlySpan<double> experts,
        double fitted,
        double[] means,
        double[] deviations
    )
    {
        bool isFar = false;
        double simple = 0;
        for (int k = 0; k < experts.Length; k++)
        {
            double anomaly = experts[k] - means[k];
            isFar |= Math.Abs(anomaly) > Extrapolation.Far * deviations[k];
            simple += anomaly / experts.Length;
        }

        return isFar && Extrapolation.IsWild(fitted, simple, deviations[^1]) ? simple : null;
    }

    private static double Centre(double[] column)
    {
        double mean = column.Average();
        TensorPrimitives.Subtract(column, mean, column);
        return mean;
    }

    /// <summary>Modified Gram-Schmidt on the experts' columns and, last, the observations'.</summary>
    private static void Solve(double[][] columns, double[] sizes, double[] weights)
    {
        double[,] along = new double[weights.Length, columns.Length];
        for (int k = 0; k < weights.Length; k++)
        {
            double squared = Sample.Dot(columns[k], columns[k]);
            for (int j = k + 1; j < columns.Length && Math.Sqrt(squared) > Dependent * sizes[k]; j++)
            {
                along[k, j] = Sample.Dot(columns[k], columns[j]) / squared;
                TensorPrimitives.MultiplyAdd(columns[k], -along[k, j], columns[j], columns[j]);
            }
        }
        for (int k = weights.Length - 1; k >= 0; k--)
        {
            weights[k] = along[k, weights.Length];
            for (int j = k + 1; j < weights.Length; j++)
            {
                weights[k] -= along[k, j] * weights[j];
            }
        }
    }
}

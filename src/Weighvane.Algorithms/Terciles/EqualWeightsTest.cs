using System.Numerics.Tensors;
using MathNet.Numerics;

namespace Weighvane.Algorithms.Terciles;

/// <summary>The F test of one common weight against M free ones, both with an intercept, on M − 1 and n − M − 1 degrees of freedom (DelSole et al. 2013).</summary>
internal static class EqualWeightsTest
{
    /// <summary>Anomalies are of order 1, so a sum of squares under this is rounding.</summary>
    private const double Nothing = 1e-18;

    /// <param name="columns">[column, row]: the models and then the observations. It is overwritten.</param>
    /// <returns>The p-value; 1 if free weights explain no more, and NaN with one model or too few rows.</returns>
    public static double PValue(Span<double> columns, int models, int rows)
    {
        if (models < 2 || rows < models + 2)
        {
            return double.NaN;
        }
        for (int column = 0; column <= models; column++)
        {
            var values = columns.Slice(column * rows, rows);
            TensorPrimitives.Subtract(values, TensorPrimitives.Sum(values) / rows, values);
            if (column > 0 && column < models)
            {
                // The models' sum, which is the regressor of the common weight, takes the first one's place.
                TensorPrimitives.Add(columns[..rows], values, columns[..rows]);
            }
        }

        var residuals = columns.Slice(models * rows, rows);
        Remove(columns, 0, models, rows);
        double common = TensorPrimitives.SumOfSquares(residuals);
        for (int model = 1; model < models; model++)
        {
            Remove(columns, model, models, rows);
        }
        double free = TensorPrimitives.SumOfSquares(residuals);
        return common < Nothing || free >= common
            ? 1
            : SpecialFunctions.BetaRegularized((rows - models - 1) / 2.0, (models - 1) / 2.0, free / common);
    }

    /// <summary>Takes out of every later column what this one explains.</summary>
    private static void Remove(Span<double> columns, int column, int models, int rows)
    {
        var regressor = columns.Slice(column * rows, rows);
        double squares = TensorPrimitives.SumOfSquares(regressor);
        for (int later = column + 1; later <= models && squares > Nothing; later++)
        {
            var values = columns.Slice(later * rows, rows);
            TensorPrimitives.MultiplyAdd(regressor, -TensorPrimitives.Dot(regressor, values) / squares, values, values);
        }
    }
}

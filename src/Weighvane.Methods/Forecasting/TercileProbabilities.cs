using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Forecasting;

/// <summary>Checks tercile probabilities that come as input.</summary>
internal static class TercileProbabilities
{
    public const int Categories = 3;

    /// <summary>Published probabilities are often rounded, to steps as coarse as 5%.</summary>
    private const double Slack = 0.051;

    /// <summary>One that was stored as 1 less the other two may be this far under 0.</summary>
    private const double Rounding = 1e-6;

    /// <summary>Scales each triple of shares or percentages to sum to 1, and removes those that are neither.</summary>
    /// <returns>How many were removed among the tile's own cells.</returns>
    public static int Normalise(Cube cube, Tile tile)
    {
        int removed = 0;
        for (int start = 0; start < cube.Starts; start++)
        {
            var below = cube.Row(start, 0);
            var near = cube.Row(start, 1);
            var above = cube.Row(start, 2);
            for (int cell = 0; cell < cube.Cells; cell++)
            {
                double sum = below[cell] + near[cell] + above[cell];
                double least = double.MinNumber(below[cell], double.MinNumber(near[cell], above[cell]));
                bool isWhole = Math.Abs(sum - 1) <= Slack || Math.Abs(sum / 100 - 1) <= Slack;
                bool isValid = isWhole && least >= -Rounding * sum;
                bool isOwn = cell >= tile.Offset && cell < tile.Offset + tile.Count;
                if (!isValid && isOwn && !double.IsNaN(least))
                {
                    removed++;
                }

                double divisor = isValid ? sum : double.NaN;
                below[cell] /= divisor;
                near[cell] /= divisor;
                above[cell] /= divisor;
            }
        }

        return removed;
    }
}

using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Terciles;

/// <summary>Checks tercile probabilities that come as input.</summary>
internal static class ReadyMade
{
    /// <summary>Published probabilities are often rounded, to steps as coarse as 5%.</summary>
    private const double Slack = 0.051;

    /// <summary>Turns percentages into shares, and removes the triples that are neither.</summary>
    /// <returns>How many were removed among the tile's own cells.</returns>
    public static int Clean(Cube cube, Tile tile)
    {
        int removed = 0;
        for (int start = 0; start < cube.Starts; start++)
        {
            Span<double> below = cube.Row(start, 0),
                near = cube.Row(start, 1),
                above = cube.Row(start, 2);
            for (int cell = 0; cell < cube.Cells; cell++)
            {
                double sum = below[cell] + near[cell] + above[cell],
                    whole = sum > 10 ? 100 : 1;
                bool valid =
                    Math.Abs(sum / whole - 1) <= Slack
                    && Math.Min(below[cell], Math.Min(near[cell], above[cell])) >= -1e-6 * whole;
                bool given = !(double.IsNaN(below[cell]) && double.IsNaN(near[cell]) && double.IsNaN(above[cell]));
                removed += given && !valid && cell >= tile.Offset && cell < tile.Offset + tile.Count ? 1 : 0;
                double divisor = valid ? whole : double.NaN;
                (below[cell], near[cell], above[cell]) = (
                    below[cell] / divisor,
                    near[cell] / divisor,
                    above[cell] / divisor
                );
            }
        }
        return removed;
    }
}

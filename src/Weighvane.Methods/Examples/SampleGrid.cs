using Weighvane.Data.Space;

namespace Weighvane.Methods.Examples;

/// <summary>The evenly spaced grids of the examples.</summary>
internal static class SampleGrid
{
    /// <param name="south">The first row's latitude, as <paramref name="west"/> is the first column's longitude.</param>
    public static Grid Of(double south, double west, double step, int rows, int columns) =>
        new(
            [.. Enumerable.Range(0, rows).Select(row => south + step * row)],
            [.. Enumerable.Range(0, columns).Select(column => west + step * column)]
        );
}

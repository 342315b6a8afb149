using System.Runtime.CompilerServices;

namespace Weighvane.Algorithms.Kernels;

/// <summary>Reads and writes the series of single cells in an array ordered [row, cell].</summary>
internal static class Columns
{
    /// <summary>Whether a cell has any value that is not NaN.</summary>
    public static bool HasValues(ReadOnlySpan<double> rows, int width, int cell)
    {
        for (int i = cell; i < rows.Length; i += width)
        {
            if (!double.IsNaN(rows[i]))
            {
                return true;
            }
        }
        return false;
    }

    /// <summary>One cell's values, in a new array unless one is given.</summary>
    public static double[] Gather(ReadOnlySpan<double> rows, int width, int cell, double[]? into = null)
    {
        into ??= new double[rows.Length / width];
        for (int row = 0; row < into.Length; row++)
        {
            into[row] = rows[row * width + cell];
        }
        return into;
    }

    /// <summary>Writes one cell's values down the first rows.</summary>
    public static void Scatter(ReadOnlySpan<double> values, Span<double> rows, int width, int cell)
    {
        for (int row = 0; row < values.Length; row++)
        {
            rows[row * width + cell] = values[row];
        }
    }

    /// <summary>Writes several cells' values. Rows lie far apart in memory, so this is much faster than a cell at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scatter(double[][] columns, Span<double> rows, int width, ReadOnlySpan<int> cells)
    {
        for (int row = 0; row < columns[0].Length; row++)
        {
            for (int place = 0; place < cells.Length; place++)
            {
                rows[row * width + cells[place]] = columns[place][row];
            }
        }
    }
}

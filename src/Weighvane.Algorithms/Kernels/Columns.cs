using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Weighvane.Algorithms.Kernels;

/// <summary>Reads and writes the series of single cells in an array ordered [row, cell].</summary>
internal static class Columns
{
    /// <summary>Copies the first columns of some rows from one table to another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy(
        ReadOnlySpan<double> from,
        int fromWidth,
        Span<double> into,
        int intoWidth,
        int columns,
        int rows
    )
    {
        for (int row = 0; row < rows; row++)
        {
            // Rows are short, and a call for each would take longer than the copying.
            var source = from.Slice(row * fromWidth, columns);
            var target = into.Slice(row * intoWidth, columns);
            var blocks = MemoryMarshal.Cast<double, Vector<double>>(source);
            var targetBlocks = MemoryMarshal.Cast<double, Vector<double>>(target);
            for (int block = 0; block < blocks.Length; block++)
            {
                targetBlocks[block] = blocks[block];
            }

            for (int column = blocks.Length * Vector<double>.Count; column < source.Length; column++)
            {
                target[column] = source[column];
            }
        }
    }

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

    /// <summary>Writes one cell's values, [step, column], down the first rows of [column, step, cell].</summary>
    public static void ScatterTransposed(
        ReadOnlySpan<double> values,
        int columns,
        Span<double> rows,
        int width,
        int cell
    )
    {
        int steps = values.Length / columns;
        for (int step = 0; step < steps; step++)
        {
            for (int column = 0; column < columns; column++)
            {
                rows[(column * steps + step) * width + cell] = values[step * columns + column];
            }
        }
    }
}

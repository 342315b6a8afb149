using System.Numerics;
using System.Runtime.InteropServices;

namespace Weighvane.Algorithms.Recalibration;

/// <summary>The cells that one vector's lanes stand for, out of rows that are <paramref name="width"/> cells wide.</summary>
internal sealed class CellLanes(int[] cells, int width)
{
    public ReadOnlySpan<int> Cells => cells;

    public static IEnumerable<CellLanes> Deal(IEnumerable<int> cells, int width) => cells.Chunk(Vector<double>.Count).Select(chunk => new CellLanes(chunk, width));

    public static bool HasValues(double[] rows, int cell, int width)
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

    /// <summary>A vector for each row of [row, cell]. Spare lanes are NaN.</summary>
    public Vector<double>[] Gather(ReadOnlySpan<double> rows)
    {
        var vectors = new Vector<double>[rows.Length / width];
        var values = MemoryMarshal.Cast<Vector<double>, double>(vectors.AsSpan());
        for (int row = 0, next = 0; row < vectors.Length; row++)
        {
            for (int lane = 0; lane < Vector<double>.Count; lane++)
            {
                values[next++] = lane < cells.Length ? rows[row * width + cells[lane]] : double.NaN;
            }
        }
        return vectors;
    }

    public void Scatter<T>(Vector<T> values, Span<T> row)
    {
        for (int lane = 0; lane < cells.Length; lane++)
        {
            row[cells[lane]] = values[lane];
        }
    }
}

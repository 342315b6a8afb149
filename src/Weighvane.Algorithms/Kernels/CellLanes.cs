using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Weighvane.Algorithms.Kernels;

/// <summary>The cells that the lanes of one vector, or of a few, stand for, out of rows that are <paramref name="width"/> cells wide. Spare lanes repeat the last cell.</summary>
internal sealed class CellLanes(int[] cells, int width, int vectors)
{
    private readonly int[] filled =
    [
        .. cells,
        .. Enumerable.Repeat(cells[^1], vectors * Vector<double>.Count - cells.Length),
    ];

    /// <summary>Whether they are one whole vector of consecutive cells, which is loaded and stored at once.</summary>
    public bool IsRun { get; } = cells.SequenceEqual(Enumerable.Range(cells[0], Vector<double>.Count));

    public ReadOnlySpan<int> Cells => cells;

    public static IEnumerable<CellLanes> Deal(IEnumerable<int> cells, int width, int vectors = 1) =>
        cells.Chunk(vectors * Vector<double>.Count).Select(chunk => new CellLanes(chunk, width, vectors));

    /// <summary>[row, vector], from [row, cell].</summary>
    public Vector<double>[] Gather(ReadOnlySpan<double> rows)
    {
        var gathered = GC.AllocateUninitializedArray<Vector<double>>(rows.Length / width * vectors);
        if (vectors == 1)
        {
            Gather(rows, gathered, stride: 1);
        }
        else
        {
            Gather(rows, gathered);
        }

        return gathered;
    }

    /// <summary>Fills <paramref name="into"/> from the first rows of [row, cell].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(ReadOnlySpan<double> rows, Span<Vector<double>> into)
    {
        var values = MemoryMarshal.Cast<Vector<double>, double>(into);
        int[] lanes = filled;

        // Going down a few rows at a time lets the processor fetch them all at once.
        const int Together = 16;
        for (int first = 0, count = values.Length / lanes.Length, stride = width; first < count; first += Together)
        {
            int end = Math.Min(first + Together, count) * lanes.Length;
            for (int lane = 0; lane < lanes.Length; lane++)
            {
                for (
                    int from = first * stride + lanes[lane], to = first * lanes.Length + lane;
                    to < end;
                    from += stride, to += lanes.Length
                )
                {
                    values[to] = rows[from];
                }
            }
        }
    }

    /// <summary>Writes each row of [row, cell] to every <paramref name="stride"/>-th vector. It is for lanes of one vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(ReadOnlySpan<double> rows, Span<Vector<double>> into, int stride)
    {
        int count = rows.Length / width;
        int first = filled[0];
        if (IsRun)
        {
            for (int row = 0; row < count; row++)
            {
                into[row * stride] = new Vector<double>(rows[(row * width + first)..]);
            }

            return;
        }

        var values = MemoryMarshal.Cast<Vector<double>, double>(into);
        for (int row = 0; row < count; row++)
        {
            for (int lane = 0; lane < filled.Length; lane++)
            {
                values[row * stride * filled.Length + lane] = rows[row * width + filled[lane]];
            }
        }
    }

    /// <summary>The cells whose lanes are set in a mask.</summary>
    public int Count(Vector<double> mask)
    {
        int count = 0;
        for (int lane = 0; lane < cells.Length; lane++)
        {
            count += mask[lane] == 0 ? 0 : 1;
        }

        return count;
    }

    /// <summary>The sum of its cells' lanes.</summary>
    public double Total(Vector<double> values) => Enumerable.Range(0, cells.Length).Sum(lane => values[lane]);

    /// <summary>Writes [row, cell] from [row]. It is for lanes of one vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(ReadOnlySpan<Vector<double>> values, Span<double> rows)
    {
        if (IsRun)
        {
            for (int row = 0; row < values.Length; row++)
            {
                values[row].CopyTo(rows[(row * width + cells[0])..]);
            }

            return;
        }

        var flat = MemoryMarshal.Cast<Vector<double>, double>(values);
        for (int row = 0; row < values.Length; row++)
        {
            for (int lane = 0; lane < cells.Length; lane++)
            {
                rows[row * width + cells[lane]] = flat[row * Vector<double>.Count + lane];
            }
        }
    }

    public void Scatter<T>(Vector<T> values, Span<T> row)
    {
        if (IsRun && Vector<T>.Count == cells.Length)
        {
            values.CopyTo(row[cells[0]..]);
            return;
        }
        for (int lane = 0; lane < cells.Length; lane++)
        {
            row[cells[lane]] = values[lane];
        }
    }
}

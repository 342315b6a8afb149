using System.Numerics;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Kernels;

/// <summary>Weighted sums of the rows of a table.</summary>
/// <param name="sums">The terms of each.</param>
internal sealed class WeightedRows(WeightedRows.Term[][] sums)
{
    /// <summary>The columns whose sums stay in registers.</summary>
    public const int Block = 8;

    public int Count => sums.Length;

    /// <summary>Writes each sum of the first columns, which are at most <see cref="Block"/>.</summary>
    public void Write(
        ReadOnlySpan<Vector<double>> table,
        int stride,
        int columns,
        Span<Vector<double>> into,
        int intoStride
    )
    {
        if (columns == Block)
        {
            WriteBlock(table, stride, into, intoStride);
            return;
        }

        for (int index = 0; index < sums.Length; index++)
        {
            var own = into.Slice(index * intoStride, columns);
            own.Clear();
            foreach (var (row, weight) in sums[index])
            {
                for (int column = 0; column < columns; column++)
                {
                    own[column] = Fma(Vector.Create(weight), table[row * stride + column], own[column]);
                }
            }
        }
    }

    [MethodImpl(OwnCode)]
    private void WriteBlock(ReadOnlySpan<Vector<double>> table, int stride, Span<Vector<double>> into, int intoStride)
    {
        for (int index = 0; index < sums.Length; index++)
        {
            var zero = Vector<double>.Zero;
            var (s0, s1, s2, s3) = (zero, zero, zero, zero);
            var (s4, s5, s6, s7) = (zero, zero, zero, zero);
            foreach (ref readonly var term in sums[index].AsSpan())
            {
                var row = table.Slice(term.Row * stride, Block);
                var weight = Vector.Create(term.Weight);
                s0 = Fma(weight, row[0], s0);
                s1 = Fma(weight, row[1], s1);
                s2 = Fma(weight, row[2], s2);
                s3 = Fma(weight, row[3], s3);
                s4 = Fma(weight, row[4], s4);
                s5 = Fma(weight, row[5], s5);
                s6 = Fma(weight, row[6], s6);
                s7 = Fma(weight, row[7], s7);
            }

            var own = into.Slice(index * intoStride, Block);
            (own[0], own[1], own[2], own[3]) = (s0, s1, s2, s3);
            (own[4], own[5], own[6], own[7]) = (s4, s5, s6, s7);
        }
    }

    internal readonly record struct Term(int Row, double Weight);
}

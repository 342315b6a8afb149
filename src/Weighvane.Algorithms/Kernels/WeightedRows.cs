using System.Numerics;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Kernels;

/// <summary>Weighted sums of the rows of a table.</summary>
/// <param name="sums">The terms of each.</param>
internal sealed class WeightedRows(WeightedRows.Term[][] sums)
{
    /// <summary>The columns whose sums stay in registers.</summary>
    private const int Block = 8;

    public int Count => sums.Length;

    /// <summary>Writes [sum, column] from [row, column].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(ReadOnlySpan<Vector<double>> table, int columns, Span<Vector<double>> into)
    {
        for (int index = 0; index < sums.Length; index++)
        {
            var own = into.Slice(index * columns, columns);
            if (columns < Block)
            {
                SumFew(table, sums[index], own);
            }
            else
            {
                SumInBlocks(table, sums[index], own);
            }
        }
    }

    private static void SumFew(ReadOnlySpan<Vector<double>> table, ReadOnlySpan<Term> terms, Span<Vector<double>> into)
    {
        into.Clear();
        foreach (var (row, weight) in terms)
        {
            for (int column = 0; column < into.Length; column++)
            {
                into[column] = Fma(Vector.Create(weight), table[row * into.Length + column], into[column]);
            }
        }
    }

    /// <summary>The last block may overlap the one before.</summary>
    [MethodImpl(OwnCode)]
    private static void SumInBlocks(
        ReadOnlySpan<Vector<double>> table,
        ReadOnlySpan<Term> terms,
        Span<Vector<double>> into
    )
    {
        for (int next = 0; next < into.Length; next += Block)
        {
            int column = Math.Min(next, into.Length - Block);
            var zero = Vector<double>.Zero;
            var (s0, s1, s2, s3) = (zero, zero, zero, zero);
            var (s4, s5, s6, s7) = (zero, zero, zero, zero);
            foreach (ref readonly var term in terms)
            {
                var row = table.Slice(term.Row * into.Length + column, Block);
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

            var own = into.Slice(column, Block);
            (own[0], own[1], own[2], own[3]) = (s0, s1, s2, s3);
            (own[4], own[5], own[6], own[7]) = (s4, s5, s6, s7);
        }
    }

    internal readonly record struct Term(int Row, double Weight);
}

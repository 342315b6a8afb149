using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Kernels;

/// <summary>Weighted sums of the rows of a table.</summary>
internal sealed class WeightedRows(int columns, int mostTerms)
{
    /// <summary>The columns whose sums stay in registers.</summary>
    private const int Block = 8;

    /// <summary>The terms of all sums, each with its row's offset in bytes. Those of a sum lie between two <see cref="bounds"/>.</summary>
    private readonly List<(nint Offset, float Weight)> terms = new(mostTerms);
    private readonly List<int> bounds = [0];
    private int rows;

    public int Columns => columns;

    public int Count => bounds.Count - 1;

    /// <summary>Adds a sum that is the weighted mean of some rows.</summary>
    /// <param name="weights">For every row of the table. Those of 0 take no part.</param>
    /// <returns>The weight of the rows together.</returns>
    public double AddMean(ReadOnlySpan<int> some, double[] weights)
    {
        double total = 0;
        foreach (int row in some)
        {
            total += weights[row];
        }

        foreach (int row in some)
        {
            if (weights[row] > 0)
            {
                terms.Add(((nint)row * Columns * Vector<byte>.Count, (float)(weights[row] / total)));
                rows = Math.Max(rows, row + 1);
            }
        }

        bounds.Add(terms.Count);
        return total;
    }

    /// <summary>Writes one sum, from [row, column].</summary>
    [MethodImpl(OwnCode)]
    public void Write(int sum, ReadOnlySpan<Vector<float>> table, Span<Vector<float>> into)
    {
        // This one check of the table's size stands for those of all the rows.
        ref var first = ref MemoryMarshal.GetReference(table[..checked(rows * Columns)]);
        var own = CollectionsMarshal.AsSpan(terms)[bounds[sum]..bounds[sum + 1]];
        into = into[..Columns];
        if (into.Length < Block)
        {
            SumFew(ref first, own, into);
            return;
        }

        // The last block may overlap the one before.
        for (int next = 0; next < into.Length; next += Block)
        {
            int column = Math.Min(next, into.Length - Block);
            ref var inFirstRow = ref Unsafe.Add(ref first, column);
            var zero = Vector<float>.Zero;
            var (s0, s1, s2, s3) = (zero, zero, zero, zero);
            var (s4, s5, s6, s7) = (zero, zero, zero, zero);
            foreach (ref readonly var term in own)
            {
                var row = MemoryMarshal.CreateReadOnlySpan(
                    ref Unsafe.AddByteOffset(ref inFirstRow, term.Offset),
                    Block
                );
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

            var block = into.Slice(column, Block);
            (block[0], block[1], block[2], block[3]) = (s0, s1, s2, s3);
            (block[4], block[5], block[6], block[7]) = (s4, s5, s6, s7);
        }
    }

    private static void SumFew(ref Vector<float> first, ReadOnlySpan<(nint, float)> terms, Span<Vector<float>> into)
    {
        into.Clear();
        foreach (var (offset, weight) in terms)
        {
            var row = MemoryMarshal.CreateReadOnlySpan(ref Unsafe.AddByteOffset(ref first, offset), into.Length);
            for (int column = 0; column < into.Length; column++)
            {
                into[column] = Fma(Vector.Create(weight), row[column], into[column]);
            }
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Regression;

/// <summary>One row of sums over the pairs: a term of the loss, times one column of the design, times each of some others.</summary>
/// <param name="Term">Its position among the <see cref="LossTerms"/>.</param>
internal readonly record struct SumRow(int Term, int Column, int Length);

/// <summary>Sums of products over the pairs of a design, for a Hessian and a gradient.</summary>
internal sealed class WeightedSums
{
    /// <summary>Columns are read four at a time, so this many vectors must follow the last pair's.</summary>
    public const int Slack = 3;

    private readonly SumRow[] rows;
    private readonly int firstColumn;
    private readonly int width;
    private readonly Vector<double>[] sums;

    /// <param name="firstColumn">Where the columns of every row begin.</param>
    public WeightedSums(IReadOnlyList<SumRow> rows, int firstColumn)
    {
        this.rows = rows.Count % 2 == 0 ? [.. rows] : [.. rows, rows[^1]];
        this.firstColumn = firstColumn;
        width = (rows.Max(row => row.Length) + Slack) / 4 * 4;
        sums = new Vector<double>[this.rows.Length * width];
    }

    public ReadOnlySpan<Vector<double>> Row(int row) => sums.AsSpan(row * width, rows[row].Length);

    public void Clear() => Array.Clear(sums);

    /// <param name="design">Each pair's columns, <paramref name="stride"/> apart.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<LossTerms> terms, ReadOnlySpan<Vector<double>> design, int stride)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(design.Length, terms.Length * stride + Slack);
        if (rows is [{ Length: 6 } only, var repeated] && only == repeated)
        {
            AddSix(terms, design, stride);
            return;
        }
        for (int row = 0; row < rows.Length; row += 2)
        {
            for (int column = 0; column < Math.Max(rows[row].Length, rows[row + 1].Length); column += 4)
            {
                AddBlock(row, column, terms, design, stride);
            }
        }
    }

    /// <summary>A lone row of six columns, as the gradient of a scale is.</summary>
    [MethodImpl(OwnCode)]
    private void AddSix(ReadOnlySpan<LossTerms> terms, ReadOnlySpan<Vector<double>> design, int stride)
    {
        var (s0, s1, s2, s3, s4, s5) = (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5]);
        var flat = MemoryMarshal.Cast<LossTerms, Vector<double>>(terms);
        var (term, factor, _) = rows[0];
        for (int pair = 0, first = 0; pair < terms.Length; pair++, first += stride)
        {
            var weight = flat[pair * LossTerms.Count + term] * design[first + factor];
            var values = design.Slice(first + firstColumn, 6);
            s0 = Fma(weight, values[0], s0);
            s1 = Fma(weight, values[1], s1);
            s2 = Fma(weight, values[2], s2);
            s3 = Fma(weight, values[3], s3);
            s4 = Fma(weight, values[4], s4);
            s5 = Fma(weight, values[5], s5);
        }

        (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5]) = (s0, s1, s2, s3, s4, s5);
    }

    /// <summary>Two rows by four columns, whose eight sums stay in registers.</summary>
    [MethodImpl(OwnCode)]
    private void AddBlock(
        int row,
        int column,
        ReadOnlySpan<LossTerms> terms,
        ReadOnlySpan<Vector<double>> design,
        int stride
    )
    {
        var upper = sums.AsSpan(row * width + column, 4);
        var lower = sums.AsSpan((row + 1) * width + column, 4);
        var (a0, a1, a2, a3) = (upper[0], upper[1], upper[2], upper[3]);
        var (b0, b1, b2, b3) = (lower[0], lower[1], lower[2], lower[3]);
        var flat = MemoryMarshal.Cast<LossTerms, Vector<double>>(terms);
        ref var upperTerm = ref Unsafe.AsRef(in flat[rows[row].Term]);
        ref var lowerTerm = ref Unsafe.AsRef(in flat[rows[row + 1].Term]);
        ref var upperFactor = ref Unsafe.AsRef(in design[rows[row].Column]);
        ref var lowerFactor = ref Unsafe.AsRef(in design[rows[row + 1].Column]);
        ref var values = ref Unsafe.AsRef(in design[firstColumn + column]);
        for (nint term = 0, pair = 0; term < flat.Length; term += LossTerms.Count, pair += stride)
        {
            var a = Unsafe.Add(ref upperTerm, term) * Unsafe.Add(ref upperFactor, pair);
            var b = Unsafe.Add(ref lowerTerm, term) * Unsafe.Add(ref lowerFactor, pair);
            ref var value = ref Unsafe.Add(ref values, pair);
            var x = value;
            a0 = Fma(a, x, a0);
            b0 = Fma(b, x, b0);
            x = Unsafe.Add(ref value, 1);
            a1 = Fma(a, x, a1);
            b1 = Fma(b, x, b1);
            x = Unsafe.Add(ref value, 2);
            a2 = Fma(a, x, a2);
            b2 = Fma(b, x, b2);
            x = Unsafe.Add(ref value, 3);
            a3 = Fma(a, x, a3);
            b3 = Fma(b, x, b3);
        }

        (upper[0], upper[1], upper[2], upper[3]) = (a0, a1, a2, a3);
        (lower[0], lower[1], lower[2], lower[3]) = (b0, b1, b2, b3);
    }
}

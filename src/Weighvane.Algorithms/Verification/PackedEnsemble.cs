using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Verification;

/// <summary>The ensembles of as many cells as a <see cref="Row"/> has lanes, each less its own mean.</summary>
internal sealed class PackedEnsemble
{
    private readonly MemberTable table;
    private readonly LaneArray values,
        means,
        counts;

    /// <summary>The cells as they were read, [start, member, vector].</summary>
    private readonly Vector<double>[] series;

    // The number of members present in each row. It is needed only where a start has some of its members but not all.
    private LaneArray? presence;
    private bool ragged;

    public PackedEnsemble(int starts, int members)
    {
        table = new MemberTable(starts, members);
        (values, means, counts) = (
            new(starts * table.Rows * Row.Vectors),
            new(starts * Row.Vectors),
            new(starts * Row.Vectors)
        );
        series = new Vector<double>[starts * members * Row.Vectors];
    }

    /// <summary>Whether any cell lacks any value.</summary>
    public bool HasGaps { get; private set; }

    /// <summary>[start, row, vector]. With one member there is one row, and NaN is kept.</summary>
    public ReadOnlySpan<Vector<double>> Values => values.Span;

    /// <summary>Takes a row's cells from an array [start, member, cell].</summary>
    public void Load(ReadOnlySpan<double> source, CellLanes cells)
    {
        ragged = HasGaps = false;
        cells.Gather(source, series);
        for (int vector = 0; vector < Row.Vectors; vector++)
        {
            Centre(series.AsSpan(vector), values.Span[vector..]);
        }
        if (ragged)
        {
            presence ??= new LaneArray(values.Length);
            Span<Vector<double>> all = values.Span,
                flags = presence.Value.Span;
            for (int i = 0; i < all.Length; i++)
            {
                var present = ~Vector.IsNaN(all[i]);
                (all[i], flags[i]) = (all[i] & present, Vector<double>.One & present);
            }
            AddPairs(RowsOf(presence.Value));
        }
        AddPairs(RowsOf(values));
    }

    /// <summary>Finds the sums over one resample's ensemble means, where nothing is missing. The means are never stored, and the arithmetic hides behind the fetching.</summary>
    /// <param name="picks">The rows picked at each drawn start, [position, pick].</param>
    [MethodImpl(Lanes.OwnCode)]
    public void SumResample(
        ReadOnlySpan<int> drawnStarts,
        ReadOnlySpan<ushort> picks,
        PackedEnsemble observed,
        ref RowSums sums
    )
    {
        ReadOnlySpan<Row> rows = RowsOf(values),
            observations = RowsOf(observed.values);
        int size = table.Rows,
            count = table.Picks;
        var share = Vector.Create(1.0 / table.Members);
        Row h = default,
            hh = default,
            ho = default;
        foreach (int start in drawnStarts)
        {
            var mean = Sum(rows.Slice(start * size, size), picks[..count]);
            picks = picks[count..];
            mean.Scale(share);
            h.Add(mean);
            hh.AddProduct(mean, mean);
            ho.AddProduct(mean, observations[start]);
        }
        (sums.H, sums.HH, sums.HO) = (h, hh, ho);

        // In the loop above, these would not fit in the registers.
        Row o = default,
            oo = default;
        foreach (int start in drawnStarts)
        {
            ref readonly var observation = ref observations[start];
            o.Add(observation);
            oo.AddProduct(observation, observation);
        }
        (sums.O, sums.OO) = (o, oo);
    }

    /// <summary>One resample's ensemble means, [position, vector], until the next call; NaN where none of the drawn members is present.</summary>
    [MethodImpl(Lanes.OwnCode)]
    public ReadOnlySpan<Vector<double>> Means(ReadOnlySpan<int> drawnStarts, ReadOnlySpan<ushort> picks)
    {
        var found = means.Span;
        SumEach(RowsOf(values), drawnStarts, picks, ragged ? 1 : 1.0 / table.Members, RowsOf(means));
        if (ragged)
        {
            SumEach(RowsOf(presence!.Value), drawnStarts, picks, 1, RowsOf(counts));
            var present = counts.Span;
            for (int i = 0; i < found.Length; i++)
            {
                // A product with the reciprocal gives a complete cell the same bits as it has among complete cells.
                found[i] *= Vector<double>.One / present[i];
            }
        }
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Row> RowsOf(LaneArray vectors) => MemoryMarshal.Cast<Vector<double>, Row>(vectors.Span);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Row Sum(ReadOnlySpan<Row> ensemble, ReadOnlySpan<ushort> picks)
    {
        Row sum = default;
        foreach (ushort pick in picks)
        {
            sum.Add(ensemble[pick]);
        }
        return sum;
    }

    [MethodImpl(Lanes.OwnCode)]
    private void SumEach(
        ReadOnlySpan<Row> rows,
        ReadOnlySpan<int> drawnStarts,
        ReadOnlySpan<ushort> picks,
        double factor,
        Span<Row> into
    )
    {
        int size = table.Rows,
            count = table.Picks;
        for (int position = 0; position < drawnStarts.Length; position++)
        {
            var sum = Sum(rows.Slice(drawnStarts[position] * size, size), picks.Slice(position * count, count));
            sum.Scale(Vector.Create(factor));
            into[position] = sum;
        }
    }

    /// <summary>Writes the first vector of each row of <paramref name="from"/>, less their mean, to the members' rows.</summary>
    [MethodImpl(Lanes.OwnCode)]
    private void Centre(ReadOnlySpan<Vector<double>> from, Span<Vector<double>> into)
    {
        Vector<double> sum = default,
            count = default,
            uneven = default;
        for (int i = 0; i < from.Length; i += Row.Vectors)
        {
            sum += Vector.AndNot(from[i], Vector.IsNaN(from[i]));
            count += Vector.AndNot(Vector<double>.One, Vector.IsNaN(from[i]));
        }
        var mean = sum / count;
        int read = table.Members * Row.Vectors,
            written = table.Rows * Row.Vectors;
        for (int start = 0; start * read < from.Length; start++)
        {
            for (int i = 0; i < read; i += Row.Vectors)
            {
                into[start * written + i] = from[start * read + i] - mean;
                uneven |= Vector.IsNaN(from[start * read + i]) ^ Vector.IsNaN(from[start * read]);
            }
        }
        ragged |= Vector.AnyWhereAllBitsSet(uneven);
        HasGaps |= count * Row.Vectors != Vector.Create((double)series.Length);
    }

    [MethodImpl(Lanes.OwnCode)]
    private void AddPairs(Span<Row> rows)
    {
        for (int start = 0; start < rows.Length; start += table.Rows)
        {
            int next = start + table.Members;
            foreach (var (first, second) in table.Pairs)
            {
                var sum = rows[start + first];
                sum.Add(rows[start + second]);
                rows[next++] = sum;
            }
        }
    }
}

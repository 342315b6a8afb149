using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Verification;

/// <summary>The ensembles of a few cells, side by side in vector lanes, each less its own mean.</summary>
internal sealed class PackedEnsemble
{
    /// <summary>The vectors that one pick is fetched for, so that the fetch costs little beside the additions.</summary>
    public const int Vectors = 4;

    private readonly MemberTable table;
    private readonly AlignedBuffer<Row> values, means, counts;
    private readonly double[] series;

    // The number of members present in each row. It is needed only where a start has some of its members but not all.
    private AlignedBuffer<Row>? presence;
    private bool ragged;

    public PackedEnsemble(int starts, int members)
    {
        table = new MemberTable(starts, members);
        (values, means, counts) = (new(starts * table.Rows), new(starts), new(starts));
        series = new double[starts * members];
    }

    public static int Width => Vectors * Vector<double>.Count;

    /// <summary>Whether any cell lacks any value.</summary>
    public bool HasGaps { get; private set; }

    /// <summary>[start, row, vector]. With one member there is one row, and NaN is kept.</summary>
    public ReadOnlySpan<Vector<double>> Values => MemoryMarshal.Cast<double, Vector<double>>(values.Doubles);

    /// <summary>The latest resample's ensemble means, [position, vector]; NaN where none of the drawn members is present.</summary>
    public ReadOnlySpan<Vector<double>> Means => MemoryMarshal.Cast<double, Vector<double>>(means.Doubles);

    /// <summary>Takes up to <see cref="Width"/> cells of an array [start, member, cell]. The last of them fills any spare lanes.</summary>
    public void Load(ReadOnlySpan<double> source, int cells, ReadOnlySpan<int> chosen)
    {
        ragged = HasGaps = false;
        for (int lane = 0; lane < Width; lane++)
        {
            Load(source[chosen[Math.Min(lane, chosen.Length - 1)]..], cells, values.Doubles[lane..]);
        }
        if (ragged)
        {
            presence ??= new AlignedBuffer<Row>(values.Span.Length);
            Span<double> flat = values.Doubles, flags = presence.Value.Doubles;
            for (int i = 0; i < flat.Length; i++)
            {
                (flat[i], flags[i]) = double.IsNaN(flat[i]) ? (0, 0) : (flat[i], 1);
            }
            AddPairs(flags);
        }
        AddPairs(values.Doubles);
    }

    /// <summary>Fills <see cref="Means"/> from the picked rows, [position, pick], at each drawn start.</summary>
    public void Resample(ReadOnlySpan<int> drawnStarts, ReadOnlySpan<ushort> picks)
    {
        Sum(values.Span, drawnStarts, picks, ragged ? 1 : 1.0 / table.Members, means.Span);
        if (ragged)
        {
            // A product with the reciprocal gives a complete cell the same bits as it has among complete cells.
            Sum(presence!.Value.Span, drawnStarts, picks, 1, counts.Span);
            TensorPrimitives.Divide(1.0, counts.Doubles, counts.Doubles);
            TensorPrimitives.Multiply<double>(means.Doubles, counts.Doubles, means.Doubles);
        }
    }

    private void Load(ReadOnlySpan<double> source, int stride, Span<double> lane)
    {
        int present = 0, members = table.Members, rows = table.Rows;
        double sum = 0;
        for (int i = 0; i < series.Length; i++)
        {
            series[i] = source[i * stride];
            (sum, present) = double.IsNaN(series[i]) ? (sum, present) : (sum + series[i], present + 1);
        }
        double mean = sum / present;
        for (int start = 0; start * members < series.Length; start++)
        {
            var ensemble = series.AsSpan(start * members, members);
            for (int member = 0; member < ensemble.Length; member++)
            {
                lane[(start * rows + member) * Width] = ensemble[member] - mean;
                ragged |= double.IsNaN(ensemble[member]) != double.IsNaN(ensemble[0]);
            }
        }
        HasGaps |= present < series.Length;
    }

    private void AddPairs(Span<double> flat)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(flat);
        int step = table.Rows * Vectors;
        foreach (var (row, first, second) in table.Pairs())
        {
            for (int start = 0; start < vectors.Length; start += step)
            {
                for (int i = start; i < start + Vectors; i++)
                {
                    vectors[i + row * Vectors] = vectors[i + first * Vectors] + vectors[i + second * Vectors];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Sum(Span<Row> rows, ReadOnlySpan<int> drawnStarts, ReadOnlySpan<ushort> picks, double factor, Span<Row> into)
    {
        int size = table.Rows, count = table.Picks;
        for (int position = 0; position < drawnStarts.Length; position++)
        {
            var ensemble = rows.Slice(drawnStarts[position] * size, size);
            Vector<double> a = default, b = default, c = default, d = default;
            foreach (ushort pick in picks.Slice(position * count, count))
            {
                ref var row = ref ensemble[pick];
                a += row.A;
                b += row.B;
                c += row.C;
                d += row.D;
            }
            ref var sum = ref into[position];
            (sum.A, sum.B, sum.C, sum.D) = (a * factor, b * factor, c * factor, d * factor);
        }
    }

    private struct Row
    {
        public Vector<double> A, B, C, D;
    }
}

using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Verification;

/// <summary>The ensembles of a few cells, side by side in vector lanes, each less its own mean.</summary>
internal sealed class PackedEnsemble(int starts, int members)
{
    /// <summary>The vectors that one drawn member is fetched for, so that the fetch costs little beside the additions.</summary>
    public const int Vectors = 4;

    private readonly AlignedBuffer<Row> values = new(starts * members), means = new(starts), counts = new(starts);
    private readonly double[] series = new double[starts * members];

    // 1 or 0 for each value. It is needed only where a start has some of its members but not all.
    private AlignedBuffer<Row>? presence;
    private bool ragged;

    public static int Width => Vectors * Vector<double>.Count;

    /// <summary>Whether any cell lacks any value.</summary>
    public bool HasGaps { get; private set; }

    /// <summary>[start, member, vector]. With one member, NaN is kept.</summary>
    public ReadOnlySpan<Vector<double>> Values => MemoryMarshal.Cast<double, Vector<double>>(values.Doubles);

    /// <summary>The latest resample's ensemble means, [position, vector]; NaN where none of the drawn members is present.</summary>
    public ReadOnlySpan<Vector<double>> Means => MemoryMarshal.Cast<double, Vector<double>>(means.Doubles);

    /// <summary>Takes up to <see cref="Width"/> cells of an array [start, member, cell]. The last of them fills any spare lanes.</summary>
    public void Load(ReadOnlySpan<double> source, int cells, ReadOnlySpan<int> chosen)
    {
        var flat = values.Doubles;
        ragged = HasGaps = false;
        for (int lane = 0; lane < Width; lane++)
        {
            int cell = chosen[Math.Min(lane, chosen.Length - 1)], present = 0;
            double sum = 0;
            for (int i = 0; i < series.Length; i++)
            {
                series[i] = source[i * cells + cell];
                (sum, present) = double.IsNaN(series[i]) ? (sum, present) : (sum + series[i], present + 1);
            }
            for (int i = 0; i < series.Length; i++)
            {
                flat[i * Width + lane] = series[i] - sum / present;
            }
            HasGaps |= present < series.Length;
            ragged = ragged || (present < series.Length && IsRagged());
        }
        if (ragged)
        {
            TakePresence();
        }
    }

    /// <summary>Fills <see cref="Means"/> with the mean of the drawn members, [position, draw], at each drawn start.</summary>
    public void Resample(ReadOnlySpan<int> drawnStarts, ReadOnlySpan<ushort> drawnMembers)
    {
        Sum(values.Span, drawnStarts, drawnMembers, ragged ? 1 : 1.0 / members, means.Span);
        if (ragged)
        {
            // A product with the reciprocal gives a complete cell the same bits as it has among complete cells.
            Sum(presence!.Value.Span, drawnStarts, drawnMembers, 1, counts.Span);
            TensorPrimitives.Divide(1.0, counts.Doubles, counts.Doubles);
            TensorPrimitives.Multiply<double>(means.Doubles, counts.Doubles, means.Doubles);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Sum(Span<Row> rows, ReadOnlySpan<int> drawnStarts, ReadOnlySpan<ushort> drawnMembers, double factor, Span<Row> into)
    {
        int size = members;
        for (int position = 0; position < drawnStarts.Length; position++)
        {
            var ensemble = rows.Slice(drawnStarts[position] * size, size);
            Vector<double> a = default, b = default, c = default, d = default;
            foreach (ushort member in drawnMembers.Slice(position * size, size))
            {
                ref var row = ref ensemble[member];
                a += row.A;
                b += row.B;
                c += row.C;
                d += row.D;
            }
            ref var sum = ref into[position];
            (sum.A, sum.B, sum.C, sum.D) = (a * factor, b * factor, c * factor, d * factor);
        }
    }

    private bool IsRagged() => Enumerable.Range(0, series.Length).Any(i => double.IsNaN(series[i]) != double.IsNaN(series[i - i % members]));

    private void TakePresence()
    {
        presence ??= new AlignedBuffer<Row>(series.Length);
        Span<double> flat = values.Doubles, flags = presence.Value.Doubles;
        for (int i = 0; i < flat.Length; i++)
        {
            (flat[i], flags[i]) = double.IsNaN(flat[i]) ? (0, 0) : (flat[i], 1);
        }
    }

    private struct Row
    {
        public Vector<double> A, B, C, D;
    }
}

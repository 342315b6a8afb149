using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.Distributions;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Terciles;

/// <summary>The normal scores of the observations' mid-ranks within each fold.</summary>
/// <remarks>A value's margin is how many lie under it, less how many lie over it. A fold takes out those that it leaves out, so that a cell is ranked only once.</remarks>
internal sealed class NormalScores
{
    private readonly int starts;

    /// <summary>[cell, start]; NaN where nothing was observed.</summary>
    private readonly float[] margins;

    /// <summary>NaN, and then for each number n of observations that was met, Φ⁻¹(k/2n) for each k from 0 to 2n.</summary>
    private readonly List<float> table = [float.NaN];

    /// <summary>For each n, where its k = n stands in the table; 0 until it is met.</summary>
    private readonly int[] middles;

    /// <summary>The next cell mostly has as many observations as the last.</summary>
    private (Vector<int> Counts, Vector<int> Middles) last;
    private FoldLanes? lanes;

    /// <summary>For each lane, the starts that its fold leaves out.</summary>
    private int[][] leftOut = [];

    /// <summary>Room for the margins at those starts, with NaN in the lanes that have fewer.</summary>
    private Vector<float>[] others = [];

    /// <param name="cells">Those that will be asked for.</param>
    public NormalScores(SeasonMaps maps, int[] cells)
    {
        starts = maps.Starts;
        margins = new float[maps.Observed.Length];
        middles = new int[starts + 1];
        foreach (int cell in cells)
        {
            CountMargins(maps.Observed.AsSpan(cell * starts, starts), margins.AsSpan(cell * starts, starts));
        }
    }

    /// <summary>Writes one for each start; NaN in the folds that do not train on it.</summary>
    [MethodImpl(OwnCode)]
    public void Write(FoldLanes folds, int cell, Span<Vector<float>> scores)
    {
        if (folds != lanes)
        {
            ListLeftOut(folds);
        }

        var own = margins.AsSpan(cell * starts, starts);
        var positions = MemoryMarshal.Cast<Vector<float>, Vector<int>>(scores);
        Rank(folds.Trains, own, LeftOutOf(own), MiddlesOf(folds.Trains, own), positions);

        // Each position gives way to the bits of its score.
        var bits = MemoryMarshal.Cast<float, int>(CollectionsMarshal.AsSpan(table));
        foreach (ref int position in MemoryMarshal.Cast<Vector<int>, int>(positions))
        {
            position = bits[position];
        }
    }

    [MethodImpl(OwnCode)]
    private static void CountMargins(ReadOnlySpan<double> observed, Span<float> margins)
    {
        for (int first = 0; first < observed.Length; first += Vector<double>.Count)
        {
            var own = Load(observed[first..]);
            var margin = Vector<long>.Zero;
            foreach (double value in observed)
            {
                var other = Vector.Create(value);
                margin += Vector.GreaterThan(other, own) - Vector.GreaterThan(own, other);
            }

            for (int lane = 0; lane < Math.Min(Vector<double>.Count, observed.Length - first); lane++)
            {
                margins[first + lane] = double.IsNaN(observed[first + lane]) ? float.NaN : margin[lane];
            }
        }
    }

    /// <summary>Writes each start's position in the table.</summary>
    [MethodImpl(OwnCode)]
    private static void Rank(
        ReadOnlySpan<Vector<float>> trains,
        ReadOnlySpan<float> margins,
        ReadOnlySpan<Vector<float>> leftOut,
        Vector<int> middle,
        Span<Vector<int>> positions
    )
    {
        trains = trains[..margins.Length];
        positions = positions[..margins.Length];
        for (int start = 0; start < margins.Length; start++)
        {
            var own = Vector.Create(margins[start]);
            var position = middle + Vector.ConvertToInt32Native(own);
            foreach (var other in leftOut)
            {
                position += Vector.GreaterThan(own, other) - Vector.GreaterThan(other, own);
            }

            positions[start] = position & Vector.AsVectorInt32(trains[start] & IsNumber(own));
        }
    }

    /// <summary>For each fold, the position in the table of a margin of 0.</summary>
    [MethodImpl(OwnCode)]
    private Vector<int> MiddlesOf(ReadOnlySpan<Vector<float>> trains, ReadOnlySpan<float> own)
    {
        var counts = Vector<int>.Zero;
        for (int start = 0; start < own.Length; start++)
        {
            counts -= Vector.AsVectorInt32(trains[start] & IsNumber(Vector.Create(own[start])));
        }

        if (counts != last.Counts)
        {
            int[] found = new int[Vector<int>.Count];
            counts.CopyTo(found);
            last = (counts, new Vector<int>(Array.ConvertAll(found, MiddleOf)));
        }

        return last.Middles;
    }

    private int MiddleOf(int count)
    {
        if (middles[count] == 0 && count > 0)
        {
            middles[count] = table.Count + count;
            table.AddRange(
                Enumerable.Range(0, 2 * count + 1).Select(k => (float)Normal.InvCDF(0, 1, k / (2.0 * count)))
            );
        }

        return middles[count];
    }

    private void ListLeftOut(FoldLanes folds)
    {
        int[] LeftOutBy(int lane) => [.. Enumerable.Range(0, starts).Where(start => folds.Trains[start][lane] == 0)];
        lanes = folds;
        leftOut = [.. Enumerable.Range(0, Vector<float>.Count).Select(LeftOutBy)];
        others = new Vector<float>[leftOut.Max(own => own.Length)];
        Array.Fill(others, Vector.Create(float.NaN));
    }

    [MethodImpl(OwnCode)]
    private Vector<float>[] LeftOutOf(ReadOnlySpan<float> own)
    {
        var flat = MemoryMarshal.Cast<Vector<float>, float>(others.AsSpan());
        for (int lane = 0; lane < leftOut.Length; lane++)
        {
            int[] ofLane = leftOut[lane];
            for (int index = 0; index < ofLane.Length; index++)
            {
                flat[index * Vector<float>.Count + lane] = own[ofLane[index]];
            }
        }

        return others;
    }
}

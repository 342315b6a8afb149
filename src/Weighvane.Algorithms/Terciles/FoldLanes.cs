using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.Distributions;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Terciles;

/// <summary>As many folds of one season as a vector has lanes. It scales a cell's series by each fold's training starts.</summary>
internal sealed class FoldLanes
{
    /// <summary>Variation under this share of the mean is rounding.</summary>
    private const double Rounding = 1e-12;

    /// <summary>For each lane, the starts that its fold leaves out.</summary>
    private readonly int[][] leftOut;

    /// <summary>Room for what was observed at those starts.</summary>
    private readonly Vector<double>[] leftOutValues;

    /// <summary>Room for a mask of each start that trains and has a value.</summary>
    private readonly Vector<double>[] withoutGaps;

    /// <summary>One over the number of each fold's training starts.</summary>
    private readonly Vector<double> shareOfEach;

    public FoldLanes(Fold[] folds, int starts)
    {
        Folds = folds;
        MostTargets = folds.Max(fold => fold.Targets.Length);
        Trains = new Vector<double>[starts];
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            foreach (int start in folds[Math.Min(lane, folds.Length - 1)].Training)
            {
                Trains[start] = Trains[start].WithElement(lane, Vector<double>.AllBitsSet[0]);
            }
        }

        withoutGaps = new Vector<double>[starts];
        shareOfEach = Vector<double>.One / MaskGaps(new Vector<double>[starts]);

        int[] LeftOutBy(int lane) => [.. Enumerable.Range(0, starts).Where(start => Trains[start][lane] == 0)];
        leftOut = [.. Enumerable.Range(0, Vector<double>.Count).Select(LeftOutBy)];
        leftOutValues = new Vector<double>[leftOut.Max(own => own.Length)];
    }

    public Fold[] Folds { get; }

    /// <summary>A mask for each start.</summary>
    public Vector<double>[] Trains { get; }

    /// <summary>Of any one fold.</summary>
    public int MostTargets { get; }

    /// <summary>In each lane, the value at its fold's target of this number, or 0 if it has fewer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> AtTargets(ReadOnlySpan<Vector<double>> series, int number)
    {
        var values = Vector<double>.Zero;
        for (int lane = 0; lane < Folds.Length; lane++)
        {
            int[] targets = Folds[lane].Targets;
            if (number < targets.Length)
            {
                var isOwn = Vector.Equals<double>(Vector<double>.Indices, Vector.Create((double)lane));
                values |= isOwn & series[targets[number]];
            }
        }

        return values;
    }

    /// <summary>Scales in place to a training mean of 0 and variance of 1. A constant becomes 0, and NaN stays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Standardise(Span<Vector<double>> series)
    {
        var scale = ScaleOf(series);
        foreach (ref var value in series)
        {
            value = scale.Apply(value);
        }
    }

    /// <summary>The mean and the standard deviation of each fold's training values.</summary>
    [MethodImpl(OwnCode)]
    public FoldScale ScaleOf(ReadOnlySpan<Vector<double>> series)
    {
        // Only a gap in training makes the sum NaN, and needs masks of its own.
        ReadOnlySpan<Vector<double>> used = Trains.AsSpan(0, series.Length);
        var share = shareOfEach;
        var sum = Sum(series, used);
        if (!Vector.AllWhereAllBitsSet(Vector.IsFinite(sum)))
        {
            share = Vector<double>.One / MaskGaps(series);
            used = withoutGaps;
            sum = Sum(series, used);
        }

        var mean = sum * share;
        var (squares, otherSquares) = (Vector<double>.Zero, Vector<double>.Zero);
        used = used[..series.Length];
        for (int start = 0; start < series.Length; start++)
        {
            var gap = used[start] & (series[start] - mean);
            (squares, otherSquares) = (otherSquares, Fma(gap, gap, squares));
        }

        var sd = Vector.SquareRoot((squares + otherSquares) * share);
        return new FoldScale(mean, IsAbove(sd, Vector.Abs(mean) * Rounding) & (Vector<double>.One / sd));
    }

    /// <summary>Writes the standardised normal scores of the observations' mid-ranks in each fold; NaN for the starts that do not train it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void NormalScores(
        ReadOnlySpan<double> observed,
        ReadOnlySpan<int> margins,
        NormalScoreTable table,
        Span<Vector<double>> scores
    )
    {
        var trains = Trains.AsSpan(0, observed.Length);
        var count = Vector<long>.Zero;
        for (int start = 0; start < observed.Length; start++)
        {
            count -= Vector.AsVectorInt64(trains[start] & IsNumber(Vector.Create(observed[start])));
        }

        // A margin is how many values lie under one, less how many lie over it. A fold takes out those that it leaves out.
        var others = LeftOutOf(observed);
        var positions = MemoryMarshal.Cast<Vector<double>, Vector<long>>(scores)[..observed.Length];
        var unused = count + count + Vector<long>.One;
        margins = margins[..observed.Length];
        for (int start = 0; start < observed.Length; start++)
        {
            var own = Vector.Create(observed[start]);
            var position = Vector.Create((long)margins[start]) + count;
            foreach (var other in others)
            {
                position += Vector.GreaterThan(own, other) - Vector.GreaterThan(other, own);
            }

            // The table's last entry, after the 2n + 1 scores, is NaN.
            var isUsed = Vector.AsVectorInt64(trains[start] & IsNumber(own));
            positions[start] = Vector.ConditionalSelect(isUsed, position, unused);
        }

        var flatPositions = MemoryMarshal.Cast<Vector<long>, long>(positions);
        var flatScores = MemoryMarshal.Cast<Vector<double>, double>(scores);
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            double[] quantiles = table.Of((int)count[lane]);
            for (int i = lane; i < flatScores.Length; i += Vector<double>.Count)
            {
                flatScores[i] = quantiles[flatPositions[i]];
            }
        }

        Standardise(scores);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Sum(ReadOnlySpan<Vector<double>> series, ReadOnlySpan<Vector<double>> used)
    {
        // Two sums take turns, so that an addition need not wait for the one before.
        var (sum, otherSum) = (Vector<double>.Zero, Vector<double>.Zero);
        used = used[..series.Length];
        for (int start = 0; start < series.Length; start++)
        {
            (sum, otherSum) = (otherSum, sum + (used[start] & series[start]));
        }

        return sum + otherSum;
    }

    /// <summary>Fills <see cref="withoutGaps"/>, and counts it.</summary>
    [MethodImpl(OwnCode)]
    private Vector<double> MaskGaps(ReadOnlySpan<Vector<double>> series)
    {
        var count = Vector<double>.Zero;
        for (int start = 0; start < series.Length; start++)
        {
            withoutGaps[start] = Trains[start] & Vector.IsFinite(series[start]);
            count += Counted(withoutGaps[start]);
        }

        return count;
    }

    /// <summary>In each lane, the observations that its fold leaves out, and then NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<Vector<double>> LeftOutOf(ReadOnlySpan<double> observed)
    {
        var flat = MemoryMarshal.Cast<Vector<double>, double>(leftOutValues.AsSpan());
        flat.Fill(double.NaN);
        for (int lane = 0; lane < leftOut.Length; lane++)
        {
            for (int index = 0; index < leftOut[lane].Length; index++)
            {
                flat[index * Vector<double>.Count + lane] = observed[leftOut[lane][index]];
            }
        }

        return leftOutValues;
    }
}

/// <summary>Takes a value to each fold's standard units, and no further out than <see cref="Extrapolation.Far"/>.</summary>
internal readonly record struct FoldScale(Vector<double> Mean, Vector<double> Inverse)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Apply(Vector<double> value) =>
        Vector.MinNative(
            Vector.Create(Extrapolation.Far),
            Vector.MaxNative(Vector.Create(-Extrapolation.Far), (value - Mean) * Inverse)
        );
}

/// <summary>Φ⁻¹(k/2n) for each k from 0 to 2n, and then NaN, worked out once for each n.</summary>
internal sealed class NormalScoreTable(int largest)
{
    private readonly double[]?[] tables = new double[largest + 1][];

    public double[] Of(int count) => tables[count] ??= Make(count);

    private static double[] Make(int count) =>
        [
            .. Enumerable.Range(0, 2 * count + 1).Select(k => Normal.InvCDF(0, 1, k / (2.0 * Math.Max(count, 1)))),
            double.NaN,
        ];
}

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

    public FoldLanes(Fold[] folds, int starts)
    {
        Folds = folds;
        Trains = new Vector<double>[starts];
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            foreach (int start in folds[Math.Min(lane, folds.Length - 1)].Training)
            {
                Trains[start] = Trains[start].WithElement(lane, Vector<double>.AllBitsSet[0]);
            }
        }

        int[] LeftOutBy(int lane) => [.. Enumerable.Range(0, starts).Where(start => Trains[start][lane] == 0)];
        leftOut = [.. Enumerable.Range(0, Vector<double>.Count).Select(LeftOutBy)];
        leftOutValues = new Vector<double>[leftOut.Max(own => own.Length)];
    }

    public Fold[] Folds { get; }

    /// <summary>A mask for each start.</summary>
    public Vector<double>[] Trains { get; }

    /// <summary>Scales in place to a training mean of 0 and variance of 1. A constant becomes 0, and NaN stays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Standardise(Span<Vector<double>> series)
    {
        var trains = Trains.AsSpan(0, series.Length);
        var count = Vector<long>.Zero;

        // Two sums take turns, so that an addition need not wait for the one before.
        var (sum, otherSum) = (Vector<double>.Zero, Vector<double>.Zero);
        for (int start = 0; start < series.Length; start++)
        {
            var isUsed = trains[start] & Vector.IsFinite(series[start]);
            count -= Vector.AsVectorInt64(isUsed);
            (sum, otherSum) = (otherSum, sum + (isUsed & series[start]));
        }

        var pairs = Vector.ConvertToDouble(count);
        var mean = (sum + otherSum) / pairs;
        var (squares, otherSquares) = (Vector<double>.Zero, Vector<double>.Zero);
        for (int start = 0; start < series.Length; start++)
        {
            var gap = trains[start] & OrZero(series[start] - mean);
            (squares, otherSquares) = (otherSquares, Fma(gap, gap, squares));
        }

        var sd = Vector.SquareRoot((squares + otherSquares) / pairs);
        var inverse = IsAbove(sd, Vector.Abs(mean) * Rounding) & (Vector<double>.One / sd);
        var highest = Vector.Create(Extrapolation.Far);
        var lowest = -highest;
        foreach (ref var value in series)
        {
            value = Vector.MinNative(highest, Vector.MaxNative(lowest, (value - mean) * inverse));
        }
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
        var count = Vector<long>.Zero;
        for (int start = 0; start < observed.Length; start++)
        {
            count -= Vector.AsVectorInt64(Trains[start] & Vector.IsFinite(Vector.Create(observed[start])));
        }

        // A margin is how many values lie under one, less how many lie over it. A fold takes out those that it leaves out.
        var others = LeftOutOf(observed);
        var positions = MemoryMarshal.Cast<Vector<double>, Vector<long>>(scores);
        for (int start = 0; start < observed.Length; start++)
        {
            var own = Vector.Create(observed[start]);
            var position = Vector.Create((long)margins[start]) + count;
            foreach (var other in others)
            {
                position += Vector.GreaterThan(own, other) - Vector.GreaterThan(other, own);
            }

            // The table's last entry, after the 2n + 1 scores, is NaN.
            var isUsed = Vector.AsVectorInt64(Trains[start] & Vector.IsFinite(own));
            positions[start] = Vector.ConditionalSelect(isUsed, position, count + count + Vector<long>.One);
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

using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Terciles;

/// <summary>As many folds of one season as a vector has lanes in single precision. It scales a cell's series by each fold's training starts.</summary>
internal sealed class FoldLanes
{
    /// <summary>The series are means of standardised values, so variation under this is rounding.</summary>
    private const float Rounding = 1e-5f;

    /// <summary>Room for a mask of each start that trains and has a value.</summary>
    private readonly Vector<float>[] withoutGaps;

    public FoldLanes(Fold[] folds, int starts)
    {
        Folds = folds;
        MostTargets = folds.Max(fold => fold.Targets.Length);
        Trains = new Vector<float>[starts];
        withoutGaps = new Vector<float>[starts];
        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            int[] training = folds[Math.Min(lane, folds.Length - 1)].Training;
            Count = Count.WithElement(lane, training.Length);
            foreach (int start in training)
            {
                Trains[start] = Trains[start].WithElement(lane, Vector<float>.AllBitsSet[0]);
            }
        }
    }

    public Fold[] Folds { get; }

    /// <summary>A mask for each start.</summary>
    public Vector<float>[] Trains { get; }

    /// <summary>Of each fold's training starts.</summary>
    public Vector<float> Count { get; }

    /// <summary>Of any one fold.</summary>
    public int MostTargets { get; }

    /// <summary>In each lane, the value at its fold's target of this number, or 0 if it has fewer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> AtTargets(ReadOnlySpan<Vector<float>> series, int number)
    {
        var values = Vector<float>.Zero;
        for (int lane = 0; lane < Folds.Length; lane++)
        {
            int[] targets = Folds[lane].Targets;
            if (number < targets.Length)
            {
                var isOwn = Vector.Equals<float>(Vector<float>.Indices, Vector.Create((float)lane));
                values |= isOwn & series[targets[number]];
            }
        }

        return values;
    }

    /// <summary>The mean and the standard deviation of each fold's training values. It takes a constant to 0, and NaN stays.</summary>
    [MethodImpl(OwnCode)]
    public FoldScale ScaleOf(ReadOnlySpan<Vector<float>> series)
    {
        // Only a gap in training makes the sum NaN, and needs masks of its own.
        ReadOnlySpan<Vector<float>> used = Trains;
        var count = Count;
        var sum = Sum(series, used);
        if (!Vector.AllWhereAllBitsSet(IsNumber(sum)))
        {
            count = MaskGaps(series);
            used = withoutGaps;
            sum = Sum(series, used);
        }

        var mean = sum / count;
        var (squares, otherSquares) = (Vector<float>.Zero, Vector<float>.Zero);
        used = used[..series.Length];
        for (int start = 0; start < series.Length; start++)
        {
            var gap = used[start] & (series[start] - mean);
            (squares, otherSquares) = (otherSquares, Fma(gap, gap, squares));
        }

        var sd = Vector.SquareRoot((squares + otherSquares) / count);
        var varies = Vector.GreaterThan<float>(sd, Vector.Create(Rounding));
        return new FoldScale(mean, varies & (Vector<float>.One / sd));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Sum(ReadOnlySpan<Vector<float>> series, ReadOnlySpan<Vector<float>> used)
    {
        // Two sums take turns, so that an addition need not wait for the one before.
        var (sum, otherSum) = (Vector<float>.Zero, Vector<float>.Zero);
        used = used[..series.Length];
        for (int start = 0; start < series.Length; start++)
        {
            (sum, otherSum) = (otherSum, sum + (used[start] & series[start]));
        }

        return sum + otherSum;
    }

    /// <summary>Fills <see cref="withoutGaps"/>, and counts it.</summary>
    [MethodImpl(OwnCode)]
    private Vector<float> MaskGaps(ReadOnlySpan<Vector<float>> series)
    {
        var count = Vector<float>.Zero;
        for (int start = 0; start < series.Length; start++)
        {
            withoutGaps[start] = Trains[start] & IsNumber(series[start]);
            count += Counted(withoutGaps[start]);
        }

        return count;
    }
}

/// <summary>Takes a value to each fold's standard units, and no further out than <see cref="Extrapolation.Far"/>.</summary>
internal readonly record struct FoldScale(Vector<float> Mean, Vector<float> Inverse)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Held(Vector<float> standardised) =>
        Vector.MinNative(
            Vector.Create((float)Extrapolation.Far),
            Vector.MaxNative(Vector.Create((float)-Extrapolation.Far), standardised)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Apply(Vector<float> value) => Held((value - Mean) * Inverse);
}

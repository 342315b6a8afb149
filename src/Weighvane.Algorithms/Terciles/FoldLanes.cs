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

    /// <summary>The starts that some fold leaves out.</summary>
    private readonly int[] leftOut;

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

        leftOut = [.. Enumerable.Range(0, starts).Where(start => Any(~Trains[start]))];
    }

    public Fold[] Folds { get; }

    /// <summary>A mask for each start.</summary>
    public Vector<double>[] Trains { get; }

    /// <summary>Scales in place to a training mean of 0 and variance of 1. A constant becomes 0, and NaN stays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Standardise(Span<Vector<double>> series)
    {
        var trains = Trains.AsSpan(0, series.Length);
        var count = Vector<double>.Zero;
        var sum = Vector<double>.Zero;
        for (int start = 0; start < series.Length; start++)
        {
            var isUsed = trains[start] & Vector.IsFinite(series[start]);
            count += Counted(isUsed);
            sum += isUsed & series[start];
        }

        var mean = sum / count;
        var squares = Vector<double>.Zero;
        for (int start = 0; start < series.Length; start++)
        {
            var gap = trains[start] & OrZero(series[start] - mean);
            squares = Fma(gap, gap, squares);
        }

        var sd = Vector.SquareRoot(squares / count);
        var inverse = IsAbove(sd, Vector.Abs(mean) * Rounding) & (Vector<double>.One / sd);
        var far = Vector.Create(Extrapolation.Far);
        foreach (ref var value in series)
        {
            var standard = (value - mean) * inverse;
            value = Vector.ConditionalSelect(
                IsAbove(Vector.Abs(standard), far),
                Vector.CopySign(far, standard),
                standard
            );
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
        var count = Vector<double>.Zero;
        for (int start = 0; start < observed.Length; start++)
        {
            count += double.IsFinite(observed[start]) ? Counted(Trains[start]) : Vector<double>.Zero;
        }

        // A margin is how many values lie under one, less how many lie over it. A fold takes out those that it leaves out.
        for (int start = 0; start < observed.Length; start++)
        {
            scores[start] = Vector.Create((double)margins[start]) + count;
        }

        foreach (int other in leftOut)
        {
            var isOut = ~Trains[other];
            var theirs = Vector.Create(observed[other]);
            for (int start = 0; start < observed.Length; start++)
            {
                var own = Vector.Create(observed[start]);
                scores[start] += isOut & (Counted(IsAbove(theirs, own)) - Counted(IsAbove(own, theirs)));
            }
        }

        var flat = MemoryMarshal.Cast<Vector<double>, double>(scores);
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            double[] quantiles = table.Of((int)count[lane]);
            for (int i = lane; i < flat.Length; i += Vector<double>.Count)
            {
                flat[i] = quantiles[Math.Clamp((int)flat[i], 0, quantiles.Length - 1)];
            }
        }

        for (int start = 0; start < observed.Length; start++)
        {
            scores[start] = OrMissing(
                double.IsFinite(observed[start]) ? Trains[start] : Vector<double>.Zero,
                scores[start]
            );
        }

        Standardise(scores);
    }
}

/// <summary>Φ⁻¹(k/2n) for each k from 0 to 2n, worked out once for each n.</summary>
internal sealed class NormalScoreTable(int largest)
{
    private readonly double[]?[] tables = new double[largest + 1][];

    public double[] Of(int count) => tables[count] ??= Make(count);

    private static double[] Make(int count) =>
        [.. Enumerable.Range(0, 2 * count + 1).Select(k => Normal.InvCDF(0, 1, k / (2.0 * Math.Max(count, 1))))];
}

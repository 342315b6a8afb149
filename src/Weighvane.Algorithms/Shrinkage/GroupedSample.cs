using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Shrinkage;

/// <summary>The pairs that train a fit, lane by lane, in groups of one lead and start month.</summary>
internal sealed class GroupedSample(HindcastShape shape)
{
    private readonly LaneArray used = new(shape.Rows.Length);

    /// <summary>A mask for each position. Call <see cref="Recount"/> after changing them.</summary>
    public Span<Vector<double>> Used => used.Span;

    /// <summary>For each group.</summary>
    public Vector<double>[] Counts { get; } = new Vector<double>[shape.Groups.Length];

    public Vector<double> Total { get; private set; }

    /// <summary>The pairs less the groups that have any.</summary>
    public Vector<double> Freedom { get; private set; }

    [MethodImpl(OwnCode)]
    public void Recount()
    {
        var total = Vector<double>.Zero;
        var freedom = Vector<double>.Zero;
        for (int group = 0; group < Counts.Length; group++)
        {
            // Two sums take turns, so that an addition need not wait for the one before.
            var (count, otherCount) = (Vector<double>.Zero, Vector<double>.Zero);
            foreach (var mask in Used[shape.Groups[group]])
            {
                (count, otherCount) = (otherCount, count + Counted(mask));
            }

            count += otherCount;
            Counts[group] = count;
            total += count;
            freedom += Vector.MaxNative(count - Vector<double>.One, Vector<double>.Zero);
        }

        Total = total;
        Freedom = freedom;
    }

    /// <summary>The mean of one group's training values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Mean(int group, ReadOnlySpan<Vector<double>> values)
    {
        var own = values[shape.Groups[group]];
        var masks = Used[shape.Groups[group]][..own.Length];
        var (sum, otherSum) = (Vector<double>.Zero, Vector<double>.Zero);
        for (int i = 0; i < own.Length; i++)
        {
            (sum, otherSum) = (otherSum, sum + (masks[i] & own[i]));
        }

        return (sum + otherSum) / Counts[group];
    }

    /// <summary>Writes every value less its group's training mean.</summary>
    /// <returns>The root mean square of what is left of the training values.</returns>
    [MethodImpl(OwnCode)]
    public Vector<double> Centre(ReadOnlySpan<Vector<double>> values, Span<Vector<double>> into)
    {
        var squares = Vector<double>.Zero;
        for (int group = 0; group < Counts.Length; group++)
        {
            var mean = Mean(group, values);
            var own = values[shape.Groups[group]];
            var masks = Used[shape.Groups[group]][..own.Length];
            var centred = into[shape.Groups[group]][..own.Length];
            for (int i = 0; i < own.Length; i++)
            {
                var rest = Centred(own[i], mean);
                centred[i] = rest;
                squares += masks[i] & (rest * rest);
            }
        }

        return Vector.SquareRoot(Ratio(squares, Total));
    }
}

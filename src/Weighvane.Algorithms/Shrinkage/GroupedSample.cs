using System.Numerics;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Shrinkage;

/// <summary>The pairs that train a fit, lane by lane, in groups of one lead and start month.</summary>
internal sealed class GroupedSample(HindcastShape shape)
{
    /// <summary>A mask for each position. Call <see cref="Recount"/> after changing them.</summary>
    public Vector<double>[] Used { get; } = new Vector<double>[shape.Rows.Length];

    /// <summary>For each group.</summary>
    public Vector<double>[] Counts { get; } = new Vector<double>[shape.Groups.Length];

    /// <summary>For each group, of the values that were centred last.</summary>
    public Vector<double>[] Means { get; } = new Vector<double>[shape.Groups.Length];

    public Vector<double> Total { get; private set; }

    /// <summary>The pairs less the groups that have any.</summary>
    public Vector<double> Freedom { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Recount()
    {
        Total = Vector<double>.Zero;
        Freedom = Vector<double>.Zero;
        for (int group = 0; group < Counts.Length; group++)
        {
            var count = Vector<long>.Zero;
            foreach (var mask in Used.AsSpan(shape.Groups[group]))
            {
                count -= Vector.AsVectorInt64(mask);
            }

            Counts[group] = Vector.ConvertToDouble(count);
            Total += Counts[group];
            Freedom += Vector.Max(Counts[group] - Vector<double>.One, Vector<double>.Zero);
        }
    }

    /// <summary>Writes every value less its group's training mean.</summary>
    /// <returns>The root mean square of what is left of the training values.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector<double> Centre(ReadOnlySpan<Vector<double>> values, Span<Vector<double>> into)
    {
        var squares = Vector<double>.Zero;
        for (int group = 0; group < Counts.Length; group++)
        {
            var own = values[shape.Groups[group]];
            var used = Used.AsSpan(shape.Groups[group])[..own.Length];
            var centred = into[shape.Groups[group]][..own.Length];
            var sum = Vector<double>.Zero;
            for (int i = 0; i < own.Length; i++)
            {
                sum += used[i] & own[i];
            }

            var mean = sum / Counts[group];
            Means[group] = mean;
            for (int i = 0; i < own.Length; i++)
            {
                var rest = Centred(own[i], mean);
                centred[i] = rest;
                squares += used[i] & (rest * rest);
            }
        }

        return Vector.SquareRoot(Ratio(squares, Total));
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace Weighvane.Algorithms.Kernels;

/// <summary>The two outer quantiles of a large sample in each lane, exactly as <see cref="Sample.Quantile"/> gives them, and how many values it has.</summary>
/// <remarks>Nothing is sorted. A cut is moved by interpolation until the right number of values lie at or under it, and the quantile is between its two neighbours.</remarks>
internal readonly record struct Interval(Vector<double> Low, Vector<double> High, Vector<double> Count)
{
    /// <summary>No cut can part equal values, so a lane that still lacks one after this many moves is searched by itself.</summary>
    private const int MostMoves = 24;

    /// <summary>The quantiles at <paramref name="tail"/> and 1 − <paramref name="tail"/> of the finite values; NaN where there is none.</summary>
    /// <param name="values">Infinities are overwritten with NaN.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Interval Of(Span<Vector<double>> values, double tail)
    {
        Vector<double> huge = Vector.Create(double.MaxValue),
            least = huge,
            most = -huge;
        Vector<long> present = default;
        foreach (ref var value in values)
        {
            var finite = Vector.IsFinite(value);
            value = Lanes.OrMissing(finite, value);
            least = Vector.MinNative(least, Vector.ConditionalSelect(finite, value, huge));
            most = Vector.MaxNative(most, Vector.ConditionalSelect(finite, value, -huge));
            present -= Vector.AsVectorInt64(finite);
        }
        var count = Vector.ConvertToDouble(present);
        Cut low = new(tail, count, least, most),
            high = new(1 - tail, count, least, most);
        for (int move = 0; move < MostMoves && !(low.IsFound && high.IsFound); move++)
        {
            var (underLow, underHigh) = CountUnder(values, low.At, high.At);
            low.Narrow(underLow);
            high.Narrow(underHigh);
        }
        return new Interval(low.Quantile(values), high.Quantile(values), count);
    }

    [MethodImpl(Lanes.OwnCode)]
    private static (Vector<double> Low, Vector<double> High) CountUnder(
        ReadOnlySpan<Vector<double>> values,
        Vector<double> low,
        Vector<double> high
    )
    {
        Vector<long> underLow = default,
            underHigh = default;
        foreach (var value in values)
        {
            underLow -= Vector.LessThanOrEqual(value, low);
            underHigh -= Vector.LessThanOrEqual(value, high);
        }
        return (Vector.ConvertToDouble(underLow), Vector.ConvertToDouble(underHigh));
    }

    /// <summary>The search for one quantile.</summary>
    private struct Cut(double level, Vector<double> count, Vector<double> from, Vector<double> to)
    {
        private readonly double level = level;
        private readonly Vector<double> position = level * (count - Vector<double>.One),
            empty = Vector.IsZero(count);
        private Vector<double> from = from,
            to = to,
            underFrom,
            underTo = count,
            found = Vector.IsZero(count);

        public Vector<double> At { get; private set; } = Between(from, to, Vector.Create(level));

        public readonly bool IsFound => Vector.AllWhereAllBitsSet(found);

        /// <param name="under">How many values lie at or under the cut. Where that is right, the cut stays.</param>
        public void Narrow(Vector<double> under)
        {
            Vector<double> wanted = Vector.Floor(position) + Vector<double>.One,
                tooFew = Vector.LessThan<double>(under, wanted);
            (from, underFrom) = (
                Vector.ConditionalSelect(tooFew, At, from),
                Vector.ConditionalSelect(tooFew, under, underFrom)
            );
            (to, underTo) = (
                Vector.ConditionalSelect(tooFew, to, At),
                Vector.ConditionalSelect(tooFew, underTo, under)
            );
            found |= Vector.Equals<double>(under, wanted);
            At = Vector.ConditionalSelect(found, At, Between(from, to, (wanted - underFrom) / (underTo - underFrom)));
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public readonly Vector<double> Quantile(ReadOnlySpan<Vector<double>> values)
        {
            Vector<double> at = At,
                huge = Vector.Create(double.MaxValue),
                below = -huge,
                above = huge;
            foreach (var value in values)
            {
                below = Vector.MaxNative(
                    below,
                    Vector.ConditionalSelect(Vector.LessThanOrEqual(value, at), value, -huge)
                );
                above = Vector.MinNative(above, Vector.ConditionalSelect(Vector.GreaterThan(value, at), value, huge));
            }
            var quantile = Lanes.OrMissing(~empty, below + (position - Vector.Floor(position)) * (above - below));
            for (int lane = 0; lane < Vector<double>.Count; lane++)
            {
                quantile =
                    found[lane] == 0
                        ? quantile.WithElement(lane, Selection.Quantile(Present(values, lane), level))
                        : quantile;
            }
            return quantile;
        }

        /// <summary>Kept away from the ends, since a tail is too curved for a straight line to be trusted there.</summary>
        private static Vector<double> Between(Vector<double> from, Vector<double> to, Vector<double> share) =>
            from + (to - from) * Vector.ClampNative(share, Vector.Create(0.2), Vector.Create(0.8));

        private static Span<double> Present(ReadOnlySpan<Vector<double>> values, int lane)
        {
            double[] present = new double[values.Length];
            int length = 0;
            foreach (ref readonly var value in values)
            {
                present[length] = value[lane];
                length += double.IsNaN(value[lane]) ? 0 : 1;
            }
            return present.AsSpan(0, length);
        }
    }
}

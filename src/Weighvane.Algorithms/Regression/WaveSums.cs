using System.Numerics;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Regression;

/// <summary>A second derivative of each pair's loss, times a column of its design.</summary>
internal readonly record struct Weight(Curvature Curvature, Column Column);

/// <summary>
/// Sums of weights times waves over the pairs. Every entry of a Hessian is made of two of them, since a
/// product of waves is a sum of waves. That takes under half the operations of the entries themselves.
/// </summary>
/// <remarks>It holds only the plan, so threads may share it.</remarks>
internal sealed class WaveSums
{
    /// <summary>The constant, and the waves up to order 4.</summary>
    private const int SumsPerWeight = 9;

    /// <summary>All that any model needs without waves, in the order of <see cref="AddPlain"/>.</summary>
    private static readonly Weight[] Plain =
    [
        new(Curvature.Location, Column.MeanMean),
        new(Curvature.Location, Column.MeanGuess),
        new(Curvature.Location, Column.GuessGuess),
        new(Curvature.Cross, Column.MeanSpread),
        new(Curvature.Cross, Column.GuessSpread),
        new(Curvature.Scale, Column.SpreadSpread),
    ];

    /// <summary>The weights that need the waves up to order 4, then those up to order 2 in twos, then the <see cref="Plain"/> ones.</summary>
    private readonly Weight[] weights;
    private readonly int endOfFourth;
    private readonly int endOfSecond;

    public WaveSums(IEnumerable<(Weight Weight, Wave Wave)> needed)
    {
        var byWeight = needed.GroupBy(sum => sum.Weight, sum => sum.Wave.Order);
        var byOrder = byWeight.ToLookup(orders => orders.Max(), orders => orders.Key);
        Weight[] second = [.. byOrder[2]];
        Weight[] filler = second.Length % 2 == 0 ? [] : [second[0]];
        weights = [.. byOrder[4], .. second, .. filler, .. Plain];
        endOfFourth = byOrder[4].Count();
        endOfSecond = weights.Length - Plain.Length;
    }

    /// <summary>The room that the sums take.</summary>
    public int Length => weights.Length * SumsPerWeight;

    public int PositionOf(Weight weight, Wave wave) => Array.IndexOf(weights, weight) * SumsPerWeight + wave.Position;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<TwinCurvatures> terms, ReadOnlySpan<TwinRow> rows, Span<Vector<float>> sums)
    {
        rows = rows[..terms.Length];
        for (int index = 0; index < endOfFourth; index++)
        {
            AddToFourthOrder(weights[index], terms, rows, sums.Slice(index * SumsPerWeight, SumsPerWeight));
        }

        for (int index = endOfFourth; index < endOfSecond; index += 2)
        {
            AddTwoToSecondOrder(weights.AsSpan(index, 2), terms, rows, sums[(index * SumsPerWeight)..]);
        }

        AddPlain(terms, rows, sums[(endOfSecond * SumsPerWeight)..]);
    }

    [MethodImpl(OwnCode)]
    private static void AddToFourthOrder(
        Weight weight,
        ReadOnlySpan<TwinCurvatures> terms,
        ReadOnlySpan<TwinRow> rows,
        Span<Vector<float>> sums
    )
    {
        var plain = sums[0];
        var (cos1, sin1, cos2, sin2) = (sums[1], sums[2], sums[3], sums[4]);
        var (cos3, sin3, cos4, sin4) = (sums[5], sums[6], sums[7], sums[8]);
        var at = new Offsets(weight);
        int pair = 0;
        foreach (ref readonly var row in rows)
        {
            var value = at.Of(terms[pair++]) * at.Of(row);
            plain += value;
            cos1 = Fma(value, row.Cos1, cos1);
            sin1 = Fma(value, row.Sin1, sin1);
            cos2 = Fma(value, row.Cos2, cos2);
            sin2 = Fma(value, row.Sin2, sin2);
            cos3 = Fma(value, row.Cos3, cos3);
            sin3 = Fma(value, row.Sin3, sin3);
            cos4 = Fma(value, row.Cos4, cos4);
            sin4 = Fma(value, row.Sin4, sin4);
        }

        sums[0] = plain;
        (sums[1], sums[2], sums[3], sums[4]) = (cos1, sin1, cos2, sin2);
        (sums[5], sums[6], sums[7], sums[8]) = (cos3, sin3, cos4, sin4);
    }

    [MethodImpl(OwnCode)]
    private static void AddTwoToSecondOrder(
        ReadOnlySpan<Weight> two,
        ReadOnlySpan<TwinCurvatures> terms,
        ReadOnlySpan<TwinRow> rows,
        Span<Vector<float>> sums
    )
    {
        var upper = sums[..5];
        var lower = sums.Slice(SumsPerWeight, 5);
        var (a0, a1, a2, a3, a4) = (upper[0], upper[1], upper[2], upper[3], upper[4]);
        var (b0, b1, b2, b3, b4) = (lower[0], lower[1], lower[2], lower[3], lower[4]);
        var first = new Offsets(two[0]);
        var second = new Offsets(two[1]);
        int pair = 0;
        foreach (ref readonly var row in rows)
        {
            ref readonly var term = ref terms[pair++];
            var a = first.Of(term) * first.Of(row);
            var b = second.Of(term) * second.Of(row);
            a0 += a;
            b0 += b;
            var wave = row.Cos1;
            a1 = Fma(a, wave, a1);
            b1 = Fma(b, wave, b1);
            wave = row.Sin1;
            a2 = Fma(a, wave, a2);
            b2 = Fma(b, wave, b2);
            wave = row.Cos2;
            a3 = Fma(a, wave, a3);
            b3 = Fma(b, wave, b3);
            wave = row.Sin2;
            a4 = Fma(a, wave, a4);
            b4 = Fma(b, wave, b4);
        }

        (upper[0], upper[1], upper[2], upper[3], upper[4]) = (a0, a1, a2, a3, a4);
        (lower[0], lower[1], lower[2], lower[3], lower[4]) = (b0, b1, b2, b3, b4);
    }

    [MethodImpl(OwnCode)]
    private static void AddPlain(
        ReadOnlySpan<TwinCurvatures> terms,
        ReadOnlySpan<TwinRow> rows,
        Span<Vector<float>> sums
    )
    {
        var zero = Vector<float>.Zero;
        var (s0, s1, s2, s3, s4, s5) = (zero, zero, zero, zero, zero, zero);
        int pair = 0;
        foreach (ref readonly var row in rows)
        {
            ref readonly var term = ref terms[pair++];
            var (location, cross) = (term.Location, term.Cross);
            s0 = Fma(location, row.MeanMean, s0);
            s1 = Fma(location, row.MeanGuess, s1);
            s2 = Fma(location, row.GuessGuess, s2);
            s3 = Fma(cross, row.MeanSpread, s3);
            s4 = Fma(cross, row.GuessSpread, s4);
            s5 = Fma(term.Scale, row.SpreadSpread, s5);
        }

        sums[0] += s0;
        sums[SumsPerWeight] += s1;
        sums[2 * SumsPerWeight] += s2;
        sums[3 * SumsPerWeight] += s3;
        sums[4 * SumsPerWeight] += s4;
        sums[5 * SumsPerWeight] += s5;
    }

    /// <summary>Where a weight's two factors lie in their structs.</summary>
    private readonly struct Offsets(Weight weight)
    {
        private readonly nint curvature = (nint)weight.Curvature * Vector<byte>.Count;
        private readonly nint column = (nint)weight.Column * Vector<byte>.Count;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<float> Of(in TwinCurvatures terms) =>
            Unsafe.AddByteOffset(ref Unsafe.AsRef(in terms.Location), curvature);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<float> Of(in TwinRow row) => Unsafe.AddByteOffset(ref Unsafe.AsRef(in row.One), column);
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Terciles;

/// <summary>Turns one model's members, or the observations, into probability anomalies by the count method, with a cell in each lane.</summary>
internal sealed class Classifier
{
    /// <summary>[start, category]; empty for members.</summary>
    private readonly Vector<double>[] probabilities = [];

    /// <summary>Null for probabilities.</summary>
    private readonly MemberCounts? memberCounts;

    /// <summary>The members present at each start; 1 for a whole triple of probabilities.</summary>
    private readonly Vector<double>[] counts;

    /// <summary>By fold; empty for probabilities.</summary>
    private readonly Thresholds[] thresholds = [];

    public Classifier(
        TercileModel model,
        int width,
        CellLanes cells,
        IReadOnlyList<TercileStart> starts,
        Fold[] folds,
        TercileDistribution distribution
    )
    {
        int samples = model.Samples;
        var scratch = LaneArray.Rent(starts.Count * samples);
        var values = scratch.Span;
        counts = new Vector<double>[starts.Count];
        for (int start = 0; start < starts.Count; start++)
        {
            var members = values.Slice(start * samples, samples);
            cells.Gather(
                model.Values.Span.Slice(starts[start].Row * samples * width, samples * width),
                members,
                stride: 1
            );
            var count = KeepFinite(members);
            counts[start] = model.IsProbabilities
                ? Vector.Equals<double>(count, Vector.Create(3.0)) & Vector<double>.One
                : count;
        }

        var years = Vector<double>.Zero;
        foreach (var fold in folds.AsSpan(..^1))
        {
            years += Vector.Min(
                Vector<double>.One,
                fold.Targets.Aggregate(Vector<double>.Zero, (sum, start) => sum + counts[start])
            );
        }
        TakesPart =
            Vector.GreaterThanOrEqual<double>(years, Vector.Create<double>(TercileSettings.FewestYears))
            & Vector<double>.One;
        if (model.IsProbabilities)
        {
            probabilities = values.ToArray();
        }
        else
        {
            thresholds = Thresholds.Fit(distribution, values, samples, folds);
            memberCounts = new MemberCounts(values, samples, thresholds);
        }

        scratch.Return();
    }

    /// <summary>1 where it has enough years to be used, and 0 elsewhere.</summary>
    public Vector<double> TakesPart { get; }

    /// <summary>Writes the anomalies of a fold's slots. Where there is none, they and <paramref name="present"/> are 0.</summary>
    /// <param name="wanted">1 or 0 for each of the first slots; the rest are all wanted.</param>
    [MethodImpl(Lanes.OwnCode)]
    public void Classify(
        Fold fold,
        ReadOnlySpan<Vector<double>> wanted,
        Span<Vector<double>> present,
        Span<Vector<double>> below,
        Span<Vector<double>> near,
        Span<Vector<double>> above
    )
    {
        var third = Vector.Create(1.0 / 3);
        var bounds = memberCounts is null ? default : thresholds[fold.Index];
        for (int slot = 0; slot < fold.Slots.Length; slot++)
        {
            int start = fold.Slots[slot];
            if (start == Fold.Empty)
            {
                present[slot] = below[slot] = near[slot] = above[slot] = Vector<double>.Zero;
                continue;
            }

            Vector<double> low,
                middle,
                high;
            if (memberCounts is null)
            {
                var given = probabilities.AsSpan(start * ConsolidationResult.Categories);
                (low, middle, high) = (given[0], given[1], given[2]);
            }
            else
            {
                var (under, over) = memberCounts.At(start, bounds);
                low = under / counts[start];
                high = over / counts[start];
                middle = Vector<double>.One - low - high;
            }
            var used = Vector.GreaterThan<double>(
                counts[start] * (slot < wanted.Length ? wanted[slot] * TakesPart : TakesPart),
                Vector<double>.Zero
            );
            present[slot] = used & Vector<double>.One;
            below[slot] = used & (low - third);
            near[slot] = used & (middle - third);
            above[slot] = used & (high - third);
        }
    }

    /// <summary>Puts NaN in place of infinities, and counts what is left.</summary>
    private static Vector<double> KeepFinite(Span<Vector<double>> members)
    {
        var count = Vector<double>.Zero;
        foreach (ref var value in members)
        {
            count += Vector.IsFinite(value) & Vector<double>.One;
            value = Lanes.FiniteOrMissing(value);
        }
        return count;
    }
}

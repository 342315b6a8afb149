using System.Numerics.Tensors;

namespace Weighvane.Algorithms.Verification;

/// <summary>The scores of probabilities, from 0 to 1, for one event. Each outcome is 1 where the event occurred, and otherwise 0.</summary>
public static class EventScores
{
    // Sums of shares, such as 0.1 + 0.2 and 0.3, must count as one probability.
    private const double Rounding = 1e-9;

    /// <summary>The mean of (p − o)²; NaN without a case.</summary>
    public static double Brier(ReadOnlySpan<double> probabilities, ReadOnlySpan<double> outcomes) =>
        probabilities.IsEmpty
            ? double.NaN
            : Math.Pow(TensorPrimitives.Distance(probabilities, outcomes), 2) / probabilities.Length;

    /// <summary>The area under the ROC curve: the chance that an occurrence had a higher probability than a non-occurrence, ties counting half. NaN unless there are both.</summary>
    public static double RocArea(ReadOnlySpan<double> probabilities, ReadOnlySpan<double> outcomes)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(outcomes.Length, probabilities.Length, nameof(outcomes));
        double[] ascending = [.. probabilities],
            occurred = [.. outcomes];
        Array.Sort(ascending, occurred);
        double events = 0,
            others = 0,
            ordered = 0;
        for (int first = 0, next = 0; first < ascending.Length; first = next)
        {
            double tiedEvents = occurred[next++];
            while (next < ascending.Length && ascending[next] - ascending[first] <= Rounding)
            {
                tiedEvents += occurred[next++];
            }
            double tiedOthers = next - first - tiedEvents;
            ordered += tiedEvents * (others + tiedOthers / 2);
            (events, others) = (events + tiedEvents, others + tiedOthers);
        }
        return ordered / (events * others);
    }

    /// <summary>Puts each case in the nearest of some bins whose centres run evenly from 0 to 1.</summary>
    /// <param name="frequencies">Receives how often the event occurred in each bin; NaN for an empty one.</param>
    /// <param name="shares">Receives the share of the cases in each bin.</param>
    public static void Reliability(
        ReadOnlySpan<double> probabilities,
        ReadOnlySpan<double> outcomes,
        Span<double> frequencies,
        Span<double> shares
    )
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(outcomes.Length, probabilities.Length, nameof(outcomes));
        frequencies.Clear();
        shares.Clear();
        for (int i = 0; i < probabilities.Length; i++)
        {
            int bin = (int)(probabilities[i] * (shares.Length - 1) + 0.5 + Rounding);
            frequencies[bin] += outcomes[i];
            shares[bin]++;
        }
        TensorPrimitives.Divide<double>(frequencies, shares, frequencies);
        TensorPrimitives.Divide(shares, probabilities.Length, shares);
    }
}

using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Verification;

/// <summary>Forecasts of ordered categories. Ascending bounds part them, and a value on a bound belongs below it.</summary>
public static class Categories
{
    /// <summary>The bounds that leave below and above normal what is strictly beyond a sample's terciles; NaN where those coincide.</summary>
    /// <param name="sample">NaN is passed over. It is overwritten.</param>
    public static (double Lower, double Upper) TercileBounds(Span<double> sample)
    {
        int present = 0;
        foreach (double value in sample)
        {
            sample[present] = value;
            present += double.IsNaN(value) ? 0 : 1;
        }
        double lower = Selection.Quantile(sample[..present], 1.0 / 3),
            upper = Selection.Quantile(sample[..present], 2.0 / 3);
        return upper - lower > 1e-13 * Math.Abs(upper) ? (Math.BitDecrement(lower), upper) : (double.NaN, double.NaN);
    }

    /// <summary>The share of the members in each category, passing over NaN; NaN if none is left or a bound is NaN. An observation is an ensemble of one.</summary>
    public static void Shares(ReadOnlySpan<double> members, ReadOnlySpan<double> bounds, Span<double> shares)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(shares.Length, bounds.Length + 1, nameof(shares));
        int before = 0;
        for (int category = 0; category < shares.Length; category++)
        {
            double bound = category < bounds.Length ? bounds[category] : double.PositiveInfinity;
            int upTo = 0;
            foreach (double member in members)
            {
                upTo += member <= bound ? 1 : 0;
            }
            (shares[category], before) = (upTo - before, upTo);
        }
        double present = bounds.Contains(double.NaN) ? double.NaN : before;
        foreach (ref double share in shares)
        {
            share /= present;
        }
    }

    /// <summary>The mean ranked probability score, Σₖ(Fₖ − Oₖ)² over the cumulative probabilities (Epstein 1969), and its skill against the observed frequencies.</summary>
    /// <param name="probabilities">[case, category].</param>
    /// <param name="outcomes">[case, category]: 1 for the category observed, and otherwise 0.</param>
    /// <returns>NaN without a case; the skill is also NaN where one category was always observed.</returns>
    public static (double Rps, double Rpss) RankedScore(
        ReadOnlySpan<double> probabilities,
        ReadOnlySpan<double> outcomes,
        int categories
    )
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(outcomes.Length, probabilities.Length, nameof(outcomes));
        int cases = probabilities.Length / categories;
        double[] occurred = new double[categories - 1];
        double squares = 0;
        for (int first = 0; first < probabilities.Length; first += categories)
        {
            double forecast = 0,
                observed = 0;
            for (int category = 0; category < occurred.Length; category++)
            {
                forecast += probabilities[first + category];
                observed += outcomes[first + category];
                squares += (forecast - observed) * (forecast - observed);
                occurred[category] += observed;
            }
        }
        double climate = occurred.Sum(count => count * (cases - count)) / cases;
        return (squares / cases, climate > 0 ? 1 - squares / climate : double.NaN);
    }
}

using MathNet.Numerics;

namespace Weighvane.Algorithms.Comparison;

/// <summary>Wilcoxon's signed-rank test that values are symmetric about 0.</summary>
public static class SignedRank
{
    private const int MostExact = 50;

    /// <summary>For each n, the chance that the positive values' ranks add up to at most each total.</summary>
    private static readonly double[][] Exact = Tabulate();

    /// <summary>The two-sided p-value: exact for up to 50 values without ties, and otherwise from the normal law with the variance corrected for ties.</summary>
    /// <remarks>NaNs and zeros are left out. Nothing but zeros gives 1, and nothing at all gives NaN.</remarks>
    public static double TwoSided(ReadOnlySpan<double> values)
    {
        // A size's bits sort as the size does, so the sign can ride along in the lowest place.
        Span<ulong> keys = values.Length <= 512 ? stackalloc ulong[values.Length] : new ulong[values.Length];
        int n = 0;
        foreach (double value in values)
        {
            keys[n] = ulong.RotateLeft(BitConverter.DoubleToUInt64Bits(value), 1);
            n += Math.Abs(value) > 0 ? 1 : 0;
        }
        if (n == 0)
        {
            return values.Contains(0) ? 1 : double.NaN;
        }
        keys[..n].Sort();
        var (negative, ties) = Rank(keys[..n]);
        double total = n * (n + 1.0) / 2,
            smaller = Math.Min(negative, total - negative);
        return n <= MostExact && ties == 0
            ? Math.Min(1, 2 * Exact[n][(int)smaller])
            : SpecialFunctions.Erfc((total / 2 - smaller) / Math.Sqrt(2 * (total * (2.0 * n + 1) / 12 - ties / 48)));
    }

    /// <returns>The sum of the negative values' ranks, and Σ(t³ − t) over the groups of t equal sizes.</returns>
    private static (double Negative, double Ties) Rank(ReadOnlySpan<ulong> sorted)
    {
        double sum = 0,
            ties = 0;
        for (int first = 0, next; first < sorted.Length; first = next)
        {
            int negatives = 0;
            for (next = first; next < sorted.Length && sorted[next] >> 1 == sorted[first] >> 1; next++)
            {
                negatives += (int)(sorted[next] & 1);
            }
            double size = next - first;
            sum += negatives * (first + next + 1.0) / 2;
            ties += size * size * size - size;
        }
        return (sum, ties);
    }

    private static double[][] Tabulate()
    {
        double[][] table = new double[MostExact + 1][];
        table[0] = [1];
        for (int n = 1; n <= MostExact; n++)
        {
            double[] fewer = table[n - 1];
            double AtMost(int total) => total < 0 ? 0 : fewer[Math.Min(total, fewer.Length - 1)];
            table[n] =
            [
                .. Enumerable.Range(0, fewer.Length + n).Select(total => (AtMost(total) + AtMost(total - n)) / 2),
            ];
        }
        return table;
    }
}

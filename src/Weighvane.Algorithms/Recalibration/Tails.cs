namespace Weighvane.Algorithms.Recalibration;

/// <summary>Quantiles near the ends of a sample, without sorting all of it.</summary>
internal static class Tails
{
    /// <summary>The type 7 quantiles at <paramref name="tail"/> and 1 − <paramref name="tail"/>; NaN for an empty sample.</summary>
    public static (double Low, double High) Quantiles(ReadOnlySpan<double> values, double tail) =>
        values.IsEmpty ? (double.NaN, double.NaN) : (Lower(values, tail, 1), -Lower(values, tail, -1));

    private static double Lower(ReadOnlySpan<double> values, double level, double sign)
    {
        double position = level * (values.Length - 1);
        int below = (int)position, kept = Math.Min(below + 2, values.Length);
        Span<double> lowest = kept <= 256 ? stackalloc double[kept] : new double[kept];
        lowest.Fill(double.PositiveInfinity);
        foreach (double given in values)
        {
            double value = sign * given;
            if (value < lowest[^1])
            {
                int place = kept - 1;
                for (; place > 0 && lowest[place - 1] > value; place--)
                {
                    lowest[place] = lowest[place - 1];
                }
                lowest[place] = value;
            }
        }
        return lowest[below] + (position - below) * (lowest[^1] - lowest[below]);
    }
}

namespace Weighvane.Algorithms.Verification;

/// <summary>Control of the false discovery rate among many tests, such as those of a map.</summary>
public static class FalseDiscovery
{
    /// <summary>Turns p-values into Benjamini and Hochberg's (1995) adjusted ones: the least p·N/rank among those no smaller. NaN stays, and is not counted in N.</summary>
    public static void Adjust(Span<double> values)
    {
        double[] ascending = [.. values];
        int[] places = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(ascending, places);

        // NaN sorts first.
        int missing = ascending.Count(double.IsNaN);
        double least = 1;
        for (int i = values.Length - 1; i >= missing; i--)
        {
            values[places[i]] = least = Math.Min(least, ascending[i] * (values.Length - missing) / (i - missing + 1));
        }
    }
}

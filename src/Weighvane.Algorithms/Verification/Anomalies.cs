using System.Numerics.Tensors;

namespace Weighvane.Algorithms.Verification;

/// <summary>One series less its mean, over chosen starts.</summary>
internal static class Anomalies
{
    // Means over members, leads or cells leave a constant series with noise of about this relative size.
    private const double Rounding = 1e-13;

    /// <summary>The starts at which none of the series is NaN.</summary>
    public static List<int> Shared(ReadOnlySpan<double> first, ReadOnlySpan<double> second, ReadOnlySpan<double> third)
    {
        if (first.Length != second.Length || first.Length != third.Length)
        {
            throw new ArgumentException("Every series needs a value, or NaN, for every start.");
        }
        var starts = new List<int>(first.Length);
        for (int start = 0; start < first.Length; start++)
        {
            if (!double.IsNaN(first[start] + second[start] + third[start]))
            {
                starts.Add(start);
            }
        }
        return starts;
    }

    /// <summary>Exactly 0 throughout where the series is constant but for rounding.</summary>
    public static double[] Of(ReadOnlySpan<double> series, List<int> starts)
    {
        double[] values = new double[starts.Count];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = series[starts[i]];
        }
        if (
            values.Length == 0
            || TensorPrimitives.Max<double>(values) - TensorPrimitives.Min<double>(values)
                <= Rounding * Math.Abs(values[0])
        )
        {
            Array.Clear(values);
            return values;
        }
        TensorPrimitives.Subtract(values, TensorPrimitives.Average<double>(values), values);
        return values;
    }
}

namespace Weighvane.Algorithms.Kernels;

/// <summary>Statistics of a small sample, such as one ensemble.</summary>
public static class Sample
{
    /// <summary>Copies every <paramref name="stride"/>-th value that is not NaN into <paramref name="buffer"/>, ascending.</summary>
    /// <returns>The filled part of the buffer.</returns>
    public static Span<double> Sorted(ReadOnlySpan<double> values, int count, int stride, Span<double> buffer)
    {
        int present = 0;
        for (int i = 0; i < count; i++)
        {
            double value = values[i * stride];
            if (!double.IsNaN(value))
            {
                buffer[present++] = value;
            }
        }
        buffer[..present].Sort();
        return buffer[..present];
    }

    /// <summary>The quantile by linear interpolation (Hyndman and Fan's type 7); NaN for an empty sample.</summary>
    public static double Quantile(ReadOnlySpan<double> sorted, double level)
    {
        if (sorted.IsEmpty)
        {
            return double.NaN;
        }
        double position = level * (sorted.Length - 1);
        int below = (int)position;
        return below + 1 < sorted.Length ? sorted[below] + (position - below) * (sorted[below + 1] - sorted[below]) : sorted[^1];
    }
}

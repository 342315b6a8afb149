namespace Weighvane.Algorithms.Kernels;

/// <summary>Statistics of a small sample, such as one ensemble.</summary>
internal static class Sample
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
        return below + 1 < sorted.Length
            ? sorted[below] + (position - below) * (sorted[below + 1] - sorted[below])
            : sorted[^1];
    }

    /// <summary>An array of NaN.</summary>
    public static double[] Missing(int length)
    {
        double[] values = GC.AllocateUninitializedArray<double>(length);
        values.AsSpan().Fill(double.NaN);
        return values;
    }

    /// <summary>The mean of the finite values; NaN if there is none.</summary>
    public static double Mean(ReadOnlySpan<double> values)
    {
        double sum = 0,
            count = 0;
        foreach (double value in values)
        {
            (sum, count) = double.IsFinite(value) ? (sum + value, count + 1) : (sum, count);
        }
        return sum / count;
    }

    /// <summary>The mean and the unbiased variance of one value or more. Sums about the first keep their precision, and give equal values a variance of exactly 0.</summary>
    public static (double Mean, double Variance) Moments(ReadOnlySpan<double> values)
    {
        double sum = 0,
            squares = 0;
        foreach (double value in values)
        {
            double gap = value - values[0];
            sum += gap;
            squares += gap * gap;
        }
        return (
            values[0] + sum / values.Length,
            Math.Max(0, squares - sum * sum / values.Length) / (values.Length - 1)
        );
    }

    /// <summary>Σ a·b, added in a fixed order, so that the last bits cannot depend on the width of a vector or on alignment.</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }
        return sum;
    }
}

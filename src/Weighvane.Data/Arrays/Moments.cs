using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json.Serialization;

namespace Weighvane.Data.Arrays;

/// <summary>The count, mean and sum of squared deviations of the values that are not missing.</summary>
public readonly record struct Moments(long Count, double Mean, double Squares)
{
    [JsonIgnore]
    public double Deviation => Count > 1 ? Math.Sqrt(Squares / (Count - 1)) : 0;

    public static Moments Of(ReadOnlySpan<double> values)
    {
        int first = 0;
        while (first < values.Length && double.IsNaN(values[first]))
        {
            first++;
        }
        if (first == values.Length)
        {
            return default;
        }

        // Sums about one of the values keep their precision, and are exactly 0 for a constant.
        var pivot = Vector.Create(values[first]);
        Vector<double> counts = default;
        Vector<double> sums = default;
        Vector<double> squares = default;
        int whole = values.Length - values.Length % Vector<double>.Count;
        Span<double> tail = stackalloc double[Vector<double>.Count];
        tail.Fill(double.NaN);
        values[whole..].CopyTo(tail);
        for (int part = 0; part < 2; part++)
        {
            foreach (var block in MemoryMarshal.Cast<double, Vector<double>>(part == 0 ? values[..whole] : tail))
            {
                var present = ~Vector.IsNaN(block);
                var deviation = (block - pivot) & present;
                counts += Vector<double>.One & present;
                sums += deviation;
                squares += deviation * deviation;
            }
        }
        double count = Vector.Sum(counts);
        double sum = Vector.Sum(sums);
        return new Moments((long)count, pivot[0] + sum / count, Math.Max(0, Vector.Sum(squares) - sum * sum / count));
    }

    /// <summary>Whether the values may all be at or above a bound. Anomalies keep their variable's name, but have a mean of about 0.</summary>
    public bool MayLieAbove(double? lower) => lower is null || Mean - lower >= 0.1 * Deviation;

    public Moments Plus(Moments other) => Join(other, 1);

    /// <summary>Without values that were among these.</summary>
    public Moments Minus(Moments other) => Join(other, -1);

    private Moments Join(Moments other, int sign)
    {
        long count = Count + sign * other.Count;
        double gap = other.Mean - Mean;
        double share = (double)(sign * other.Count) / count;
        return count <= 0
            ? default
            : new Moments(
                count,
                Mean + gap * share,
                Math.Max(0, Squares + sign * other.Squares + gap * gap * Count * share)
            );
    }
}

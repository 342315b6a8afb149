using System.Numerics.Tensors;

namespace Weighvane.Algorithms.Comparison;

/// <summary>What the tests share about a series of losses.</summary>
internal static class Series
{
    private const double Rounding = 1e-12;

    /// <summary>The series less its mean; exactly 0 throughout if it is constant.</summary>
    public static double[] Centred(ReadOnlySpan<double> series)
    {
        double[] centred = new double[series.Length];
        TensorPrimitives.Subtract(series, series[0], centred);
        TensorPrimitives.Subtract(centred, TensorPrimitives.Average<double>(centred), centred);
        return centred;
    }

    /// <summary>The autocovariance at one lag, divided by the whole length.</summary>
    public static double Autocovariance(ReadOnlySpan<double> centred, int lag) =>
        lag < centred.Length ? TensorPrimitives.Dot(centred[lag..], centred[..^lag]) / centred.Length : 0;

    /// <summary>Whether two series differ by rounding at most, which a test would otherwise scale up into a finding.</summary>
    public static bool AreEqual(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        double tolerance = Rounding * TensorPrimitives.SumOfMagnitudes(first) / first.Length;
        for (int i = 0; i < first.Length; i++)
        {
            if (!(Math.Abs(first[i] - second[i]) <= tolerance + Rounding * Math.Abs(first[i])))
            {
                return false;
            }
        }
        return true;
    }
}

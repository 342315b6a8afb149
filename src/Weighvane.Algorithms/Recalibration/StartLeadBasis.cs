using System.Numerics;
using MathNet.Numerics;

namespace Weighvane.Algorithms.Recalibration;

/// <summary>Polynomials Σ (k₂ₗ + k₂ₗ₊₁·t)·τˡ in the lead τ and the start t, both scaled to [−1, 1]. Rows run [lead, start].</summary>
internal sealed class StartLeadBasis
{
    private readonly (double Slope, double Offset) startScale,
        leadScale;
    private readonly double[] starts,
        leads;

    public StartLeadBasis(ReadOnlySpan<double> starts, ReadOnlySpan<double> leads)
    {
        (startScale, this.starts) = Scale(starts);
        (leadScale, this.leads) = Scale(leads);
    }

    public int StartCount => starts.Length;

    /// <summary>The coefficients of a polynomial of this order.</summary>
    public static int Size(int order) => 2 * (order + 1);

    /// <summary>A polynomial at one lead, where it is Level + Trend·t. One without coefficients is 0.</summary>
    public static (Vector<double> Level, Vector<double> Trend) AtLead(
        ReadOnlySpan<Vector<double>> polynomial,
        double lead
    )
    {
        Vector<double> level = default,
            trend = default;
        for (int k = polynomial.Length - 2; k >= 0; k -= 2)
        {
            (level, trend) = (level * lead + polynomial[k], trend * lead + polynomial[k + 1]);
        }
        return (level, trend);
    }

    public double Start(int row) => starts[row % starts.Length];

    public double Lead(int row) => leads[row / starts.Length];

    /// <summary>The order asked for, or the highest that the leads determine.</summary>
    public int Lower(int order)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        return Math.Min(order, leads.Distinct().Count() - 1);
    }

    public void Check(Hindcasts hindcasts) =>
        ArgumentOutOfRangeException.ThrowIfNotEqual(hindcasts.Rows, leads.Length * starts.Length, nameof(hindcasts));

    public Vector<double> Value(ReadOnlySpan<Vector<double>> polynomial, int row)
    {
        var (level, trend) = AtLead(polynomial, Lead(row));
        return level + trend * Start(row);
    }

    /// <summary>The same polynomial in the start and lead as they were given.</summary>
    public Vector<double>[] Unscale(ReadOnlySpan<Vector<double>> polynomial)
    {
        var unscaled = new Vector<double>[polynomial.Length];
        for (int power = 0; power < polynomial.Length / 2; power++)
        {
            Vector<double> level = polynomial[2 * power] + polynomial[2 * power + 1] * startScale.Offset,
                trend = polynomial[2 * power + 1] * startScale.Slope;
            for (int k = 0; k <= power; k++)
            {
                double share =
                    SpecialFunctions.Binomial(power, k)
                    * Math.Pow(leadScale.Slope, k)
                    * Math.Pow(leadScale.Offset, power - k);
                unscaled[2 * k] += level * share;
                unscaled[2 * k + 1] += trend * share;
            }
        }
        return unscaled;
    }

    private static ((double Slope, double Offset) Scale, double[] Scaled) Scale(ReadOnlySpan<double> values)
    {
        double[] given = values.ToArray();
        if (given.Length == 0 || !given.All(double.IsFinite))
        {
            throw new ArgumentException("There must be at least one start and one lead, all finite.", nameof(values));
        }
        double low = given.Min(),
            high = given.Max(),
            slope = high > low ? 2 / (high - low) : 0,
            offset = -slope * (low + high) / 2;
        return ((slope, offset), Array.ConvertAll(given, value => slope * value + offset));
    }
}

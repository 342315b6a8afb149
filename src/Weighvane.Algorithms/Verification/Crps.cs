using MathNet.Numerics;

namespace Weighvane.Algorithms.Verification;

/// <summary>The continuous ranked probability score. Lower is better; NaN propagates.</summary>
public static class Crps
{
    /// <summary>σ[z(2Φ(z) − 1) + 2φ(z) − 1/√π] with z = (y − μ)/σ, and |y − μ| at σ = 0 (Gneiting et al. 2005).</summary>
    public static double Gaussian(double mean, double sd, double observed)
    {
        if (sd == 0)
        {
            return Math.Abs(observed - mean);
        }
        double z = (observed - mean) / sd;
        return sd
            * (
                z * SpecialFunctions.Erf(z * Constants.Sqrt1Over2)
                + 2 * Constants.InvSqrt2Pi * Math.Exp(-z * z / 2)
                - Constants.InvSqrtPi
            );
    }

    /// <summary>mean|xᵢ − y| − ΣΣ|xᵢ − xⱼ|/(2m²), and Ferro's (2014) fair score, which divides by 2m(m − 1) and is NaN for one member.</summary>
    /// <param name="sorted">The members, ascending.</param>
    public static (double Plain, double Fair) Ensemble(ReadOnlySpan<double> sorted, double observed)
    {
        double m = sorted.Length,
            distance = 0,
            halfPairs = 0;
        for (int i = 0; i < sorted.Length; i++)
        {
            double error = sorted[i] - observed;
            distance += Math.Abs(error);
            halfPairs += (2 * i + 1 - m) * error;
        }
        return (distance / m - halfPairs / (m * m), m < 2 ? double.NaN : distance / m - halfPairs / (m * (m - 1)));
    }
}

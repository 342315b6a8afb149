using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Weighvane.Algorithms.Terciles;

/// <summary>Quantiles of the gamma distribution of scale 1, at levels from 0 to ⅔.</summary>
/// <remarks>A job needs hundreds for every cell. Here one or two sums of a short series give each, at any shape.</remarks>
internal readonly struct GammaQuantile(double shape)
{
    /// <summary>From this shape on, the expansion alone is right to 13 digits.</summary>
    private const double NearlyNormal = 1000;

    private readonly double logFactorial = SpecialFunctions.GammaLn(shape + 1);

    public double At(double level)
    {
        if (level <= 0)
        {
            return 0;
        }
        double expansion = shape < 1 ? 0 : CornishFisher(Normal.InvCDF(0, 1, level));
        if (shape >= NearlyNormal)
        {
            return expansion;
        }

        // With t = ln x, ln P = shape·t − x − ln Γ(shape + 1) + ln S(x). That is concave in t, so Newton's steps cannot fail, and its first term gives a lower bound.
        double target = Math.Log(level) + logFactorial,
            t = target / shape,
            step = 1;
        t = expansion > 0 && expansion < shape + Math.Sqrt(shape) ? Math.Max(t, Math.Log(expansion)) : t;
        for (int steps = 0; steps < 100 && Math.Abs(step) > 1e-5; steps++)
        {
            double x = Math.Exp(t),
                series = Series(x),
                slope = shape / series;
            step = (target - shape * t + x - Math.Log(series)) / slope;
            double halley = step * (shape - x - slope) / 2;
            t += Math.Abs(halley) < 0.5 ? step / (1 + halley) : step;
        }
        return Math.Exp(t);
    }

    /// <summary>S(x) = Σ xᵏ/((shape + 1)…(shape + k)).</summary>
    private double Series(double x)
    {
        double sum = 1;
        for (double term = 1, divisor = shape + 1; term > 1e-17 * sum; divisor++)
        {
            sum += term *= x / divisor;
        }
        return sum;
    }

    private double CornishFisher(double z)
    {
        double root = Math.Sqrt(shape),
            z2 = z * z;
        double tail =
            (z * ((9 * z2 + 256) * z2 - 433) / 38880 + (((12 * z2 - 243) * z2 - 923) * z2 + 1472) / (204120 * root))
            / root;
        return shape
            + z * root
            + (z2 - 1) / 3
            + (z * (z2 - 7) / 36 + (tail - ((3 * z2 + 7) * z2 - 16) / 810) / root) / root;
    }
}

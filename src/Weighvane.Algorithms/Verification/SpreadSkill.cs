using System.Numerics.Tensors;

namespace Weighvane.Algorithms.Verification;

/// <summary>Goddard et al.'s (2013) three CRPS skill scores, for Gaussians about Ĥ = (s_O/s_H)·r·H in anomalies. Ĥ is fitted on the starts that score it, so they are optimistic.</summary>
/// <param name="Spread">With the mean ensemble variance, against N(0, s_O²).</param>
/// <param name="Error">With the variance Σ(Ĥ − O)²/(n − 2), against N(0, s_O²).</param>
/// <param name="SpreadVsError">The first against the second: near 0 where the spread is honest, and negative otherwise.</param>
public readonly record struct SpreadSkill(double Spread, double Error, double SpreadVsError)
{
    private const double Perfect = 1e-12;

    /// <summary>Scores the starts at which neither series is NaN. All three are NaN where <see cref="Skill"/> is.</summary>
    /// <param name="variance">The mean ensemble variance; NaN where there is no ensemble, which leaves only <see cref="Error"/>.</param>
    public static SpreadSkill Of(ReadOnlySpan<double> mean, double variance, ReadOnlySpan<double> observed)
    {
        var starts = Anomalies.Shared(mean, observed, observed);
        double[] h = Anomalies.Of(mean, starts),
            o = Anomalies.Of(observed, starts);
        double squaresH = TensorPrimitives.SumOfSquares<double>(h),
            squaresO = TensorPrimitives.SumOfSquares<double>(o);
        if (h.Length < Skill.FewestPairs || squaresH == 0 || squaresO == 0)
        {
            return new SpreadSkill(double.NaN, double.NaN, double.NaN);
        }
        TensorPrimitives.Multiply(h, TensorPrimitives.Dot<double>(h, o) / squaresH, h);
        double spreadSd = Math.Sqrt(variance),
            errorSd = TensorPrimitives.Distance<double>(h, o) / Math.Sqrt(h.Length - 2),
            climateSd = Math.Sqrt(squaresO / (h.Length - 1));
        double spread = 0,
            error = 0,
            climate = 0;
        for (int i = 0; i < h.Length; i++)
        {
            spread += Crps.Gaussian(h[i], spreadSd, o[i]);
            error += Crps.Gaussian(h[i], errorSd, o[i]);
            climate += Crps.Gaussian(0, climateSd, o[i]);
        }
        return new SpreadSkill(
            1 - spread / climate,
            1 - error / climate,
            error > Perfect * climate ? 1 - spread / error : double.NaN
        );
    }
}

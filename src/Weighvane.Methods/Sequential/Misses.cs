using Weighvane.Algorithms.Sequential;

namespace Weighvane.Methods.Sequential;

/// <summary>Scores on the sizes of a forecast's errors, or on its spreads, at the scored starts. NaN marks a start that drops out.</summary>
internal static class Misses
{
    /// <summary>Skill this small is rounding, as between two ways of writing the same mean.</summary>
    private const double Rounding = 1e-12;

    /// <summary>|p − y| from the first scored start on, for every <paramref name="stride"/>-th forecast.</summary>
    public static double[] Errors(ReadOnlySpan<double> forecast, ReadOnlySpan<double> observed, int firstScored, int stride = 1)
    {
        double[] errors = new double[observed.Length - firstScored];
        for (int start = firstScored; start < observed.Length; start++)
        {
            errors[start - firstScored] = Math.Abs(forecast[start * stride] - observed[start]);
        }
        return errors;
    }

    /// <summary>The spreads from the first scored start on, where there is an observation.</summary>
    public static double[] Spreads(ReadOnlySpan<double> spread, ReadOnlySpan<double> observed, int firstScored)
    {
        double[] spreads = spread[firstScored..].ToArray();
        for (int i = 0; i < spreads.Length; i++)
        {
            spreads[i] = double.IsNaN(observed[firstScored + i]) ? double.NaN : spreads[i];
        }
        return spreads;
    }

    public static double RootMeanSquare(double[] sizes)
    {
        double sum = 0, count = 0;
        foreach (double size in sizes)
        {
            (sum, count) = double.IsNaN(size) ? (sum, count) : (sum + size * size, count + 1);
        }
        return Math.Sqrt(sum / count);
    }

    /// <summary>The skill of the root mean squares over the starts that both have, and the p-value of the start-by-start skill.</summary>
    public static (double Skill, double P) Against(double[] own, double[] reference)
    {
        double[] steps = new double[own.Length];
        double ownSquares = 0, referenceSquares = 0;
        for (int i = 0; i < own.Length; i++)
        {
            steps[i] = Skill(own[i], reference[i]);
            if (!double.IsNaN(steps[i]))
            {
                ownSquares += own[i] * own[i];
                referenceSquares += reference[i] * reference[i];
            }
        }
        double p = SignedRank.TwoSided(steps);
        return (double.IsNaN(p) ? p : Skill(Math.Sqrt(ownSquares), Math.Sqrt(referenceSquares)), p);
    }

    private static double Skill(double own, double reference) =>
        Math.Abs(reference - own) <= Rounding * (reference + own) ? 0 : 2 * (reference - own) / (reference + own);
}

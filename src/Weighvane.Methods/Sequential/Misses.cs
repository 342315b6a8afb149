using Weighvane.Algorithms.Comparison;
using Weighvane.Algorithms.Sequential;

namespace Weighvane.Methods.Sequential;

/// <summary>The sizes of one forecast's errors, or its spreads, at the scored starts, and the scores on them. NaN marks a start that drops out. It is filled afresh for each cell.</summary>
internal sealed class Misses(LearningSchedule schedule)
{
    /// <summary>Skill this small is rounding, as between two ways of writing the same mean.</summary>
    private const double Rounding = 1e-12;

    private readonly int first = schedule.FirstScored;
    private readonly double[] sizes = new double[schedule.Steps - schedule.FirstScored],
        skills = new double[schedule.Steps - schedule.FirstScored];

    /// <summary>Takes |p − y|, for every <paramref name="stride"/>-th forecast.</summary>
    public Misses Errors(ReadOnlySpan<double> forecast, ReadOnlySpan<double> observed, int stride = 1)
    {
        for (int i = 0; i < sizes.Length; i++)
        {
            sizes[i] = Math.Abs(forecast[(first + i) * stride] - observed[first + i]);
        }
        return this;
    }

    /// <summary>Takes the spreads, where there is an observation.</summary>
    public Misses Spreads(ReadOnlySpan<double> spread, ReadOnlySpan<double> observed)
    {
        for (int i = 0; i < sizes.Length; i++)
        {
            sizes[i] = double.IsNaN(observed[first + i]) ? double.NaN : spread[first + i];
        }
        return this;
    }

    public double RootMeanSquare()
    {
        double sum = 0;
        int count = 0;
        foreach (double size in sizes)
        {
            if (!double.IsNaN(size))
            {
                sum += size * size;
                count++;
            }
        }
        return Math.Sqrt(sum / count);
    }

    /// <summary>The skill of the root mean squares over the starts that both have, and the p-value of the start-by-start skill.</summary>
    public (double Skill, double P) Against(Misses reference)
    {
        double ownSquares = 0,
            referenceSquares = 0;
        for (int i = 0; i < sizes.Length; i++)
        {
            double own = sizes[i],
                theirs = reference.sizes[i];
            skills[i] = Skill(own, theirs);
            if (!double.IsNaN(skills[i]))
            {
                ownSquares += own * own;
                referenceSquares += theirs * theirs;
            }
        }
        double p = SignedRank.TwoSided(skills);
        return (double.IsNaN(p) ? p : Skill(Math.Sqrt(ownSquares), Math.Sqrt(referenceSquares)), p);
    }

    private static double Skill(double own, double reference) =>
        Math.Abs(reference - own) <= Rounding * (reference + own) ? 0 : 2 * (reference - own) / (reference + own);
}

using System.Numerics;

namespace Weighvane.Algorithms.Verification;

/// <summary>The mean squared skill score against climatology and its two parts (Murphy 1988; Goddard et al. 2013), on anomalies from each side's own mean.</summary>
/// <param name="Correlation">Pearson's r.</param>
/// <param name="ConditionalBias">r − s_H/s_O: negative where the forecast varies more than its correlation warrants.</param>
/// <param name="Msss">r² − (r − s_H/s_O)².</param>
public readonly record struct Skill(double Correlation, double ConditionalBias, double Msss)
{
    // Two points always lie on a line.
    internal const int FewestPairs = 3;

    /// <summary>Scores the starts at which neither series is NaN. All three are NaN if there are fewer than three, or either side is constant.</summary>
    public static Skill Of(ReadOnlySpan<double> forecast, ReadOnlySpan<double> observed)
    {
        var scores = Over(Anomalies.Shared(forecast, observed, observed), forecast, observed);
        return new Skill(scores.Correlation[0], scores.ConditionalBias[0], scores.Msss[0]);
    }

    internal static SkillLanes Over(List<int> starts, ReadOnlySpan<double> forecast, ReadOnlySpan<double> observed)
    {
        double[] h = Anomalies.Of(forecast, starts),
            o = Anomalies.Of(observed, starts);
        PairSums sums = default;
        for (int i = 0; i < h.Length; i++)
        {
            sums.Add(Vector.Create(h[i]), Vector.Create(o[i]));
        }
        return sums.Scores();
    }
}

/// <summary>What a forecast H gains over a reference P, such as an uninitialised run (Goddard et al. 2013). Positive is better.</summary>
/// <param name="Msss">(msss_H − msss_P)/(1 − msss_P); NaN where P is perfect.</param>
/// <param name="Correlation">r_H − r_P.</param>
/// <param name="ConditionalBias">The size of P's conditional bias less the size of H's.</param>
public readonly record struct SkillGain(double Msss, double Correlation, double ConditionalBias)
{
    /// <summary>Scores both on the starts at which none of the three series is NaN. All are NaN where either <see cref="Skill"/> is.</summary>
    public static SkillGain Of(
        ReadOnlySpan<double> forecast,
        ReadOnlySpan<double> reference,
        ReadOnlySpan<double> observed
    )
    {
        var starts = Anomalies.Shared(forecast, reference, observed);
        var (msss, correlation, bias) = Skill
            .Over(starts, forecast, observed)
            .Over(Skill.Over(starts, reference, observed));
        return new SkillGain(msss[0], correlation[0], bias[0]);
    }
}

namespace Weighvane.Algorithms.Sequential;

/// <summary>How weights are learnt. Below, p is the forecast, x an expert, ℓ the loss, g its slope at p, r = g·(p − x), π the prior and d = 1 − forget.</summary>
public enum LearningRule
{
    /// <summary>Exponentially weighted average: R ← dR + ℓ(p) − ℓ(x); weights ∝ π·exp(ηR).</summary>
    Ewa,

    /// <summary>Exponentiated gradient (Kivinen and Warmuth 1997): R ← dR + r; weights ∝ π·exp(ηR).</summary>
    Ega,

    /// <summary>Bernstein online aggregation (Wintenberger 2017), with a rate of its own for each expert.</summary>
    Boa,

    /// <summary>Polynomial weights with a rate for each expert (Gaillard et al. 2014).</summary>
    MlPoly,

    /// <summary>Fixed share (Herbster and Warmuth 1998) at one switching rate, or Learn-α (Monteleoni and Jaakkola 2003) over several.</summary>
    Switching,

    /// <summary>Online ridge regression towards the prior. Its weights can be negative.</summary>
    Ridge,

    /// <summary>Least squares on anomalies, fitted once on the learning period. Its weights can be negative.</summary>
    Regression,

    /// <summary>The plain mean of the experts.</summary>
    Equal,
}

/// <summary>A rule with its parameters. A rule ignores those that it does not use.</summary>
public sealed record LearnerSettings(LearningRule Rule)
{
    public PointLoss Loss { get; init; }

    /// <summary>The starting weights: positive, and summing to 1. Null makes them equal.</summary>
    public IReadOnlyList<double>? Priors { get; init; }

    /// <summary>The rate η. If null it is 1 for <see cref="LearningRule.Switching"/>; EWA and EGA search for it in each series' learning period.</summary>
    public double? Eta { get; init; }

    /// <summary>The share of the past that EWA, EGA, BOA and ML-Poly forget at each observation.</summary>
    public double Forget { get; init; }

    /// <summary>The share of their weight that EWA, EGA, BOA and ML-Poly spread equally over the experts.</summary>
    public double FixedShare { get; init; }

    /// <summary>The switching rates of <see cref="LearningRule.Switching"/>.</summary>
    public IReadOnlyList<double> Alphas { get; init; } = [0.01];

    /// <summary>How strongly <see cref="LearningRule.Ridge"/> holds to the priors; above 0.</summary>
    public double Lambda { get; init; } = 1;

    /// <summary>Learn-α's rates for n steps of learning: sin²((j − ½)π/(2J)) for j = 1…J, with J = ⌈(π/2)√n⌉.</summary>
    public static IReadOnlyList<double> AlphasFor(int steps)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(steps);
        int count = (int)Math.Ceiling(Math.PI / 2 * Math.Sqrt(steps));
        return [.. Enumerable.Range(0, count).Select(j => Math.Pow(double.SinPi((j + 0.5) / (2 * count)), 2))];
    }

    internal double[] PriorsFor(int experts) =>
        Priors is null ? [.. Enumerable.Repeat(1.0 / experts, experts)]
        : Priors.Count == experts ? [.. Priors] : throw new ArgumentException($"There are {Priors.Count} priors for {experts} experts.");
}

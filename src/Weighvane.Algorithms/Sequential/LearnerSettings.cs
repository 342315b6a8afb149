namespace Weighvane.Algorithms.Sequential;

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
        : Priors.Count == experts ? [.. Priors]
        : throw new ArgumentException($"There are {Priors.Count} priors for {experts} experts.");
}

namespace Weighvane.Algorithms.Sequential;

/// <summary>A rule with its parameters. A rule ignores those that it does not use.</summary>
public sealed record LearnerSettings(LearningRule Rule)
{
    /// <summary>How far from 1 the priors may add up, which allows for thirds written to six places.</summary>
    private const double PriorTolerance = 1e-5;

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

    internal double[] PriorsFor(int experts)
    {
        if (Priors is null)
        {
            return [.. Enumerable.Repeat(1.0 / experts, experts)];
        }

        Require(Priors.Count == experts, $"There are {Priors.Count} priors for {experts} experts.");
        return [.. Priors];
    }

    /// <summary>Refuses the parameters that the rule uses and that mean nothing.</summary>
    internal void Check(IEnumerable<ExpertSeries> series)
    {
        Require(Enum.IsDefined(Rule) && Enum.IsDefined(Loss), "The rule or the loss is not one of those defined.");
        Require(
            Priors is null || (Priors.All(prior => prior > 0) && Math.Abs(Priors.Sum() - 1) <= PriorTolerance),
            "The priors must be positive, and sum to 1."
        );
        Require(Eta is null or (>= 0 and < double.PositiveInfinity), "Eta must be finite, and not negative.");
        Require(IsShare(Forget) && IsShare(FixedShare), "Forget and FixedShare must be from 0 to 1.");
        Require(
            Rule != LearningRule.Switching || (Alphas.Count > 0 && Alphas.All(IsShare)),
            "There must be at least one switching rate, each from 0 to 1."
        );
        Require(
            Rule != LearningRule.Ridge || Lambda is > 0 and < double.PositiveInfinity,
            "Lambda must be finite, and above 0."
        );
        Require(
            Loss != PointLoss.Pinball || series.All(one => one.Level is > 0 and < 1),
            "The level of the pinball loss must lie strictly between 0 and 1."
        );
    }

    private static bool IsShare(double value) => value is >= 0 and <= 1;

    private static void Require(bool holds, string message)
    {
        if (!holds)
        {
            throw new ArgumentException(message);
        }
    }
}

using System.Numerics;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Sequential.Learners;

/// <summary>One setting of a <see cref="RegretLearner"/>. The rate may differ from lane to lane.</summary>
internal readonly record struct Tuning(Vector<double> Eta, double Forget, double Share);

/// <summary>The rules that score each expert from its discounted regret, and publish (1 − φ)·(its share of the scores) + φ/K.</summary>
internal abstract class RegretLearner : Learner
{
    private readonly Vector<double>[] largestMove;

    protected RegretLearner(Panel panel, PointLoss loss, double[] priors, Tuning[] tunings)
        : base(panel, loss, priors, tunings.Length)
    {
        (Tunings, Regret, largestMove) = (tunings, NewState(Settings * Experts), NewState(Settings));
        (Scores, Totals) = (new Vector<double>[Settings * Experts], new Vector<double>[Settings]);
    }

    /// <summary>For each setting, the most that any weight has moved in one step.</summary>
    public ReadOnlySpan<Vector<double>> LargestMove => largestMove;

    protected Tuning[] Tunings { get; }

    protected Vector<double>[] Regret { get; }

    /// <summary>The weights before they are normalised, [setting, expert].</summary>
    protected Vector<double>[] Scores { get; }

    /// <summary>The sum of each setting's scores.</summary>
    protected Vector<double>[] Totals { get; }

    public static RegretLearner For(LearningRule rule, Panel panel, PointLoss loss, double[] priors, Tuning[] tunings) => rule switch
    {
        LearningRule.Ewa or LearningRule.Ega => new ExponentialLearner(panel, loss, priors, tunings, gradient: rule == LearningRule.Ega),
        LearningRule.Boa => new BoaLearner(panel, loss, priors, tunings),
        LearningRule.MlPoly => new PolynomialLearner(panel, loss, priors, tunings),
        _ => throw new ArgumentOutOfRangeException(nameof(rule), rule, "Only EWA, EGA, BOA and ML-Poly learn from regret."),
    };

    /// <summary>Adds a step to the regrets, and fills <see cref="Scores"/> and <see cref="Totals"/>.</summary>
    protected abstract void Score(in Step step);

    protected sealed override void Update(in Step step)
    {
        Score(step);
        Publish();
    }

    private void Publish()
    {
        for (int setting = 0; setting < Settings; setting++)
        {
            double share = Tunings[setting].Share;
            Vector<double> scale = Vector.Create(1 - share) / Totals[setting], floor = Vector.Create(share / Experts), moved = largestMove[setting];
            Span<Vector<double>> weights = Weights(setting), scores = Of(Scores, setting)[..weights.Length];
            for (int k = 0; k < weights.Length; k++)
            {
                var weight = Lanes.Fma(scores[k], scale, floor);
                moved = Vector.MaxNative(moved, Vector.Abs(weight - weights[k]));
                weights[k] = weight;
            }
            largestMove[setting] = moved;
        }
    }
}

namespace Weighvane.Algorithms.Sequential.Learners;

/// <summary>Weights that never move.</summary>
internal sealed class FixedLearner(Panel panel, double[] weights) : Learner(panel, PointLoss.Square, weights, 1)
{
    protected override void Update(in Step step)
    {
        // There is nothing to learn.
    }
}

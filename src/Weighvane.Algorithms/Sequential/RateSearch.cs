using System.Numerics;
using Weighvane.Algorithms.Sequential.Learners;

namespace Weighvane.Algorithms.Sequential;

/// <summary>Finds the rate of EWA or EGA for each series of a panel, by the criterion of Strobach and Bel.</summary>
/// <remarks>
/// The criterion is the learning period's RMSE, doubled if any weight ever moves by more than 1/K in a step. With η = 2ᵏ/s, where s is the
/// experts' mean squared error, k is tried in whole steps, then in eighths and sixty-fourths about the best. Ties go to the smaller k.
/// </remarks>
internal static class RateSearch
{
    /// <summary>Rates tried side by side: enough to keep the processor busy, and few enough to stay in its nearest cache.</summary>
    private const int Together = 16;

    private static readonly double[][] Ladder = [Rungs(-20, 32, 1), Rungs(-8, 16, 8), Rungs(-8, 16, 64)];

    /// <returns>0 where the experts are perfect, and NaN where there is no pair to learn from.</returns>
    public static Vector<double> Find(Panel panel, LearnerSettings settings, double[] priors, int learnt)
    {
        var scale = panel.MeanLoss(PointLoss.Square, learnt);
        var best = Vector<double>.Zero;
        foreach (double[] offsets in Ladder)
        {
            Vector<double> centre = best, lowest = Vector.Create(double.PositiveInfinity);
            foreach (double[] group in offsets.Chunk(Together))
            {
                Tuning[] tunings = [.. group.Select(offset => new Tuning(Rate(centre + Vector.Create(offset), scale), settings.Forget, settings.FixedShare))];
                var criteria = Criteria(RegretLearner.For(settings.Rule, panel, settings.Loss, priors, tunings), panel, learnt);
                for (int i = 0; i < group.Length; i++)
                {
                    var better = Vector.LessThan<double>(criteria[i], lowest);
                    lowest = Vector.ConditionalSelect(better, criteria[i], lowest);
                    best = Vector.ConditionalSelect(better, centre + Vector.Create(group[i]), best);
                }
            }
        }
        return Rate(best, scale);
    }

    private static double[] Rungs(int first, int count, double perUnit) => [.. Enumerable.Range(first, count).Select(rung => rung / perUnit)];

    private static Vector<double> Rate(Vector<double> exponent, Vector<double> scale)
    {
        Span<double> rates = stackalloc double[Vector<double>.Count];
        for (int lane = 0; lane < rates.Length; lane++)
        {
            rates[lane] = scale[lane] == 0 ? 0 : double.Exp2(exponent[lane]) / scale[lane];
        }
        return new Vector<double>(rates);
    }

    /// <summary>Each setting's criterion, but for a factor that they share.</summary>
    private static Vector<double>[] Criteria(RegretLearner learner, Panel panel, int learnt)
    {
        var squares = new Vector<double>[learner.Settings];
        for (int t = 0; t < learnt; t++)
        {
            learner.LearnUpTo(t + 1);
            var step = panel[t];
            var forecasts = learner.Forecasts;
            for (int setting = 0; setting < squares.Length; setting++)
            {
                var error = (forecasts[setting] - step.Observed) & step.Learns;
                squares[setting] += error * error;
            }
        }
        for (int setting = 0; setting < squares.Length; setting++)
        {
            var root = Vector.SquareRoot(squares[setting]);
            squares[setting] = root + (root & Vector.GreaterThan<double>(learner.LargestMove[setting] * panel.Experts, Vector<double>.One));
        }
        return squares;
    }
}

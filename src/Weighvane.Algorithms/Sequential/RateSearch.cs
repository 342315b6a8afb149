using System.Numerics;
using System.Runtime.CompilerServices;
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

    private const int StepsBetweenChecks = 4;

    private static readonly double[][] Ladder = [Rungs(-20, 32, 1), Rungs(-8, 16, 8), Rungs(-8, 16, 64)];

    /// <returns>0 where the experts are perfect, and NaN where there is no pair to learn from.</returns>
    public static Vector<double> Find(Panel panel, LearnerSettings settings, double[] priors, int learnt)
    {
        var scale = panel.MeanLoss(PointLoss.Square, learnt);
        Vector<double> best = default,
            lowest = Vector.Create(double.PositiveInfinity);
        foreach (var (round, offsets) in Ladder.Index())
        {
            // A finer round need not try its centre again, nor its first rung, which the round before found worse unless that was its own first.
            var centre = best;
            bool atEdge = Vector.LessThanOrEqualAny(centre, Vector.Create(Ladder[0][0]));
            foreach (
                double[] group in offsets
                    .Where((offset, rung) => round == 0 || (offset != 0 && (rung > 0 || atEdge)))
                    .Chunk(Together)
            )
            {
                Tuning[] tunings =
                [
                    .. group.Select(offset => new Tuning(
                        Rate(centre + Vector.Create(offset), scale),
                        settings.Forget,
                        settings.FixedShare
                    )),
                ];
                using var learner = RegretLearner.For(settings.Rule, panel, settings.Loss, priors, tunings);
                var criteria = Criteria(learner, panel, learnt, lowest);
                foreach (var (criterion, offset) in criteria.Zip(group))
                {
                    var exponent = centre + Vector.Create(offset);
                    var better =
                        Vector.LessThan<double>(criterion, lowest)
                        | (Vector.Equals<double>(criterion, lowest) & Vector.LessThan<double>(exponent, best));
                    (lowest, best) = (
                        Vector.ConditionalSelect(better, criterion, lowest),
                        Vector.ConditionalSelect(better, exponent, best)
                    );
                }
            }
        }
        return Rate(best, scale);
    }

    private static double[] Rungs(int first, int count, double perUnit) =>
        [.. Enumerable.Range(first, count).Select(rung => rung / perUnit)];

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
    /// <param name="attained">A criterion that some rate has reached. A criterion only grows, so a rate that has passed it in every lane is given up.</param>
    private static Vector<double>[] Criteria(RegretLearner learner, Panel panel, int learnt, Vector<double> attained)
    {
        var squares = new Vector<double>[learner.Settings];
        learner.TracksMoves = true;
        for (int t = 0; t < learnt && learner.Settings > 0; t++)
        {
            learner.LearnUpTo(t + 1);
            AddSquares(learner.Forecasts, panel[t], squares);

            // The fastest rates, which come last, are the first to fail.
            while (
                t % StepsBetweenChecks == 0
                && learner.Settings > 0
                && Vector.GreaterThanAll(Criterion(learner.Settings - 1), attained)
            )
            {
                learner.Settings--;
            }
        }
        return [.. Enumerable.Range(0, squares.Length).Select(Criterion)];

        Vector<double> Criterion(int setting)
        {
            var root = Vector.SquareRoot(squares[setting]);
            return root
                + (root & Vector.GreaterThan<double>(learner.LargestMove[setting] * panel.Experts, Vector<double>.One));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddSquares(ReadOnlySpan<Vector<double>> forecasts, in Step step, Span<Vector<double>> squares)
    {
        Vector<double> observed = step.Observed,
            learns = step.Learns;
        for (int setting = 0; setting < forecasts.Length; setting++)
        {
            var error = (forecasts[setting] - observed) & learns;
            squares[setting] += error * error;
        }
    }
}

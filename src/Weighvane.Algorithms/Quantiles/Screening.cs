using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Sequential;

namespace Weighvane.Algorithms.Quantiles;

/// <summary>Tries a grid of settings in single precision, several times faster than exactly.</summary>
internal static class Screening
{
    /// <summary>Learners that run side by side: enough to keep the processor busy, and few enough to stay in its nearest cache.</summary>
    private const int Together = 4;

    public static bool Knows(LearningRule rule) => rule is LearningRule.Ega or LearningRule.Boa or LearningRule.MlPoly;

    /// <summary>Each setting's pinball loss, summed over the learning period and the levels.</summary>
    /// <param name="scale">The experts' mean absolute error; above 0.</param>
    public static double[] Losses(
        IReadOnlyList<ExpertSeries> levels,
        LearnerSettings[] grid,
        double scale,
        LearningSchedule schedule,
        CancellationToken cancellation
    )
    {
        var learners = grid.Chunk(Vector<float>.Count)
            .Select(settings => Learner(levels[0].Experts, settings, scale))
            .ToList();
        double[] losses = new double[grid.Length];
        ScreeningPanel? panel = null;
        foreach (var level in levels)
        {
            bool isShared =
                panel is not null
                && panel.Series.Forecasts.Equals(level.Forecasts)
                && panel.Series.Observed.Equals(level.Observed);
            panel = isShared ? panel! : new ScreeningPanel(level, schedule.Learnt, scale);
            foreach (var some in learners.Chunk(Together))
            {
                cancellation.ThrowIfCancellationRequested();
                Run(some, panel, (float)level.Level, schedule);
            }

            for (int setting = 0; setting < losses.Length; setting++)
            {
                losses[setting] += scale * learners[setting / Vector<float>.Count].Loss[setting % Vector<float>.Count];
            }
        }

        return losses;
    }

    private static ScreeningLearner Learner(int experts, LearnerSettings[] settings, double scale) =>
        settings[0].Rule switch
        {
            LearningRule.Ega => new ScreeningEga(experts, settings, scale),
            LearningRule.Boa => new ScreeningBoa(experts, settings),
            _ => new ScreeningPolynomial(experts, settings),
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Run(ScreeningLearner[] learners, ScreeningPanel panel, float level, LearningSchedule schedule)
    {
        Array.ForEach(learners, learner => learner.Reset());
        int learnt = 0;
        for (int step = 0; step < schedule.Learnt; step++)
        {
            // Learning a step begins by forecasting it, so where nothing waits one pass does both.
            bool isLearntAtOnce = schedule.Known(step) == step && schedule.Known(step + 1) == step + 1;
            for (int known = isLearntAtOnce ? step + 1 : schedule.Known(step); learnt < known; learnt++)
            {
                for (int i = 0; i < learners.Length && panel.Awake[learnt] > 0; i++)
                {
                    learners[i].Learn(panel, learnt, level, isIssued: learnt == step);
                }
            }

            for (int i = 0; i < learners.Length && !isLearntAtOnce && panel.Awake[step] > 0; i++)
            {
                learners[i].Issue(panel, step, level);
            }
        }
    }
}

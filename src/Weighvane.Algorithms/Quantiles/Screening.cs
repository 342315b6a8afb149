using System.Numerics;
using Weighvane.Algorithms.Sequential;

namespace Weighvane.Algorithms.Quantiles;

/// <summary>Tries a grid of settings in single precision, several times faster than exactly.</summary>
internal static class Screening
{
    /// <summary>The settings of one team.</summary>
    private static int PerTeam => ScreeningTeam.Size * Vector<float>.Count;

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
        var teams = grid.Chunk(PerTeam).Select(settings => Team(levels[0].Experts, settings, scale)).ToList();
        double[] losses = new double[grid.Length];
        ScreeningPanel? panel = null;
        foreach (var level in levels)
        {
            bool isShared =
                panel is not null
                && panel.Series.Forecasts.Equals(level.Forecasts)
                && panel.Series.Observed.Equals(level.Observed);
            panel = isShared ? panel! : new ScreeningPanel(level, schedule.Learnt, scale);
            foreach (var team in teams)
            {
                cancellation.ThrowIfCancellationRequested();
                team.Run(panel, (float)level.Level, schedule);
            }

            for (int setting = 0; setting < losses.Length; setting++)
            {
                var (learner, lane) = Math.DivRem(setting % PerTeam, Vector<float>.Count);
                losses[setting] += scale * teams[setting / PerTeam].Loss(learner)[lane];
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

    /// <summary>Spare learners repeat the last settings.</summary>
    private static ScreeningTeam Team(int experts, LearnerSettings[] settings, double scale)
    {
        var chunks = settings.Chunk(Vector<float>.Count).ToList();
        ScreeningLearner Member(int index) => Learner(experts, chunks[Math.Min(index, chunks.Count - 1)], scale);
        return new ScreeningTeam([.. Enumerable.Range(0, ScreeningTeam.Size).Select(Member)]);
    }
}

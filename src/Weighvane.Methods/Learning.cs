using Weighvane.Algorithms.Sequential;
using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods;

/// <summary>What the methods that learn weights online share.</summary>
internal static class Learning
{
    /// <summary>A forecast with a smaller share of the starts, such as a climatology that lacks some months, stays out of the significance tests instead of shortening them for all.</summary>
    public const double LeastShare = 0.8;

    private const long SmallHistory = 5_000_000;

    /// <summary>Checks the options that the methods have in common.</summary>
    public static void Check(int delay, double? eta, double? forget, double? fixedShare)
    {
        Require.Between(delay, 0, 10_000, "delay");
        Require.Between(eta, 0, 1e30, "eta");
        Require.Between(forget, 0, 1, "forget");
        Require.Between(fixedShare, 0, 1, "fixedShare");
    }

    /// <summary>For each lead, when each observation counts.</summary>
    public static LearningSchedule[] Schedules(Timeline timeline, DateOnly learnUntil, int delay) =>
        [
            .. Enumerable
                .Range(0, timeline.LeadCount)
                .Select(lead =>
                {
                    var (learnt, firstScored) = timeline.LearningPeriod(learnUntil, lead);
                    return new LearningSchedule(
                        [.. timeline.Known(lead, delay), Math.Max(0, timeline.Count - delay)],
                        learnt,
                        firstScored
                    );
                }),
        ];

    /// <summary>The starts of a lead's learning period that verify.</summary>
    public static int Pairs(Timeline timeline, LearningSchedule schedule, int lead) =>
        timeline.Verifying(lead).Count(start => start < schedule.Learnt);

    /// <summary>Refuses a learning period with no pair at any lead, if anything needs one.</summary>
    public static void RequirePairs(
        Timeline timeline,
        LearningSchedule[] schedules,
        DateOnly learnUntil,
        IReadOnlyList<string> needs
    )
    {
        if (
            needs.Count > 0
            && schedules.Select((schedule, lead) => Pairs(timeline, schedule, lead)).All(pairs => pairs == 0)
        )
        {
            throw Refuse.Unusable(
                $"No forecast had been observed by {learnUntil:yyyy-MM-dd}, the end of the learning period, which is needed for: {Words.List(needs)}. "
                    + $"The starts run from {timeline.Starts[0]} to {timeline.Starts[^1]}. Set options.learnUntil to a later day."
            );
        }
    }

    /// <summary>The warning for a learning period that takes every start, if it does.</summary>
    public static IEnumerable<string> NothingToScore(
        Timeline timeline,
        LearningSchedule[] schedules,
        DateOnly learnUntil
    ) =>
        schedules.Where((schedule, lead) => timeline.Verifying(lead).Any(start => start >= schedule.FirstScored)).Any()
            ? []
            :
            [
                $"No start after {learnUntil:yyyy-MM-dd} has an observation, so there are forecasts and weights but no scores. Set options.learnUntil earlier to get some.",
            ];

    /// <summary>The cells that have a forecast and an observation. The others are counted. A lead that nothing verifies yet shows no mask, and still gets its forecasts.</summary>
    public static int[] Unmasked(
        Timeline timeline,
        int lead,
        Cube observed,
        IEnumerable<Cube> forecasts,
        TileOutput output
    )
    {
        bool verifies = timeline.Verifying(lead).Length > 0;
        int[] cells =
        [
            .. Enumerable
                .Range(0, observed.Cells)
                .Where(cell =>
                    (!verifies || observed.HasValues(cell)) && forecasts.Any(forecast => forecast.HasValues(cell))
                ),
        ];
        output.Count(
            "Cells and leads with no observations or no forecasts, left missing",
            observed.Cells - cells.Length
        );
        return cells;
    }

    public static bool IsSmall(ResultSpec history, Study study) =>
        (double)history.Rows(study.Timeline.LeadCount) * study.Places.CellCount() <= SmallHistory;

    /// <summary>Writes one cell's weights, [start, expert], to a result ordered [expert, start, cell].</summary>
    public static void ScatterByExpert(double[] history, int experts, Span<double> rows, int cell)
    {
        int starts = history.Length / experts,
            width = rows.Length / history.Length;
        for (int i = 0; i < history.Length; i++)
        {
            rows[(i % experts * starts + i / experts) * width + cell] = history[i];
        }
    }
}

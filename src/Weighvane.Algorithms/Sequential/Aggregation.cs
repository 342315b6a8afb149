using System.Numerics;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Sequential;

/// <summary>Combines experts' forecasts with weights that are learnt as the observations come in.</summary>
public static class Aggregation
{
    /// <summary>Enough to use a few whole cache lines of each row of the maps.</summary>
    private const int PanelsTogether = 8;

    /// <summary>Replays each series in order, giving every step the weights learnt from what had been observed by then.</summary>
    /// <param name="series">Independent problems of one shape. They are learnt several at a time, which is faster and changes no result.</param>
    /// <param name="keepHistory">Whether to fill <see cref="Combination.History"/>.</param>
    /// <returns>One combination for each series.</returns>
    /// <exception cref="ArgumentException">The series differ in shape, or a setting is outside its range.</exception>
    public static IReadOnlyList<Combination> Run(
        IReadOnlyList<ExpertSeries> series,
        LearnerSettings settings,
        LearningSchedule schedule,
        bool keepHistory = false
    )
    {
        CheckShapes(series, schedule);
        settings.Check(series);
        if (settings.Rule == LearningRule.Regression)
        {
            return [.. series.Select(one => AnomalyRegression.Run(one, schedule, keepHistory))];
        }

        var combinations = new List<Combination>(series.Count);
        foreach (var lanes in series.Chunk(Vector<double>.Count))
        {
            using var panel = new Panel(lanes, schedule.Steps);
            using var replay = new Replay(panel, settings, schedule, keepHistory);
            combinations.AddRange(Enumerable.Range(0, lanes.Length).Select(replay.Of));
        }

        return combinations;
    }

    /// <summary>The same for some cells of a map, which spares turning the map into series and back.</summary>
    internal static CombinationMaps RunOnMaps(
        ExpertMaps maps,
        LearnerSettings settings,
        LearningSchedule schedule,
        bool keepHistory,
        CancellationToken cancellation
    )
    {
        var result = new CombinationMaps(schedule.Steps, maps.Experts.Count, maps.Width, keepHistory);
        if (settings.Rule == LearningRule.Regression)
        {
            foreach (int cell in maps.Cells)
            {
                cancellation.ThrowIfCancellationRequested();
                result.Set(cell, AnomalyRegression.Run(maps.SeriesOf(cell), schedule, keepHistory));
            }

            return result;
        }

        foreach (var group in CellLanes.Deal(maps.Cells, maps.Width).Chunk(PanelsTogether))
        {
            foreach (var (panel, lanes) in Panel.Of(maps, group).Zip(group))
            {
                cancellation.ThrowIfCancellationRequested();
                using (panel)
                {
                    using var replay = new Replay(panel, settings, schedule, keepHistory);
                    replay.CopyTo(result, lanes);
                }
            }
        }

        return result;
    }

    internal static void CheckShapes(IReadOnlyList<ExpertSeries> series, LearningSchedule schedule)
    {
        if (series.Any(one => one.Steps != schedule.Steps || one.Experts != series[0].Experts))
        {
            throw new ArgumentException(
                "Every series must have the schedule's steps and the same experts.",
                nameof(series)
            );
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Sequential.Learners;

namespace Weighvane.Algorithms.Sequential;

/// <summary>Combines experts' forecasts with weights that are learnt as the observations come in.</summary>
public static class Aggregation
{
    /// <summary>Replays each series in order, giving every step the weights learnt from what had been observed by then.</summary>
    /// <param name="series">Independent problems of one shape. They are learnt several at a time, which is faster and changes no result.</param>
    /// <param name="keepHistory">Whether to fill <see cref="Combination.History"/>.</param>
    /// <returns>One combination for each series.</returns>
    public static IReadOnlyList<Combination> Run(
        IReadOnlyList<ExpertSeries> series,
        LearnerSettings settings,
        LearningSchedule schedule,
        bool keepHistory = false
    ) => RunAll(series, [settings], schedule, keepHistory, CancellationToken.None)[0];

    /// <summary>The same for several rules, [rule][series]. They share the packing of the series into lanes.</summary>
    internal static List<Combination>[] RunAll(
        IReadOnlyList<ExpertSeries> series,
        LearnerSettings[] rules,
        LearningSchedule schedule,
        bool keepHistory,
        CancellationToken cancellation
    )
    {
        CheckShapes(series, schedule);
        var combinations = Array.ConvertAll(rules, _ => new List<Combination>(series.Count));
        foreach (var lanes in series.Chunk(Vector<double>.Count))
        {
            using var panel = new Panel(lanes, schedule.Steps);
            foreach (var (settings, into) in rules.Zip(combinations))
            {
                cancellation.ThrowIfCancellationRequested();
                into.AddRange(
                    settings.Rule == LearningRule.Regression
                        ? lanes.Select(one => AnomalyRegression.Run(one, schedule, keepHistory))
                        : RunPanel(panel, settings, schedule, keepHistory)
                );
            }
        }
        return combinations;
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

    private static Combination[] RunPanel(
        Panel panel,
        LearnerSettings settings,
        LearningSchedule schedule,
        bool keepHistory
    )
    {
        double[] priors = settings.PriorsFor(panel.Experts);
        Vector<double>? eta = settings.Rule switch
        {
            LearningRule.Ewa or LearningRule.Ega => settings.Eta is { } given
                ? Vector.Create(given)
                : RateSearch.Find(panel, settings, priors, schedule.Learnt),
            LearningRule.Switching => Vector.Create(settings.Eta ?? 1),
            _ => null,
        };
        using Learner learner = settings.Rule switch
        {
            LearningRule.Equal => new FixedLearner(panel, (settings with { Priors = null }).PriorsFor(panel.Experts)),
            LearningRule.Ridge => new RidgeLearner(panel, priors, settings.Lambda),
            LearningRule.Switching => new SwitchingLearner(
                panel,
                settings.Loss,
                priors,
                settings.Eta ?? 1,
                settings.Alphas
            ),
            _ => RegretLearner.For(
                settings.Rule,
                panel,
                settings.Loss,
                priors,
                [new Tuning(eta ?? default, settings.Forget, settings.FixedShare)]
            ),
        };
        Combination[] results =
        [
            .. Enumerable
                .Range(0, panel.Count)
                .Select(_ => new Combination(schedule.Steps, panel.Experts, keepHistory)),
        ];
        Replay(learner, panel, schedule, results);
        for (int lane = 0; eta is { } rates && lane < results.Length; lane++)
        {
            results[lane] = double.IsNaN(rates[lane])
                ? new Combination(schedule.Steps, panel.Experts, keepHistory)
                : results[lane];
            results[lane].Eta = rates[lane];
        }
        return results;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Replay(Learner learner, Panel panel, LearningSchedule schedule, Combination[] results)
    {
        Span<Vector<double>> sums = learner.NewScratch(panel.Experts).Span,
            forecasts = learner.NewScratch(schedule.Steps).Span,
            spreads = learner.NewScratch(schedule.Steps).Span;
        var (scored, convex, keepHistory) = (Vector<double>.Zero, learner.IsConvex, results[0].History.Length > 0);
        sums.Clear();
        for (int t = 0; t < schedule.Steps; t++)
        {
            learner.LearnUpTo(schedule.Known(t));
            var step = panel[t];
            ReadOnlySpan<Vector<double>> weights = learner.Used(learner.Published, step),
                experts = learner.Awake(step);
            var forecast = Lanes.Dot(weights, experts);
            forecasts[t] = forecast;
            spreads[t] = convex ? Spread(weights, experts, forecast) : Vector.Create(double.NaN);
            if (keepHistory)
            {
                Record(results, t, weights);
            }
            if (t >= schedule.FirstScored)
            {
                var made = ~Vector.IsNaN(forecast);
                scored += Vector<double>.One & made;
                for (int k = 0; k < sums.Length; k++)
                {
                    sums[k] += weights[k] & made;
                }
            }
        }
        learner.LearnUpTo(schedule.Known(schedule.Steps));
        foreach (var (lane, result) in results.Index())
        {
            Columns.Gather(
                MemoryMarshal.Cast<Vector<double>, double>(forecasts),
                Vector<double>.Count,
                lane,
                result.Forecast
            );
            Columns.Gather(
                MemoryMarshal.Cast<Vector<double>, double>(spreads),
                Vector<double>.Count,
                lane,
                result.Spread
            );
            for (int k = 0; k < sums.Length; k++)
            {
                (result.Weights[k], result.MeanWeights[k]) = (learner.Published[k][lane], sums[k][lane] / scored[lane]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Spread(
        ReadOnlySpan<Vector<double>> weights,
        ReadOnlySpan<Vector<double>> experts,
        Vector<double> forecast
    )
    {
        var sum = Vector<double>.Zero;
        for (int k = 0; k < weights.Length; k++)
        {
            var gap = experts[k] - forecast;
            sum = Lanes.Fma(weights[k] * gap, gap, sum);
        }
        return Vector.SquareRoot(sum);
    }

    [MethodImpl(Lanes.OwnCode)]
    private static void Record(Combination[] results, int step, ReadOnlySpan<Vector<double>> weights)
    {
        for (int lane = 0; lane < results.Length; lane++)
        {
            for (int k = 0; k < weights.Length; k++)
            {
                results[lane].History[step * weights.Length + k] = weights[k][lane];
            }
        }
    }
}

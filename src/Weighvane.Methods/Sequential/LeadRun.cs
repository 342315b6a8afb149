using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Sequential;
using Weighvane.Data.Preparation;
using Weighvane.Methods.Comparison;

namespace Weighvane.Methods.Sequential;

/// <summary>Runs every algorithm on one lead of one tile, and writes what comes of it.</summary>
internal sealed class LeadRun(
    SequentialSetup setup,
    SequentialResults specs,
    bool keepHistory,
    Tile tile,
    TileOutput output,
    int lead
)
{
    private readonly LearningSchedule schedule = setup.Schedules[lead];
    private readonly LearnerSettings?[] settings =
    [
        .. setup.Contestants.Select(algorithm => setup.Settings(algorithm, lead)),
    ];
    private readonly int equal = setup.Contestants.ToList().IndexOf(SequentialAlgorithm.Equal);

    public LossTable Losses => field ??= new(settings.Length, schedule.Steps, schedule.FirstScored, tile.Count);

    private Misses Own => field ??= new(schedule);

    private Misses OfClimatology => field ??= new(schedule);

    private Misses OfEqual => field ??= new(schedule);

    public void Combine(CellBatch batch)
    {
        // The climatology has no run.
        var learnt = new Queue<List<Combination>>(
            Aggregation.RunAll(
                batch.Series,
                [.. settings.OfType<LearnerSettings>()],
                schedule,
                keepHistory,
                tile.Cancellation
            )
        );
        var runs = Array.ConvertAll(settings, learner => learner is null ? null : learnt.Dequeue());
        for (int algorithm = 0; algorithm < setup.Options.Algorithms.Count; algorithm++)
        {
            Columns.Scatter(
                runs[algorithm]?.Select(one => one.Forecast).ToArray() ?? batch.Climatologies,
                output.At(specs.Forecast, lead, algorithm),
                tile.Count,
                batch.Cells
            );
            if (runs[algorithm] is { } run)
            {
                WriteWeights(run, algorithm, batch.Cells);
            }
        }
        foreach (var (place, cell) in batch.Cells.Index())
        {
            Score(cell, batch.Series[place], batch.Climatologies[place], Array.ConvertAll(runs, run => run?[place]));
        }
    }

    private void WriteWeights(List<Combination> run, int algorithm, int[] cells)
    {
        Columns.Scatter(
            [.. run.Select(one => one.Spread)],
            output.At(specs.Spread, lead, algorithm),
            tile.Count,
            cells
        );
        Columns.Scatter(
            [.. run.Select(one => one.Weights)],
            output.At(specs.Weights, lead, algorithm),
            tile.Count,
            cells
        );
        foreach (var (combination, cell) in run.Zip(cells))
        {
            output.At(specs.Eta, lead, algorithm)[cell] = combination.Eta;
            if (keepHistory)
            {
                Learning.ScatterByExpert(
                    combination.History,
                    combination.Weights.Length,
                    output.At(specs.History, lead, algorithm),
                    cell
                );
            }
        }
    }

    /// <param name="combinations">One for each contestant; null for the climatology.</param>
    private void Score(int cell, ExpertSeries series, double[] climatology, Combination?[] combinations)
    {
        var y = series.Observed.Span;
        OfEqual.Spreads(combinations[equal]!.Spread, y);
        output.At(specs.ReferenceRmse, lead, 0)[cell] = Own.Errors(combinations[equal]!.Forecast, y).RootMeanSquare();
        output.At(specs.ReferenceRmse, lead, 1)[cell] = OfClimatology.Errors(climatology, y).RootMeanSquare();
        var modelRmse = output.At(specs.ModelRmse, lead);
        for (int model = 0; model * tile.Count < modelRmse.Length; model++)
        {
            modelRmse[model * tile.Count + cell] = Own.Errors(series.Forecasts.Span[model..], y, series.Experts)
                .RootMeanSquare();
        }
        for (int contestant = 0; contestant < combinations.Length; contestant++)
        {
            WriteLosses(combinations[contestant]?.Forecast ?? climatology, series, Losses.Of(contestant), cell);
        }
        for (int algorithm = 0; algorithm < setup.Options.Algorithms.Count; algorithm++)
        {
            WriteScores(
                (specs.Rmse, specs.RmseSkill, specs.RmseSkillP),
                algorithm,
                cell,
                Own.Errors(combinations[algorithm]?.Forecast ?? climatology, y),
                OfClimatology
            );
            if (combinations[algorithm] is { } combination)
            {
                WriteScores(
                    (specs.Std, specs.StdSkill, specs.StdSkillP),
                    algorithm,
                    cell,
                    Own.Spreads(combination.Spread, y),
                    OfEqual
                );
            }
        }
        output.Count(
            "Cells and leads with too little in the learning period for an algorithm, which is left missing there",
            combinations.Any(one => one is { IsFitted: false }) ? 1 : 0
        );
        output.Count(
            "Cells and leads whose learning period lacks a calendar month, so that climatology and rmse_skill pass over it",
            climatology.AsSpan(schedule.FirstScored).Contains(double.NaN) ? 1 : 0
        );
    }

    private void WriteScores(
        (ResultSpec Score, ResultSpec Skill, ResultSpec P) results,
        int algorithm,
        int cell,
        Misses own,
        Misses reference
    )
    {
        output.At(results.Score, lead, algorithm)[cell] = own.RootMeanSquare();
        (output.At(results.Skill, lead, algorithm)[cell], output.At(results.P, lead, algorithm)[cell]) = own.Against(
            reference
        );
    }

    private void WriteLosses(double[] forecast, ExpertSeries series, Span<double> rows, int cell)
    {
        var observed = series.Observed.Span;
        var (loss, first, width) = (setup.Options.Loss, schedule.FirstScored, tile.Count);
        for (int start = first; start < observed.Length; start++)
        {
            rows[(start - first) * width + cell] = loss.Of(forecast[start], observed[start], series.Level);
        }
    }
}

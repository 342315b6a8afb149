using Weighvane.Algorithms.Sequential;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Sequential;

/// <summary>Runs every algorithm on one lead of one tile, and writes what comes of it.</summary>
internal sealed class LeadRun(SequentialSetup setup, SequentialResults specs, bool keepHistory, Tile tile, TileOutput output, int lead)
{
    /// <summary>Cells learnt together: enough for the widest vector, and few enough to stay in the cache.</summary>
    private const int Batch = 8;

    private readonly LearningSchedule schedule = setup.Schedules[lead];
    private readonly LearnerSettings?[] settings = [.. setup.Contestants.Select(algorithm => setup.Settings(algorithm, lead))];
    private readonly int equal = setup.Contestants.ToList().IndexOf(SequentialAlgorithm.Equal);

    // [cell][contestant][start − first scored]; null where there is no forecast.
    private readonly double[]?[]?[] losses = new double[tile.Count][][];

    public void Combine(IEnumerable<CellExperts> cells)
    {
        foreach (var batch in cells.Chunk(Batch))
        {
            var series = Array.ConvertAll(batch, cell => cell.Series);
            var runs = Array.ConvertAll(settings, learner =>
            {
                tile.Cancellation.ThrowIfCancellationRequested();
                return learner is null ? null : Aggregation.Run(series, learner, schedule, keepHistory);
            });
            foreach (var (place, cell) in batch.Index())
            {
                Write(cell, Array.ConvertAll(runs, run => run?[place]));
            }
        }
    }

    public double Loss(int contestant, int start, int cell) => start >= schedule.FirstScored && losses[cell]?[contestant] is { } own ? own[start - schedule.FirstScored] : double.NaN;

    /// <param name="combinations">One for each contestant; null for the climatology.</param>
    private void Write(CellExperts experts, Combination?[] combinations)
    {
        var (cell, first) = (experts.Cell, schedule.FirstScored);
        var y = experts.Series.Observed.Span;
        double[] climatologyErrors = Misses.Errors(experts.Climatology, y, first), equalSpreads = Misses.Spreads(combinations[equal]!.Spread, y, first);
        output.At(specs.ReferenceRmse, lead, 0)[cell] = Misses.RootMeanSquare(Misses.Errors(combinations[equal]!.Forecast, y, first));
        output.At(specs.ReferenceRmse, lead, 1)[cell] = Misses.RootMeanSquare(climatologyErrors);
        for (int model = 0; model < specs.ModelRmse.RowsPerLead; model++)
        {
            output.At(specs.ModelRmse, lead, model)[cell] = Misses.RootMeanSquare(Misses.Errors(experts.Series.Forecasts.Span[model..], y, first, experts.Series.Experts));
        }
        losses[cell] = Array.ConvertAll(combinations, combination => Losses(combination?.Forecast ?? experts.Climatology, experts.Series));
        for (int algorithm = 0; algorithm < setup.Options.Algorithms.Count; algorithm++)
        {
            double[] forecast = combinations[algorithm]?.Forecast ?? experts.Climatology;
            Learning.Scatter(forecast, output.At(specs.Forecast, lead, algorithm), cell);
            WriteScores((specs.Rmse, specs.RmseSkill, specs.RmseSkillP), algorithm, cell, Misses.Errors(forecast, y, first), climatologyErrors);
            if (combinations[algorithm] is { } combination)
            {
                WriteWeights(combination, algorithm, cell);
                WriteScores((specs.Std, specs.StdSkill, specs.StdSkillP), algorithm, cell, Misses.Spreads(combination.Spread, y, first), equalSpreads);
            }
        }
        output.Count("Cells and leads with too little in the learning period for an algorithm, which is left missing there", combinations.Any(one => one is { IsFitted: false }) ? 1 : 0);
        output.Count("Cells and leads whose learning period lacks a calendar month, so that climatology and rmse_skill pass over it", experts.Climatology.AsSpan(first).Contains(double.NaN) ? 1 : 0);
    }

    private void WriteWeights(Combination combination, int algorithm, int cell)
    {
        Learning.Scatter(combination.Spread, output.At(specs.Spread, lead, algorithm), cell);
        Learning.Scatter(combination.Weights, output.At(specs.Weights, lead, algorithm), cell);
        output.At(specs.Eta, lead, algorithm)[cell] = combination.Eta;
        if (keepHistory)
        {
            Learning.ScatterByExpert(combination.History, combination.Weights.Length, output.At(specs.History, lead, algorithm), cell);
        }
    }

    private void WriteScores((ResultSpec Score, ResultSpec Skill, ResultSpec P) results, int algorithm, int cell, double[] own, double[] reference)
    {
        output.At(results.Score, lead, algorithm)[cell] = Misses.RootMeanSquare(own);
        (output.At(results.Skill, lead, algorithm)[cell], output.At(results.P, lead, algorithm)[cell]) = Misses.Against(own, reference);
    }

    private double[] Losses(double[] forecast, ExpertSeries series)
    {
        var observed = series.Observed.Span[schedule.FirstScored..];
        double[] values = new double[observed.Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = setup.Options.Loss.Of(forecast[schedule.FirstScored + i], observed[i], series.Level);
        }
        return values;
    }
}

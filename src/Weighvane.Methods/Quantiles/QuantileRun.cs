using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Quantiles;
using Weighvane.Algorithms.Sequential;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Quantiles;

/// <summary>Runs every algorithm on one lead of one tile, and writes what comes of it.</summary>
internal sealed class QuantileRun(
    QuantileSetup setup,
    QuantileResults specs,
    bool keepHistory,
    CellReader reader,
    Tile tile,
    TileOutput output,
    int lead
)
{
    private const int FewYears = 5;

    private readonly LearningSchedule schedule = setup.Schedules[lead];

    // One cell's quantiles, [start, level].
    private readonly double[] forecast = new double[reader.Climate.Length];

    private EmosBenchmark Emos => field ??= new EmosBenchmark(reader, setup.Levels, schedule.Learnt);

    public QuantileScores Run(int[] cells)
    {
        var scores = new QuantileScores(
            specs,
            setup.Levels,
            schedule.Steps,
            schedule.FirstScored,
            tile.Count,
            output,
            lead
        );
        reader.ObservedCube.Values.CopyTo(output.At(specs.Observed, lead));
        foreach (int cell in cells)
        {
            tile.Cancellation.ThrowIfCancellationRequested();
            reader.Read(cell);
            RunCell(cell, scores);
            CountShortHistory();
        }
        return scores;
    }

    private void RunCell(int cell, QuantileScores scores)
    {
        foreach (var (place, algorithm) in setup.Contestants.Index())
        {
            Forecast(algorithm, cell);
            scores.Add(place, cell, forecast, reader.Observed);
            if (place < setup.Options.Algorithms.Count)
            {
                Columns.Scatter(forecast, output.At(specs.Forecast, lead, place), tile.Count, cell);
            }
            if (
                algorithm is not (QuantileAlgorithm.Equal or QuantileAlgorithm.Climatology)
                && Array.TrueForAll(forecast, double.IsNaN)
            )
            {
                output.Count($"Cells and leads where {RequestJson.Name(algorithm)} could not be fitted, left missing");
            }
        }
        foreach (var (model, quantiles) in reader.Models.Index())
        {
            scores.Add(setup.Contestants.Count + model, cell, quantiles, reader.Observed);
        }
        scores.Compare(cell, setup.Contestants.ToList().IndexOf(QuantileAlgorithm.Equal));
    }

    private void Forecast(QuantileAlgorithm algorithm, int cell)
    {
        int weighted = setup.Weighted.IndexOf(algorithm);
        switch (algorithm)
        {
            case QuantileAlgorithm.Equal:
                Benchmarks.Equal(reader.Models, forecast);
                break;
            case QuantileAlgorithm.Climatology:
                reader.Climate.CopyTo(forecast, 0);
                break;
            case QuantileAlgorithm.Emos:
                Emos.Forecast(cell, forecast);
                break;
            case QuantileAlgorithm.OracleConvex or QuantileAlgorithm.OracleLinear:
                var levels = reader.Series(setup.ModelExperts);
                foreach (
                    var (level, weights) in Benchmarks
                        .Oracle(
                            algorithm == QuantileAlgorithm.OracleConvex,
                            levels,
                            schedule.FirstScored,
                            forecast,
                            tile.Cancellation
                        )
                        .Index()
                )
                {
                    WriteWeights(
                        weighted,
                        level,
                        cell,
                        weights,
                        weights,
                        keepHistory ? [.. Enumerable.Repeat(weights, schedule.Steps).SelectMany(row => row)] : []
                    );
                }
                break;
            default:
                Learn(
                    setup.Tuner(algorithm)!,
                    reader.Series(
                        QuantileSetup.SeesObservedExperts(algorithm) ? setup.Experts.Count : setup.ModelExperts
                    ),
                    weighted,
                    cell
                );
                break;
        }
    }

    private void Learn(QuantileTuner tuner, ExpertSeries[] levels, int weighted, int cell)
    {
        if (tuner.Choose(levels, schedule, tile.Cancellation) is not { } settings)
        {
            Array.Fill(forecast, double.NaN);
            return;
        }
        Columns.Scatter(
            [settings.Eta ?? double.NaN, settings.Forget, settings.FixedShare],
            output.At(specs.Settings, lead, weighted),
            tile.Count,
            cell
        );
        foreach (var (level, combination) in Aggregation.Run(levels, settings, schedule, keepHistory).Index())
        {
            Columns.Scatter(combination.Forecast, forecast, levels.Length, level);
            WriteWeights(weighted, level, cell, combination.Weights, combination.MeanWeights, combination.History);
        }
    }

    /// <summary>Writes the weights of the first experts. The rest, which the algorithm does not see, get 0.</summary>
    private void WriteWeights(int weighted, int level, int cell, double[] weights, double[] means, double[] history)
    {
        void Write(ResultSpec result, double[] values)
        {
            var rows = output.At(result, lead, weighted, level);
            int seen = values.Length * tile.Count;
            Learning.ScatterByExpert(values, weights.Length, rows[..seen], cell);
            for (int i = seen + cell; i < rows.Length && !double.IsNaN(values[^1]); i += tile.Count)
            {
                rows[i] = 0;
            }
        }
        Write(specs.Weights, weights);
        Write(specs.MeanWeights, means);
        if (keepHistory)
        {
            Write(specs.History, history);
        }
    }

    private void CountShortHistory()
    {
        if (setup.UsesHistory)
        {
            int[] sizes = reader.ClimateSizes[schedule.FirstScored..];
            output.Count(
                "Forecasts after the learning period with no other year on record, so that climatology is missing and its experts sleep",
                sizes.Count(years => years == 0)
            );
            output.Count(
                $"Forecasts after the learning period whose climate sample has under {FewYears} years, and is too narrow",
                sizes.Count(years => years is > 0 and < FewYears)
            );
        }
    }
}

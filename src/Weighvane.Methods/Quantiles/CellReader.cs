using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Sequential;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Quantiles;

/// <summary>One lead of a tile, as the experts and benchmarks of one cell at a time. Its arrays are filled afresh for each cell.</summary>
internal sealed class CellReader
{
    private readonly QuantileSetup setup;
    private readonly ObservedHistory? history;
    private readonly Cube[] models;
    private readonly ModelQuantiles[] atLevels,
        atPredictors;
    private readonly double[] buffer;
    private readonly Cube? past;
    private readonly int starts,
        levels;

    // Each is [start, expert]. Under matching predictors every level has its own; otherwise they share one.
    private readonly double[][] experts;

    public CellReader(Study study, QuantileSetup setup, ObservedHistory? history, Tile tile, int lead)
    {
        (this.setup, this.history, starts, levels) = (setup, history, study.Timeline.Count, setup.Levels.Length);
        models = [.. study.Models.Select(model => tile.Forecast(model, lead))];
        ModelQuantiles[] At(double[] wanted) =>
            [.. study.Models.Zip(models, (model, cube) => new ModelQuantiles(model, cube, wanted))];
        (atLevels, atPredictors, buffer) = (
            At(setup.Levels),
            At(PredictorSet.Levels),
            new double[models.Max(model => model.Samples)]
        );
        (ObservedCube, past) = (tile.Observed(lead), history is null ? null : tile.Observed(history.Periods, lead));
        experts =
        [
            .. Enumerable
                .Range(0, setup.Predictors == Predictors.Matching ? levels : 1)
                .Select(_ => new double[starts * setup.Experts.Count]),
        ];
        (Models, Climate) = ([.. models.Select(_ => new double[starts * levels])], new double[starts * levels]);
    }

    public Cube ObservedCube { get; }

    public IEnumerable<Cube> ModelCubes => models;

    public double[] Observed { get; private set; } = [];

    /// <summary>Each model's quantiles, [start, level].</summary>
    public double[][] Models { get; }

    /// <summary>The climate sample's quantiles, [start, level].</summary>
    public double[] Climate { get; }

    /// <summary>For each start, the years in its climate sample.</summary>
    public int[] ClimateSizes => field ??= new int[starts];

    public void Read(int cell)
    {
        Observed = ObservedCube.Column(cell);
        Array.ForEach(experts, values => Array.Fill(values, double.NaN));
        for (int model = 0; model < models.Length; model++)
        {
            ReadModel(model, cell);
        }
        if (history is not null)
        {
            ReadHistory(history, cell);
        }
    }

    /// <summary>One series for each level, of the first <paramref name="count"/> experts.</summary>
    public ExpertSeries[] Series(int count)
    {
        double[][] kept = count == setup.Experts.Count ? experts : Array.ConvertAll(experts, all => First(count, all));
        return [.. setup.Levels.Select((level, place) => new ExpertSeries(kept[place % kept.Length], Observed, level))];
    }

    private double[] First(int count, double[] all)
    {
        double[] kept = new double[starts * count];
        for (int start = 0; start < starts; start++)
        {
            all.AsSpan(start * setup.Experts.Count, count).CopyTo(kept.AsSpan(start * count));
        }
        return kept;
    }

    private Span<double> Row(int start, int level = 0) =>
        experts[level].AsSpan(start * setup.Experts.Count, setup.Experts.Count);

    private void ReadModel(int model, int cell)
    {
        for (int start = 0; start < starts; start++)
        {
            var sorted = models[model].Sorted(start, cell, buffer);
            var quantiles = Models[model].AsSpan(start * levels, levels);
            atLevels[model].Read(start, cell, sorted, quantiles);
            switch (setup.Predictors)
            {
                case Predictors.All:
                    atPredictors[model].Read(start, cell, sorted, PredictorSet.OfModel(Row(start), model));
                    PredictorSet.AddExtremes(Row(start), sorted);
                    break;
                case Predictors.Given:
                    Row(start)[model] = Sample.Mean(sorted);
                    break;
                default:
                    for (int level = 0; level < levels; level++)
                    {
                        Row(start, level)[model] = quantiles[level];
                    }
                    break;
            }
        }
    }

    private void ReadHistory(ObservedHistory wanted, int cell)
    {
        double[] values = past!.Column(cell),
            sample = new double[wanted.Climate.Max(years => years.Length)];
        double At(int place) => place < 0 ? double.NaN : values[place];
        for (int start = 0; start < starts; start++)
        {
            int[] years = wanted.Climate[start];
            for (int year = 0; year < years.Length; year++)
            {
                sample[year] = values[years[year]];
            }
            var climate = Sample.Sorted(sample, years.Length, 1, sample);
            ClimateSizes[start] = climate.Length;
            for (int level = 0; level < levels; level++)
            {
                Climate[start * levels + level] = Sample.Quantile(climate, setup.Levels[level]);
            }
            if (setup.Predictors == Predictors.All)
            {
                PredictorSet.AddObserved(
                    Row(start),
                    climate,
                    At(wanted.Persistence[start]),
                    At(wanted.LastYear[start])
                );
            }
        }
    }
}

using Weighvane.Algorithms.Sequential;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Sequential;

/// <summary>One cell of a tile, ready to learn from.</summary>
/// <param name="Climatology">For each start, the learning period's observed mean in its calendar month.</param>
internal sealed record CellExperts(int Cell, ExpertSeries Series, double[] Climatology);

/// <summary>Turns one lead of a tile into experts: each model's ensemble mean less its bias, and perhaps the climatology.</summary>
internal sealed class ExpertReader(Study study, SequentialOptions options, Tile tile, TileOutput output, int lead, int learnt)
{
    /// <summary>Cells read in one sweep. A cube's rows lie far apart in memory, so each visit to one should take more than a value.</summary>
    private const int Together = 64;

    private readonly Cube observed = tile.Observed(lead);
    private readonly Cube[] models = [.. study.Models.Select(model => tile.Forecast(model, lead).Mean())];
    private readonly int[] months = [.. Enumerable.Range(0, study.Timeline.Count).Select(start => study.Timeline.Valid(start, lead).Start.Month - 1)];
    private readonly int[] oneGroup = new int[study.Timeline.Count];

    /// <summary>The cells that are not masked. A lead that nothing verifies yet shows no mask, and still gets its forecasts.</summary>
    public IEnumerable<CellExperts> Cells()
    {
        bool verifies = study.Timeline.Verifying(lead).Length > 0;
        foreach (int[] cells in Enumerable.Range(0, tile.Count).Chunk(Together))
        {
            double[][] ys = Columns(observed, cells);
            double[][][] forecasts = Array.ConvertAll(models, model => Columns(model, cells));
            foreach (var (place, cell) in cells.Index())
            {
                double[][] own = Array.ConvertAll(forecasts, model => model[place]);
                if ((verifies && IsBlank(ys[place])) || Array.TrueForAll(own, IsBlank))
                {
                    output.Count(Learning.Masked);
                    continue;
                }
                yield return Assemble(cell, own, ys[place]);
            }
        }
    }

    private static bool IsBlank(double[] values) => Array.TrueForAll(values, double.IsNaN);

    /// <summary>The series of each of some consecutive cells.</summary>
    private static double[][] Columns(Cube cube, int[] cells)
    {
        double[][] columns = Array.ConvertAll(cells, _ => GC.AllocateUninitializedArray<double>(cube.Starts));
        for (int start = 0; start < cube.Starts; start++)
        {
            var row = cube.Row(start).Slice(cells[0], columns.Length);
            for (int place = 0; place < columns.Length; place++)
            {
                columns[place][start] = row[place];
            }
        }
        return columns;
    }

    private CellExperts Assemble(int cell, double[][] forecasts, double[] y)
    {
        double[] climatology = LearntMeans(y, months);
        Array.ForEach(forecasts, values => CorrectBias(values, y));
        double[][] experts = options.ClimatologyExpert ? [.. forecasts, climatology] : forecasts;
        double[] x = GC.AllocateUninitializedArray<double>(y.Length * experts.Length);
        foreach (var (k, values) in experts.Index())
        {
            Learning.Scatter(values, x, k);
        }
        return new CellExperts(cell, new ExpertSeries(x, y, options.Quantile), climatology);
    }

    private void CorrectBias(double[] values, double[] y)
    {
        if (options.BiasCorrection == BiasCorrection.None)
        {
            return;
        }
        double[] errors = new double[learnt];
        for (int start = 0; start < learnt; start++)
        {
            errors[start] = values[start] - y[start];
        }
        double[] bias = LearntMeans(errors, options.BiasCorrection == BiasCorrection.Climatology ? months : oneGroup);
        int lost = 0;
        for (int start = 0; start < values.Length; start++)
        {
            lost += double.IsNaN(bias[start]) && !double.IsNaN(values[start]) ? 1 : 0;
            values[start] -= bias[start];
        }
        output.Count("Model forecasts left out because the learning period has no pair to correct their bias with", lost);
    }

    /// <summary>For each start, the mean of its group's values in the learning period; NaN if there is none.</summary>
    private double[] LearntMeans(double[] values, int[] groups)
    {
        double[] sums = new double[12], counts = new double[12];
        for (int start = 0; start < learnt; start++)
        {
            if (!double.IsNaN(values[start]))
            {
                sums[groups[start]] += values[start];
                counts[groups[start]]++;
            }
        }
        return Array.ConvertAll(groups, group => sums[group] / counts[group]);
    }
}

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
    private readonly Cube observed = tile.Observed(lead);
    private readonly Cube[] models = [.. study.Models.Select(model => tile.Forecast(model, lead).Mean())];
    private readonly int[] months = [.. Enumerable.Range(0, study.Timeline.Count).Select(start => study.Timeline.Valid(start, lead).Start.Month - 1)];
    private readonly int[] oneGroup = new int[study.Timeline.Count];

    /// <summary>The cells that are not masked. A lead that nothing verifies yet shows no mask, and still gets its forecasts.</summary>
    public IEnumerable<CellExperts> Cells()
    {
        bool verifies = study.Timeline.Verifying(lead).Length > 0;
        for (int cell = 0; cell < tile.Count; cell++)
        {
            double[] y = Learning.Gather(observed.Values, tile.Count, cell);
            if ((!verifies || !Array.TrueForAll(y, double.IsNaN)) && Read(cell, y) is { } experts)
            {
                yield return experts;
            }
            else
            {
                output.Count(Learning.Masked);
            }
        }
    }

    private CellExperts? Read(int cell, double[] y)
    {
        int experts = models.Length + (options.ClimatologyExpert ? 1 : 0);
        double[] x = GC.AllocateUninitializedArray<double>(y.Length * experts), climatology = LearntMeans(y, months);
        bool any = false;
        for (int k = 0; k < experts; k++)
        {
            double[] values = k < models.Length ? Learning.Gather(models[k].Values, tile.Count, cell) : climatology;
            if (k < models.Length && !Array.TrueForAll(values, double.IsNaN))
            {
                any = true;
                CorrectBias(values, y);
            }
            Learning.Scatter(values, x, k);
        }
        return any ? new CellExperts(cell, new ExpertSeries(x, y, options.Quantile), climatology) : null;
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

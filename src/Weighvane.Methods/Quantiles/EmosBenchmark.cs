using MathNet.Numerics.Distributions;
using Weighvane.Algorithms.Recalibration;

namespace Weighvane.Methods.Quantiles;

/// <summary>EMOS, fitted on the learning period for every cell of one lead of a tile.</summary>
internal sealed class EmosBenchmark
{
    private readonly double[] mean,
        sd,
        normal;
    private readonly int cells;

    public EmosBenchmark(CellReader reader, double[] levels, int learnt)
    {
        var observed = reader.ObservedCube;
        var hindcasts = new Hindcasts(
            [.. reader.ModelCubes.Select(cube => cube.Values)],
            observed.Values,
            observed.Cells
        );
        var calibration = new Emos(hindcasts.Models).Fit(hindcasts, [.. Enumerable.Range(0, learnt)]);
        (cells, mean, sd) = (observed.Cells, new double[observed.Values.Length], new double[observed.Values.Length]);
        for (int start = 0; start < observed.Starts; start++)
        {
            calibration.Apply(start, mean.AsSpan(start * cells, cells), sd.AsSpan(start * cells, cells));
        }
        normal = Array.ConvertAll(levels, level => Normal.InvCDF(0, 1, level));
    }

    public void Forecast(int cell, double[] forecast)
    {
        for (int i = 0; i < forecast.Length; i++)
        {
            var (start, level) = Math.DivRem(i, normal.Length);
            forecast[i] = mean[start * cells + cell] + sd[start * cells + cell] * normal[level];
        }
    }
}

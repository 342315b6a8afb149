using System.Numerics.Tensors;
using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Verification;
using Weighvane.Data.Arrays;
using Weighvane.Methods.Forecasting;

namespace Weighvane.Methods.Verification;

/// <summary>A forecast and its observations as categories: each side's own terciles, or those between given thresholds.</summary>
internal sealed class Classified
{
    public const int MinPairsForTerciles = 6;

    private readonly double[]? thresholds;
    private readonly bool isProbabilities;
    private readonly int size;

    /// <param name="groups">The starts that share their terciles.</param>
    /// <param name="isProbabilities">Whether the forecast holds the terciles' probabilities, not members.</param>
    public Classified(
        Cube forecast,
        Cube observed,
        int[][] groups,
        IReadOnlyList<double>? thresholds,
        bool isProbabilities
    )
    {
        this.thresholds = thresholds?.ToArray();
        this.isProbabilities = isProbabilities;
        size = forecast.Samples;
        Probabilities = Cube.Missing(forecast.Starts, (thresholds?.Count ?? 2) + 1, forecast.Cells);
        Outcomes = Probabilities.Copy();
        Pairs = new int[forecast.Cells];
        double[] members = new double[forecast.Starts * size];
        double[] values = new double[forecast.Starts];
        for (int cell = 0; cell < forecast.Cells; cell++)
        {
            forecast.Column(cell, members);
            observed.Column(cell, values);
            foreach (int[] group in groups)
            {
                int[] paired = Array.FindAll(group, start =>
                    !double.IsNaN(values[start])
                    && !TensorPrimitives.IsNaNAll<double>(members.AsSpan(start * size, size))
                );
                Pairs[cell] += paired.Length;
                Classify(members, values, paired, cell);
            }
        }
    }

    /// <summary>[start, category, cell]; missing where there is no pair, or the categories cannot be told apart.</summary>
    public Cube Probabilities { get; }

    /// <summary>Likewise: 1 for the category that was observed, and 0 for the others.</summary>
    public Cube Outcomes { get; }

    /// <summary>For each cell, the starts that have a forecast and an observation.</summary>
    public int[] Pairs { get; }

    private static double[]? Terciles(double[] source, int width, int[] starts)
    {
        if (starts.Length < MinPairsForTerciles)
        {
            return null;
        }

        double[] sample = new double[starts.Length * width];
        foreach (var (index, start) in starts.Index())
        {
            Array.Copy(source, start * width, sample, index * width, width);
        }

        var (lower, upper) = Categories.TercileBounds(sample);
        return double.IsNaN(lower) ? null : [lower, upper];
    }

    private void Classify(double[] members, double[] values, int[] starts, int cell)
    {
        double[]? observedBounds = thresholds ?? Terciles(values, 1, starts);
        double[]? forecastBounds = isProbabilities ? observedBounds : thresholds ?? Terciles(members, size, starts);
        if (observedBounds is null || forecastBounds is null)
        {
            return;
        }

        Span<double> shares = stackalloc double[Probabilities.Samples];
        foreach (int start in starts)
        {
            var own = members.AsSpan(start * size, size);
            if (isProbabilities)
            {
                own.CopyTo(shares);
            }
            else
            {
                Categories.Shares(own, forecastBounds, shares);
            }

            Columns.Scatter(shares, Probabilities.From(start, cell), Probabilities.Cells, 0);
            Categories.Shares(values.AsSpan(start, 1), observedBounds, shares);
            Columns.Scatter(shares, Outcomes.From(start, cell), Outcomes.Cells, 0);
        }
    }
}

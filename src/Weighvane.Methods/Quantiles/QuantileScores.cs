using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Quantiles;
using Weighvane.Algorithms.Sequential;
using Weighvane.Methods.Comparison;

namespace Weighvane.Methods.Quantiles;

/// <summary>Scores the forecasts of one lead of a tile, and keeps each start's loss for the significance tests.</summary>
internal sealed class QuantileScores(
    QuantileResults specs,
    double[] levels,
    int starts,
    int firstScored,
    int cells,
    TileOutput output,
    int lead
)
{
    // The latest cell's, [contestant][start − first scored].
    private readonly double[][] losses = [.. specs.Scored.Labels.Select(_ => new double[starts - firstScored])];

    /// <summary>The mean pinball loss over the levels; NaN unless all of them are there.</summary>
    public LossTable Losses { get; } = new(specs.Scored.Count, starts, firstScored, cells);

    /// <summary>Sorts a forecast, [start, level], and scores it.</summary>
    public void Add(int contestant, int cell, double[] forecast, double[] observed)
    {
        double[] perStart = losses[contestant];
        double[] pinball = new double[levels.Length],
            coverage = new double[levels.Length],
            pairs = new double[levels.Length];
        for (int start = 0; start < observed.Length; start++)
        {
            var quantiles = forecast.AsSpan(start * levels.Length, levels.Length);
            QuantileForecast.Uncross(quantiles);
            if (start >= firstScored)
            {
                perStart[start - firstScored] = Tally(quantiles, observed[start], pinball, coverage, pairs);
            }
        }
        for (int level = 0; level < levels.Length; level++)
        {
            output.At(specs.Pinball, lead, contestant, level)[cell] = pinball[level] /= pairs[level];
            output.At(specs.Coverage, lead, contestant, level)[cell] = coverage[level] / pairs[level];
        }
        output.At(specs.Crps, lead, contestant)[cell] = 2 * pinball.Average();
        Columns.Scatter(perStart, Losses.Of(contestant), cells, cell);
    }

    /// <summary>Writes every contestant's skill, once all have been added.</summary>
    public void Compare(int cell, int reference)
    {
        double[] theirs = losses[reference];
        foreach (var (contestant, own) in losses.Index())
        {
            double ownSum = 0,
                theirSum = 0;
            bool any = false;
            for (int i = 0; i < own.Length; i++)
            {
                if (!double.IsNaN(own[i] + theirs[i]))
                {
                    (ownSum, theirSum, any) = (ownSum + own[i], theirSum + theirs[i], true);
                }
            }
            output.At(specs.Skill, lead, contestant)[cell] =
                theirSum > 0 ? 1 - ownSum / theirSum
                : any && ownSum == 0 ? 0
                : double.NaN;
        }
    }

    /// <returns>The start's mean loss.</returns>
    private double Tally(
        ReadOnlySpan<double> quantiles,
        double observed,
        double[] pinball,
        double[] coverage,
        double[] pairs
    )
    {
        double sum = 0;
        for (int level = 0; level < quantiles.Length; level++)
        {
            double loss = PointLoss.Pinball.Of(quantiles[level], observed, levels[level]);
            sum += loss;
            if (!double.IsNaN(loss))
            {
                pinball[level] += loss;
                coverage[level] += Convert.ToInt32(observed <= quantiles[level]);
                pairs[level]++;
            }
        }
        return sum / quantiles.Length;
    }
}

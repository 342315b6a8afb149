using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Sequential;
using Weighvane.Data.Arrays;
using Weighvane.Methods.Forecasting;

namespace Weighvane.Methods.Evaluation;

/// <summary>One forecast's pinball losses in full.</summary>
/// <param name="Losses">For each case, the mean over the levels; NaN unless all of them are there.</param>
/// <param name="Pinball">[level, cell], the mean over the starts.</param>
/// <param name="Coverage">[level, cell], the share of the observations at or below the quantile.</param>
internal sealed record PinballScores(double[] Losses, double[] Pinball, double[] Coverage);

/// <summary>The mean pinball loss over some levels; or twice that, which approximates the CRPS.</summary>
internal sealed class PinballLoss(double[] levels, bool asCrps = false)
    : ValueLoss(asCrps ? "mean CRPS" : "mean pinball loss")
{
    private readonly double divisor = asCrps ? levels.Length / 2.0 : levels.Length;

    public override double[] Of(Forecast forecast, Cases cases) => Score(forecast.Quantiles(levels), cases).Losses;

    public PinballScores Score(Cube quantiles, Cases cases)
    {
        int cells = cases.Cells;
        var scores = new PinballScores(
            new double[cases.Count],
            new double[levels.Length * cells],
            new double[levels.Length * cells]
        );
        double[] pairs = new double[levels.Length * cells];
        for (int level = 0; level < levels.Length; level++)
        {
            var own = (level * cells)..((level + 1) * cells);
            AddLevel(
                quantiles,
                level,
                cases,
                scores.Losses,
                new LevelSums(scores.Pinball.AsSpan(own), scores.Coverage.AsSpan(own), pairs.AsSpan(own))
            );
        }

        TensorPrimitives.Divide(scores.Losses, divisor, scores.Losses);
        TensorPrimitives.Divide<double>(scores.Pinball, pairs, scores.Pinball);
        TensorPrimitives.Divide<double>(scores.Coverage, pairs, scores.Coverage);
        return scores;
    }

    public override void OfOwnSample(ReadOnlySpan<double> sample, Span<double> losses)
    {
        double[] sorted = Sorted(sample);
        losses.Clear();
        foreach (double level in levels)
        {
            double quantile = Minimiser(sorted, level);
            for (int i = 0; i < sample.Length; i++)
            {
                losses[i] += PointLoss.Pinball.Of(quantile, sample[i], level) / divisor;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLevel(Cube quantiles, int level, Cases cases, double[] losses, LevelSums sums)
    {
        var allObserved = cases.Observed;
        int cells = cases.Cells;
        int first = cases.First;
        double tau = levels[level];
        for (int offset = 0, start = first; offset < allObserved.Length; offset += cells, start++)
        {
            var row = quantiles.Row(start, level);
            var observed = allObserved.Slice(offset, cells);
            for (int cell = 0; cell < row.Length; cell++)
            {
                double loss = PointLoss.Pinball.Of(row[cell], observed[cell], tau);
                losses[offset + cell] += loss;
                if (!double.IsNaN(loss))
                {
                    sums.Pinball[cell] += loss;
                    sums.Covered[cell] += Convert.ToInt32(observed[cell] <= row[cell]);
                    sums.Pairs[cell]++;
                }
            }
        }
    }

    private readonly ref struct LevelSums(Span<double> pinball, Span<double> covered, Span<double> pairs)
    {
        public Span<double> Pinball { get; } = pinball;

        public Span<double> Covered { get; } = covered;

        public Span<double> Pairs { get; } = pairs;
    }
}

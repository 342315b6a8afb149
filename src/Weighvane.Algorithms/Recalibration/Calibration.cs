using System.Numerics;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Recalibration;

/// <summary>How the fit of one cell ended.</summary>
public enum FitStatus
{
    /// <summary>There were fewer usable pairs than <see cref="Recalibrator.FewestPairs"/>.</summary>
    TooFewPairs,

    /// <summary>No minimum was reached, or there is none that leaves any spread, as where the observations hardly ever vary.</summary>
    NotConverged,
    Fitted,
}

/// <summary>A <see cref="Recalibrator"/> fitted to every cell of some hindcasts. A cell that was not fitted gives NaN.</summary>
public sealed class Calibration
{
    private readonly Recalibrator recalibrator;
    private readonly Hindcasts hindcasts;
    private readonly Vector<double>[] parameters,
        fitted;
    private readonly Vector<double>[] hadEnough;
    private readonly long[] statuses;
    private readonly TrainingRange?[] ranges;

    internal Calibration(Recalibrator recalibrator, Hindcasts hindcasts)
    {
        (this.recalibrator, this.hindcasts) = (recalibrator, hindcasts);
        parameters = new Vector<double>[hindcasts.Blocks.Length * recalibrator.ParameterCount];
        fitted = new Vector<double>[hindcasts.Blocks.Length];
        hadEnough = new Vector<double>[hindcasts.Blocks.Length];
        statuses = new long[hindcasts.Cells];
        ranges = new TrainingRange?[hindcasts.Blocks.Length];
    }

    public FitStatus Status(int cell) => (FitStatus)statuses[cell];

    /// <summary>Fills in each cell's recalibrated mean and standard deviation for one row, which needs no observation.</summary>
    /// <remarks>Where a fit would blow up a forecast far outside its training, only the mean error is removed.</remarks>
    public void Apply(int row, Span<double> mean, Span<double> sd) => ApplyCounting(row, mean, sd);

    /// <summary>[coefficient, cell], in the units of the data and in the order that the recalibrator documents.</summary>
    public double[] Coefficients()
    {
        double[] all = Sample.Missing(recalibrator.CoefficientCount * hindcasts.Cells);
        foreach (var (index, block) in hindcasts.Blocks.Index())
        {
            foreach (var (place, values) in recalibrator.Coefficients(Parameters(index)).Index())
            {
                block.Cells.Scatter(OrMissing(fitted[index], values), all.AsSpan(place * hindcasts.Cells));
            }
        }
        return all;
    }

    /// <summary>Does what <see cref="Apply"/> does, and counts the cells in which the simpler fit took over.</summary>
    internal int ApplyCounting(int row, Span<double> mean, Span<double> sd)
    {
        mean[..hindcasts.Cells].Fill(double.NaN);
        sd[..hindcasts.Cells].Fill(double.NaN);
        int fallbacks = 0;
        for (int index = 0; index < hindcasts.Blocks.Length; index++)
        {
            var block = hindcasts.Blocks[index];
            var forecast = recalibrator.Apply(block, row, Parameters(index));
            var usable = fitted[index] & Vector.IsFinite(forecast.Mean + forecast.Sd);
            if (ranges[index] is { } range)
            {
                var wild = usable & range.Wild(block, row, forecast.Mean, forecast.Sd);
                forecast.Mean = Vector.ConditionalSelect(wild, range.SimplerMean(block, row), forecast.Mean);
                forecast.Sd = Vector.ConditionalSelect(wild, range.SimplerSd(block, row), forecast.Sd);
                fallbacks += block.Cells.Count(wild);
            }

            block.Cells.Scatter(OrMissing(usable, forecast.Mean), mean);
            block.Cells.Scatter(OrMissing(usable, forecast.Sd), sd);
        }

        return fallbacks;
    }

    internal Span<Vector<double>> Parameters(int block) =>
        parameters.AsSpan(block * recalibrator.ParameterCount, recalibrator.ParameterCount);

    /// <summary>Takes some lanes of one block from another fit of the same hindcasts.</summary>
    internal void Take(Calibration other, int block, Vector<double> lanes)
    {
        var own = Parameters(block);
        for (int k = 0; k < own.Length; k++)
        {
            own[k] = Vector.ConditionalSelect(lanes, other.Parameters(block)[k], own[k]);
        }

        var range = ranges[block] is { } mine ? new TrainingRange(lanes, other.ranges[block]!, mine) : null;
        Record(
            block,
            Vector.ConditionalSelect(lanes, other.hadEnough[block], hadEnough[block]),
            Vector.ConditionalSelect(lanes, other.fitted[block], fitted[block]),
            range
        );
    }

    internal void Record(int block, Vector<double> enough, Vector<double> converged, TrainingRange? range)
    {
        hadEnough[block] = enough;
        ranges[block] = range;
        fitted[block] = enough & converged;

        // A lane that is set reads as −1, and each condition met is one step up in FitStatus.
        hindcasts
            .Blocks[block]
            .Cells.Scatter(-Vector.AsVectorInt64(enough) - Vector.AsVectorInt64(fitted[block]), statuses);
    }
}

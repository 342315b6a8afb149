using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Sequential;

/// <summary>One problem to learn: what each expert forecast at each step, and what was observed. A missing value is NaN.</summary>
public sealed class ExpertSeries
{
    /// <param name="forecasts">Ordered [step, expert]. An expert sleeps at the steps where it is missing.</param>
    /// <param name="observed">One for each step. Nothing is learnt from a step where it is missing.</param>
    /// <param name="level">The level of the pinball loss; other losses ignore it.</param>
    public ExpertSeries(ReadOnlyMemory<double> forecasts, ReadOnlyMemory<double> observed, double level = 0.5)
    {
        if (observed.IsEmpty || forecasts.IsEmpty || forecasts.Length % observed.Length != 0)
        {
            throw new ArgumentException(
                "There must be the same number of forecasts, one or more, for each observation.",
                nameof(forecasts)
            );
        }
        (Forecasts, Observed, Level, Experts) = (forecasts, observed, level, forecasts.Length / observed.Length);
    }

    public ReadOnlyMemory<double> Forecasts { get; }

    public ReadOnlyMemory<double> Observed { get; }

    public double Level { get; }

    public int Steps => Observed.Length;

    public int Experts { get; }

    /// <summary>The experts' forecasts at one step.</summary>
    internal ReadOnlySpan<double> At(int step) => Forecasts.Span.Slice(step * Experts, Experts);

    /// <summary>A copy in which the mean of the others stands in for each sleeping expert, as fixed linear weights need.</summary>
    internal ExpertSeries Filled()
    {
        double[] filled = Forecasts.ToArray();
        for (int step = 0; step < Steps; step++)
        {
            var row = filled.AsSpan(step * Experts, Experts);
            double mean = Sample.Mean(row);
            foreach (ref double value in row)
            {
                value = double.IsNaN(value) ? mean : value;
            }
        }
        return new ExpertSeries(filled, Observed, Level);
    }
}

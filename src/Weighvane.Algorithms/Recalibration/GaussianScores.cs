using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Recalibration;

/// <summary>A score of Gaussian forecasts over their complete pairs.</summary>
public enum GaussianScore
{
    /// <summary>The mean squared error of the mean.</summary>
    Mse,

    /// <summary>The mean of sd², which measures sharpness.</summary>
    Variance,

    /// <summary>The ensemble spread score, variance/mse, which is 1 for a reliable forecast.</summary>
    Ess,
    Crps,

    /// <summary>1 − the CRPS over that of a Gaussian with the mean and variance of the same observations.</summary>
    Crpss,
}

/// <summary>One forecast's scores in each cell. One that is undefined is NaN.</summary>
public sealed class GaussianScores
{
    internal const int Kinds = 5;

    private readonly int cells;

    internal GaussianScores(int starts, int cells)
    {
        this.cells = cells;
        (Values, Lows, Highs) = (
            Sample.Missing(Kinds * cells),
            Sample.Missing(Kinds * cells),
            Sample.Missing(Kinds * cells)
        );
        (Losses, Counts) = (Sample.Missing(starts * cells), new double[cells]);
    }

    /// <summary>The number of complete pairs in each cell.</summary>
    public ReadOnlySpan<double> Pairs => Counts;

    internal double[] Counts { get; }

    internal double[] Losses { get; }

    internal double[] Values { get; }

    internal double[] Lows { get; }

    internal double[] Highs { get; }

    public ReadOnlySpan<double> Value(GaussianScore score) => Values.AsSpan((int)score * cells, cells);

    /// <summary>The 2.5% quantile over the resamples in which the score is defined.</summary>
    public ReadOnlySpan<double> Low(GaussianScore score) => Lows.AsSpan((int)score * cells, cells);

    /// <summary>The 97.5% quantile over the resamples in which the score is defined.</summary>
    public ReadOnlySpan<double> High(GaussianScore score) => Highs.AsSpan((int)score * cells, cells);

    /// <summary>The CRPS of one start.</summary>
    public ReadOnlySpan<double> Crps(int start) => Losses.AsSpan(start * cells, cells);
}

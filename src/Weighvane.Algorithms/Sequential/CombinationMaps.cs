using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Sequential;

/// <summary>The <see cref="Combination"/> of every cell of a map. The cells that were not learnt are NaN.</summary>
internal sealed class CombinationMaps(int steps, int experts, int width, bool keepHistory)
{
    public int Width => width;

    /// <summary>[step, cell].</summary>
    public double[] Forecast { get; } = Sample.Missing(steps * width);

    /// <summary>[step, cell].</summary>
    public double[] Spread { get; } = Sample.Missing(steps * width);

    /// <summary>[expert, cell].</summary>
    public double[] Weights { get; } = Sample.Missing(experts * width);

    /// <summary>[expert, step, cell]; empty unless asked for.</summary>
    public double[] History { get; } = Sample.Missing(keepHistory ? experts * steps * width : 0);

    /// <summary>[cell].</summary>
    public double[] Eta { get; } = Sample.Missing(width);

    /// <summary>The sum of <see cref="Combination.Fallbacks"/>.</summary>
    public int Fallbacks { get; private set; }

    public void Set(int cell, Combination combination)
    {
        Columns.Scatter(combination.Forecast, Forecast, width, cell);
        Columns.Scatter(combination.Spread, Spread, width, cell);
        Columns.Scatter(combination.Weights, Weights, width, cell);
        Columns.ScatterTransposed(combination.History, experts, History, width, cell);
        Eta[cell] = combination.Eta;
        Fallbacks += combination.Fallbacks;
    }
}

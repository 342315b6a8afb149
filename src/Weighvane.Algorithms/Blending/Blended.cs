using System.Numerics;

namespace Weighvane.Algorithms.Blending;

/// <summary>A forecast for every start of a <see cref="BlendSeries"/>, and how it came about. Later steps may improve on it in place.</summary>
internal sealed class Blended(BlendSeries series)
{
    public BlendSeries Series => series;

    public Vector<double>[] Point { get; } = new Vector<double>[series.Starts];

    /// <summary>[start, level].</summary>
    public Vector<double>[] Quantiles { get; } =
        GC.AllocateUninitializedArray<Vector<double>>(series.Starts * series.Levels.Count);

    /// <summary>[start, model]: masks of the models that were present, and that the fence left as they were.</summary>
    public Vector<double>[] IsKept { get; } = new Vector<double>[series.Starts * series.Models.Count];

    /// <summary>The observations that were learnt from; NaN at the other starts.</summary>
    public Vector<double>[] Believed { get; } = Kernels.Lanes.Missing(series.Starts);

    /// <inheritdoc cref="Fence.Disbelieved"/>
    public Vector<double> Disbelieved { get; set; }

    /// <summary>Of each model, at each lane's last start that has a forecast.</summary>
    public Vector<double>[] Weights { get; } = new Vector<double>[series.Models.Count];

    /// <summary>Of each of the <see cref="Candidates"/>, likewise.</summary>
    public Vector<double>[] Shares { get; } = new Vector<double>[Candidates.Count];

    public Span<Vector<double>> QuantilesAt(int start) =>
        Quantiles.AsSpan(start * series.Levels.Count, series.Levels.Count);
}

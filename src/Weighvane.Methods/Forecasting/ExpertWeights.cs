namespace Weighvane.Methods.Forecasting;

/// <summary>The weights behind a forecast. Those of a quantile forecast have the level as a further, first dimension.</summary>
/// <param name="Next">[expert, cell], for the next start.</param>
/// <param name="History">[expert, start, cell]; empty unless asked for.</param>
/// <param name="Settings">[setting, cell]: eta, and for a quantile forecast forget and fixedShare too.</param>
internal sealed record ExpertWeights(double[] Next, double[] History, double[] Settings)
{
    /// <summary>[expert, cell], over the scored starts; empty where they are not kept.</summary>
    public double[] Mean { get; init; } = [];
}

using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Sequential;

/// <summary>What one rule made of one series. All of it is NaN where the learning period held too little for the rule.</summary>
public sealed class Combination
{
    internal Combination(int steps, int experts, bool keepHistory)
    {
        (Forecast, Spread, Weights, MeanWeights) = (
            Sample.Missing(steps),
            Sample.Missing(steps),
            Sample.Missing(experts),
            Sample.Missing(experts)
        );
        History = Sample.Missing(keepHistory ? steps * experts : 0);
    }

    /// <summary>For each step; NaN where every expert sleeps.</summary>
    public double[] Forecast { get; }

    /// <summary>√(Σ w(x − p)²) for each step; NaN for rules whose weights can be negative.</summary>
    public double[] Spread { get; }

    /// <summary>The weights for the step to come.</summary>
    public double[] Weights { get; }

    /// <summary>The mean weights of the forecasts from the first scored step on.</summary>
    public double[] MeanWeights { get; }

    /// <summary>The weights that made each forecast, [step, expert]; empty unless asked for.</summary>
    public double[] History { get; }

    /// <summary>The rate, given or found; NaN for rules that have no single one.</summary>
    public double Eta { get; internal set; } = double.NaN;

    public bool IsFitted => !double.IsNaN(Weights[0]);

    /// <summary>The steps at which a regression went wild, and the experts' mean anomaly was issued in its place.</summary>
    internal int Fallbacks { get; set; }
}

namespace Weighvane.Methods.Auto;

/// <summary>The options of auto. None is needed, and none changes how it forecasts but delay.</summary>
internal sealed record AutoOptions
{
    /// <summary>The levels of the result quantiles: up to 199, each between 0 and 1. By default 0.05, 0.1, … 0.95.</summary>
    public IReadOnlyList<double>? Quantiles { get; init; }

    /// <summary>Holds each observation back for this many more starts; at most 10,000.</summary>
    public int Delay { get; init; }

    /// <summary>Only later starts are scored. By default the first third of the starts that verify is left out, and in a hindcast none is.</summary>
    public DateOnly? LearnUntil { get; init; }
}

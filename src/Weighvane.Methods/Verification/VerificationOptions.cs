namespace Weighvane.Methods.Verification;

/// <summary>The options of the verification method.</summary>
internal sealed record VerificationOptions
{
    internal const string Persistence = "persistence";

    /// <summary>What the forecasts should beat: a forecast dataset, such as an uninitialised run, or "persistence". By default there is none.</summary>
    public string? Reference { get; init; }

    /// <summary>Also verify the models' joint ensemble, as the model "pooled".</summary>
    public bool Pool { get; init; }

    /// <summary>Up to 20 ascending values, in the observations' units, whose exceedance the probability scores are for. By default they are for each side's own terciles.</summary>
    public IReadOnlyList<double>? Thresholds { get; init; }

    /// <summary>Take anomalies and terciles for each start month apart, for data with an annual cycle. By default only where a forecast holds tercile probabilities.</summary>
    public bool? ByStartMonth { get; init; }

    /// <summary>The bootstrap's resamples, at most 10,000; 0 for no p-values and intervals.</summary>
    public int Resamples { get; init; } = 1000;

    /// <summary>
    /// The consecutive starts in each block of the bootstrap, at most 10,000.
    /// By default 2 for starts five years apart or more, 5 for yearly ones, and otherwise what suits each cell's squared errors.
    /// </summary>
    public int? BlockLength { get; init; }

    /// <summary>Seeds the random draws.</summary>
    public long Seed { get; init; }
}

namespace Weighvane.Algorithms.Terciles;

/// <summary>How the two thresholds between below, near and above normal are estimated.</summary>
public enum TercileDistribution
{
    /// <summary>The mean ± 0.431 standard deviations.</summary>
    Gaussian,

    /// <summary>Thom's (1958) gamma fit to the positive values, with the others as a mass at zero.</summary>
    Gamma,

    /// <summary>Sample quantiles.</summary>
    Empirical,
}

/// <summary>The three weightings, and the two ways to choose among them.</summary>
public enum TercileAlgorithm
{
    Equal,

    /// <summary>Each model's own regression slope, normalised.</summary>
    Skill,

    /// <summary>Ridge regression towards equal weights.</summary>
    Ridge,

    /// <summary>The weighting with the lowest cross-validated Brier score. Its scores are optimistic, since the same years choose and score it.</summary>
    Consolidated,

    /// <summary>The weighting that does best within each fold's training years.</summary>
    Nested,
}

/// <summary>The choices of a <see cref="Consolidation"/>.</summary>
public sealed record TercileSettings
{
    /// <summary>The fewest years that leave two to train on. A model with fewer in a cell takes no part there.</summary>
    public const int FewestYears = 5;

    public TercileDistribution Distribution { get; init; }

    /// <summary>A model is dropped where the sum of its anomalies times the observed ones is under this, or is not positive.</summary>
    public double MinSkill { get; init; } = 0.01;

    /// <summary>The years of observations that a cell needs; at least <see cref="FewestYears"/>.</summary>
    public int MinYears { get; init; } = 15;

    /// <summary>Seeds the draw of the two further years that each fold leaves out.</summary>
    public long Seed { get; init; }
}

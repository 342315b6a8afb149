namespace Weighvane.Algorithms.Regression;

/// <summary>The normal prior of one coefficient.</summary>
internal readonly record struct Prior(double Mean, double Sd)
{
    public double Precision { get; } = 1 / (Sd * Sd);
}

/// <summary>A predictor times a wave, with the prior of its coefficient.</summary>
internal readonly record struct Feature(Column Predictor, Wave Wave, Prior Prior);

/// <summary>
/// The form of a seasonal regression. The location has an intercept, the mean and the guess, then waves, and perhaps
/// waves times the mean. The log of the scale has an intercept and the spread, then waves.
/// </summary>
internal sealed record SeasonalModel
{
    public const int ScaleTerms = 6;

    /// <summary>The location's, without and with <see cref="SlopeWaves"/>.</summary>
    public const int TermsWithFixedSlope = 7;
    public const int TermsWithSeasonalSlope = 11;

    public required Prior Intercept { get; init; }
    public required Prior Mean { get; init; }
    public required Prior Guess { get; init; }

    /// <summary>The prior's standard deviation for the yearly waves. That of the half-yearly ones is half of it.</summary>
    public required double Waves { get; init; }

    /// <summary>Likewise; null where the slope on the mean is the same all year.</summary>
    public double? SlopeWaves { get; init; }

    public required Prior ScaleIntercept { get; init; }
    public required Prior Spread { get; init; }

    /// <inheritdoc cref="Waves"/>
    public required double ScaleWaves { get; init; }

    public Feature[] Location =>
        field ??= [
            new(Column.One, Wave.Constant, Intercept),
            new(Column.Mean, Wave.Constant, Mean),
            new(Column.Guess, Wave.Constant, Guess),
            .. WavesOf(Column.One, Waves),
            .. SlopeWaves is { } sd ? WavesOf(Column.Mean, sd) : [],
        ];

    public Feature[] LogScale =>
        field ??= [
            new(Column.One, Wave.Constant, ScaleIntercept),
            new(Column.Spread, Wave.Constant, Spread),
            .. WavesOf(Column.One, ScaleWaves),
        ];

    /// <summary>The location's, then the scale's.</summary>
    public Feature[] Features => field ??= [.. Location, .. LogScale];

    private static IEnumerable<Feature> WavesOf(Column predictor, double sd) =>
        Wave.Seasonal.Select(wave => new Feature(predictor, wave, new Prior(0, sd / wave.Order)));
}

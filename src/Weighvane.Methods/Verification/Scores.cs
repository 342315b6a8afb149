using Weighvane.Algorithms.Verification;

namespace Weighvane.Methods.Verification;

/// <summary>Every result that a verification can have.</summary>
internal static class Scores
{
    public static readonly ResultKind Pairs = new(
        "pairs",
        "The starts that have both a forecast and an observation; missing where there is none."
    );
    public static readonly ResultKind Bias = new(
        "bias",
        "The mean of the ensemble mean less the observation.",
        Scale.Diverging
    );
    public static readonly ResultKind Mae = new(
        "mae",
        "The mean absolute error of the ensemble mean, with no bias removed."
    );
    public static readonly ResultKind Rmse = new(
        "rmse",
        "The root mean squared error of the ensemble mean, with no bias removed."
    );
    public static readonly ResultKind Crps = new("crps", "The continuous ranked probability score of the members.");
    public static readonly ResultKind FairCrps = new(
        "fair_crps",
        "The CRPS that an ensemble of unlimited size would have."
    );
    public static readonly ResultKind Ess = new(
        "ess",
        "The ensemble spread score: the mean ensemble variance over the mean squared error."
    );
    public static readonly ResultKind SpreadErrorRatio = new(
        "spread_error_ratio",
        "The spread over the error, with the bias removed and the ensemble's size allowed for; 1 is honest."
    );
    public static readonly ResultKind RankHistogram = new(
        "rank_histogram",
        "How often the observation had each rank among the members; flat is honest."
    );

    public static readonly ResultKind Correlation = new(
        "correlation",
        "The correlation of the ensemble mean with the observations.",
        Scale.Skill
    );
    public static readonly ResultKind ConditionalBias = new(
        "conditional_bias",
        "The correlation less the ratio of the standard deviations; negative where the forecast anomalies are too large.",
        Scale.Diverging
    );
    public static readonly ResultKind Msss = new(
        "msss",
        "The mean squared skill score of the anomalies, against climatology.",
        Scale.Skill
    );
    public static readonly ResultKind MsssVsReference = new(
        "msss_vs_reference",
        "The mean squared skill score of the anomalies, against the reference.",
        Scale.Skill
    );
    public static readonly ResultKind CorrelationGain = new(
        "correlation_gain",
        "The correlation less the reference's.",
        Scale.Skill
    );
    public static readonly ResultKind ConditionalBiasReduction = new(
        "conditional_bias_reduction",
        "The size of the reference's conditional bias less the size of the model's.",
        Scale.Skill
    );
    public static readonly ResultKind CrpssSpread = new(
        "crpss_spread",
        "The CRPS skill of a Gaussian with the mean ensemble variance, against climatology. Optimistic.",
        Scale.Skill
    );
    public static readonly ResultKind CrpssError = new(
        "crpss_error",
        "The CRPS skill of a Gaussian with the variance of the error, against climatology. Optimistic.",
        Scale.Skill
    );
    public static readonly ResultKind CrpssSpreadVsError = new(
        "crpss_spread_vs_error",
        "The CRPS skill of the ensemble's variance against the error's; near 0 is honest. Optimistic.",
        Scale.Skill
    );

    public static readonly ResultKind Rps = new("rps", "The ranked probability score over the terciles or thresholds.");
    public static readonly ResultKind Rpss = new(
        "rpss",
        "The ranked probability skill score, against the observed frequencies.",
        Scale.Skill
    );
    public static readonly ResultKind Brier = new(
        "brier",
        "The Brier score for each tercile, or for exceeding each threshold."
    );
    public static readonly ResultKind RocArea = new(
        "roc_area",
        "The area under the ROC curve; 0.5 is no skill.",
        Scale.Share
    );
    public static readonly ResultKind Reliability = new(
        "reliability",
        "How often the event occurred when its forecast probability was nearest to bin.",
        Scale.Share
    );
    public static readonly ResultKind Sharpness = new(
        "sharpness",
        "The share of the forecast probabilities that were nearest to bin.",
        Scale.Share
    );

    public static readonly ResultKind BlockLength = new(
        "block_length",
        "The starts in each block of the bootstrap, where that was chosen cell by cell."
    );

    /// <summary>In the order of <see cref="BootstrapScore"/>.</summary>
    public static IReadOnlyList<TestedScore> Tested { get; } =
    [
        .. new[] { Correlation, Msss, MsssVsReference, CorrelationGain, ConditionalBiasReduction }.Select(
            score => new TestedScore(score)
        ),
    ];

    public static IReadOnlyList<ResultKind> All { get; } =
    [
        Pairs,
        Bias,
        Mae,
        Rmse,
        Crps,
        FairCrps,
        Ess,
        SpreadErrorRatio,
        RankHistogram,
        Correlation,
        ConditionalBias,
        Msss,
        MsssVsReference,
        CorrelationGain,
        ConditionalBiasReduction,
        CrpssSpread,
        CrpssError,
        CrpssSpreadVsError,
        Rps,
        Rpss,
        Brier,
        RocArea,
        Reliability,
        Sharpness,
        BlockLength,
        .. Tested.SelectMany(score => new[] { score.P, score.Q, score.Low, score.High }),
    ];
}

/// <summary>A score with the results that the bootstrap adds to it.</summary>
internal sealed class TestedScore(ResultKind score)
{
    public ResultKind Score => score;

    public ResultKind P { get; } =
        new($"{score.Name}_p", $"The share of the resamples in which {score.Name} is not above 0.", Scale.Share);

    public ResultKind Q { get; } =
        new($"{score.Name}_q", $"{score.Name}_p, adjusted for the false discovery rate over the map.", Scale.Share);

    public ResultKind Low { get; } =
        new($"{score.Name}_low", $"The lower end of the 90% interval of {score.Name}.", score.Scale);

    public ResultKind High { get; } =
        new($"{score.Name}_high", $"The upper end of the 90% interval of {score.Name}.", score.Scale);
}

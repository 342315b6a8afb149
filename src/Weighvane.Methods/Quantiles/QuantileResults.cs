using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Quantiles;

/// <summary>The arrays of one quantiles job.</summary>
internal sealed class QuantileResults
{
    private static readonly ResultKind ForecastKind = new(
        "forecast",
        "The quantiles for every start, sorted so that they never cross."
    );
    private static readonly ResultKind ObservedKind = new("observed", "What was observed over each start's period.");
    private static readonly ResultKind WeightsKind = new("weights", "Each level's weights for the next start.");
    private static readonly ResultKind MeanWeightsKind = new(
        "mean_weights",
        "Each level's mean weights after the learning period."
    );
    private static readonly ResultKind HistoryKind = new(
        "weight_history",
        "The weights that made each start's quantiles, before sorting."
    );
    private static readonly ResultKind SettingsKind = new(
        "settings",
        "The eta, forget and fixedShare in use, as given or as tuned."
    );
    private static readonly ResultKind PinballKind = new(
        "pinball",
        "The mean pinball loss of each level over the scored starts."
    );
    private static readonly ResultKind CoverageKind = new(
        "coverage",
        "The share of scored observations at or below each quantile; ideally its level.",
        Scale.Share
    );
    private static readonly ResultKind CrpsKind = new(
        "crps",
        "Twice the mean of pinball over the levels, which approximates the CRPS."
    );
    private static readonly ResultKind SkillKind = new(
        "skill",
        "1 − crps over that of equal weights, on the starts that both have.",
        Scale.Skill
    );

    public QuantileResults(Study study, QuantileSetup setup)
    {
        static Axis Algorithms(IEnumerable<QuantileAlgorithm> algorithms) =>
            Axis.Text("algorithm", algorithms.Select(RequestJson.Name));
        Axis starts = study.Timeline.StartAxis,
            levels = Axis.Numbers("quantile", setup.Levels),
            weighted = Algorithms(setup.Weighted);

        // The forecasts of an earlier job bring models named as these algorithms are.
        var reserved = RequestJson.Names<QuantileAlgorithm>();
        bool clash = study.Models.Any(model => reserved.Contains(model.Name));
        Scored = Axis.Text(
            "algorithm",
            [
                .. Algorithms(setup.Contestants).Labels,
                .. study.Models.Select(model => clash ? $"model/{model.Name}" : model.Name),
            ]
        );
        Forecast = ForecastKind.Over(Algorithms(setup.Options.Algorithms), starts, levels) with { Units = study.Units };
        Observed = ObservedKind.Over(starts) with { Units = study.Units };
        (Weights, MeanWeights) = (
            WeightsKind.Over(weighted, levels, setup.Experts),
            MeanWeightsKind.Over(weighted, levels, setup.Experts)
        );
        History = HistoryKind.Over(weighted, levels, setup.Experts, starts);
        Settings = SettingsKind.Over(weighted, Axis.Text("setting", ["eta", "forget", "fixedShare"]));
        (Pinball, Coverage) = (
            PinballKind.Over(Scored, levels) with
            {
                Units = study.Units,
            },
            CoverageKind.Over(Scored, levels)
        );
        (Crps, Skill) = (CrpsKind.Over(Scored) with { Units = study.Units }, SkillKind.Over(Scored));
    }

    public static IReadOnlyList<ResultKind> Kinds { get; } =
    [
        ForecastKind,
        ObservedKind,
        WeightsKind,
        MeanWeightsKind,
        HistoryKind,
        SettingsKind,
        PinballKind,
        CoverageKind,
        CrpsKind,
        SkillKind,
    ];

    /// <summary>What is scored and tested: the algorithms, equal weights, and each model alone.</summary>
    public Axis Scored { get; }

    public ResultSpec Forecast { get; }

    public ResultSpec Observed { get; }

    public ResultSpec Weights { get; }

    public ResultSpec MeanWeights { get; }

    public ResultSpec History { get; }

    public ResultSpec Settings { get; }

    public ResultSpec Pinball { get; }

    public ResultSpec Coverage { get; }

    public ResultSpec Crps { get; }

    public ResultSpec Skill { get; }

    /// <summary>The weights and settings are left out where no algorithm has any.</summary>
    public IEnumerable<ResultSpec> Kept(bool keepHistory) =>
        new[] { Forecast, Observed, Weights, MeanWeights, History, Settings, Pinball, Coverage, Crps, Skill }.Where(
            result => result.RowsPerLead > 0 && (keepHistory || !ReferenceEquals(result, History))
        );
}

using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Sequential;

/// <summary>The arrays of one sequential job.</summary>
internal sealed class SequentialResults(Study study, Axis algorithms, Axis experts)
{
    private static readonly ResultKind ForecastKind = new("forecast", "The combined forecast for every start.");
    private static readonly ResultKind SpreadKind = new(
        "spread",
        "The weighted standard deviation of the experts about the forecast."
    );
    private static readonly ResultKind WeightsKind = new("weights", "The weights for the next start.");
    private static readonly ResultKind HistoryKind = new(
        "weight_history",
        "The weights that made each start's forecast."
    );
    private static readonly ResultKind EtaKind = new("eta", "The learning rate, as given or as found.");
    private static readonly ResultKind RmseKind = new("rmse", "The root mean squared error over the scored starts.");
    private static readonly ResultKind StdKind = new(
        "std",
        "The root of the mean squared spread over the scored starts."
    );
    private static readonly ResultKind RmseSkillKind = new(
        "rmse_skill",
        "2(ref − own)/(ref + own) for the RMSE, against climatology.",
        Scale.Skill
    )
    {
        SignificantBelow = 0.1,
    };
    private static readonly ResultKind StdSkillKind = new(
        "std_skill",
        "2(ref − own)/(ref + own) for std, against equal weights.",
        Scale.Skill
    )
    {
        SignificantBelow = 0.1,
    };
    private static readonly ResultKind RmseSkillPKind = new(
        "rmse_skill_p",
        "The two-sided Wilcoxon p-value of the start-by-start RMSE skill.",
        Scale.Share
    );
    private static readonly ResultKind StdSkillPKind = new(
        "std_skill_p",
        "The two-sided Wilcoxon p-value of the start-by-start spread skill.",
        Scale.Share
    );
    private static readonly ResultKind ModelRmseKind = new(
        "model_rmse",
        "The RMSE of each model alone, after any bias correction."
    );

    public static IReadOnlyList<ResultKind> Kinds { get; } =
    [
        ForecastKind,
        SpreadKind,
        WeightsKind,
        HistoryKind,
        EtaKind,
        RmseKind,
        StdKind,
        RmseSkillKind,
        StdSkillKind,
        RmseSkillPKind,
        StdSkillPKind,
        ModelRmseKind,
    ];

    public ResultSpec Forecast { get; } =
        ForecastKind.Over(algorithms, study.Timeline.StartAxis) with
        {
            Units = study.Units,
        };

    public ResultSpec Spread { get; } =
        SpreadKind.Over(algorithms, study.Timeline.StartAxis) with
        {
            Units = study.Units,
        };

    public ResultSpec Weights { get; } = WeightsKind.Over(algorithms, experts);

    public ResultSpec History { get; } = HistoryKind.Over(algorithms, experts, study.Timeline.StartAxis);

    public ResultSpec Eta { get; } = EtaKind.Over(algorithms);

    public ResultSpec Rmse { get; } = RmseKind.Over(algorithms) with { Units = study.Units };

    public ResultSpec Std { get; } = StdKind.Over(algorithms) with { Units = study.Units };

    public ResultSpec RmseSkill { get; } = RmseSkillKind.Over(algorithms);

    public ResultSpec StdSkill { get; } = StdSkillKind.Over(algorithms);

    public ResultSpec RmseSkillP { get; } = RmseSkillPKind.Over(algorithms);

    public ResultSpec StdSkillP { get; } = StdSkillPKind.Over(algorithms);

    public ResultSpec ModelRmse { get; } = ModelRmseKind.Over(study.ModelAxis()) with { Units = study.Units };

    /// <summary>For the summary, which shows the two references whether or not they were asked for.</summary>
    public ResultSpec ReferenceRmse { get; } =
        new ResultKind("reference_rmse", "The RMSE of the references.").Over(
            Axis.Text("algorithm", ["equal", "climatology"])
        ) with
        {
            Scratch = true,
        };

    /// <summary>All but the history.</summary>
    public IReadOnlyList<ResultSpec> Always =>
        [
            Forecast,
            Spread,
            Weights,
            Eta,
            Rmse,
            Std,
            RmseSkill,
            StdSkill,
            RmseSkillP,
            StdSkillP,
            ModelRmse,
            ReferenceRmse,
        ];
}

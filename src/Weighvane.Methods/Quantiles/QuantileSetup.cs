using Weighvane.Algorithms.Quantiles;
using Weighvane.Algorithms.Sequential;
using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Quantiles;

/// <summary>A request's options, checked against its study and turned into the learners' terms.</summary>
internal sealed class QuantileSetup
{
    public const int MostLevels = 199;

    private const int MostModels = 100;

    private static readonly double[] DefaultLevels = [.. Enumerable.Range(1, 19).Select(level => level / 20.0)];

    private readonly Study study;
    private readonly List<string> warnings = [];

    public QuantileSetup(Study study, QuantilesOptions options)
    {
        this.study = study;
        bool Any(SampleKind kind) => study.Models.Any(model => model.Samples.Kind == kind);
        Predictors = options.Predictors
            ?? (
                Any(SampleKind.Quantile) ? Predictors.Matching
                : Any(SampleKind.Member) ? Predictors.All
                : Predictors.Given
            );
        RefuseUnfitModels(options);
        Levels = ChooseLevels(options.Quantiles);
        var learnUntil = options.LearnUntil ?? study.Timeline.DefaultLearnUntil();
        Options = options with { Predictors = Predictors, Quantiles = Levels, LearnUntil = learnUntil };
        Schedules = Learning.Schedules(study.Timeline, learnUntil, options.Delay);
        Learning.RequirePairs(
            study.Timeline,
            Schedules,
            learnUntil,
            [.. options.Algorithms.Select(LearningNeed).OfType<string>()]
        );
        warnings.AddRange(Learning.NothingToScore(study.Timeline, Schedules, learnUntil));
        Contestants = [.. options.Algorithms.Append(QuantileAlgorithm.Equal).Distinct()];
        Weighted =
        [
            .. options.Algorithms.Where(algorithm =>
                algorithm is not (QuantileAlgorithm.Equal or QuantileAlgorithm.Climatology or QuantileAlgorithm.Emos)
            ),
        ];
        Experts = Axis.Text(
            "expert",
            Predictors == Predictors.All ? PredictorSet.Names(study.Models) : study.Models.Select(model => model.Name)
        );
        ModelExperts = Experts.Count - (Predictors == Predictors.All ? PredictorSet.FromObservations : 0);
        UsesHistory =
            options.Algorithms.Contains(QuantileAlgorithm.Climatology)
            || (Predictors == Predictors.All && options.Algorithms.Any(SeesObservedExperts));
    }

    public QuantilesOptions Options { get; }

    public Predictors Predictors { get; }

    /// <summary>Ascending.</summary>
    public double[] Levels { get; }

    public LearningSchedule[] Schedules { get; }

    public Axis Experts { get; }

    /// <summary>How many of the first experts are made from the models.</summary>
    public int ModelExperts { get; }

    /// <summary>The algorithms asked for, then equal weights if they were not: skill and the verdict need them.</summary>
    public IReadOnlyList<QuantileAlgorithm> Contestants { get; }

    /// <summary>The algorithms that give the experts weights.</summary>
    public List<QuantileAlgorithm> Weighted { get; }

    /// <summary>Whether anything is made from the observations of other periods.</summary>
    public bool UsesHistory { get; }

    public IReadOnlyList<string> Warnings => warnings;

    public static bool SeesObservedExperts(QuantileAlgorithm algorithm) =>
        algorithm is QuantileAlgorithm.Boa or QuantileAlgorithm.Ega or QuantileAlgorithm.MlPoly;

    public static bool IsOracle(QuantileAlgorithm algorithm) =>
        algorithm is QuantileAlgorithm.OracleConvex or QuantileAlgorithm.OracleLinear;

    /// <summary>Null for an algorithm that does not learn online.</summary>
    public QuantileTuner? Tuner(QuantileAlgorithm algorithm)
    {
        LearningRule? rule = algorithm switch
        {
            QuantileAlgorithm.Boa or QuantileAlgorithm.BoaNwp => LearningRule.Boa,
            QuantileAlgorithm.Ega or QuantileAlgorithm.EgaNwp => LearningRule.Ega,
            QuantileAlgorithm.MlPoly => LearningRule.MlPoly,
            _ => null,
        };
        return rule is null
            ? null
            : new QuantileTuner(rule.Value)
            {
                Eta = Options.Eta,
                Forget = Options.Forget,
                FixedShare = Options.FixedShare,
            };
    }

    /// <summary>Roughly how many times one expert's weight is worked out in one cell.</summary>
    public double Updates() =>
        (Levels.Length + 3.0)
        * Experts.Count
        * Schedules.Sum(schedule =>
            Contestants.Sum(algorithm =>
                Tuner(algorithm) is { } tuner
                    ? (double)tuner.Candidates * schedule.Learnt + 3.0 * schedule.Steps
                    : (IsOracle(algorithm) ? 60.0 : 2.0) * schedule.Steps
            )
        );

    private string? LearningNeed(QuantileAlgorithm algorithm) =>
        Tuner(algorithm) switch
        {
            { Candidates: > 1, Rule: var rule } =>
                $"{RequestJson.Name(algorithm)} without options.{(rule == LearningRule.Ega ? "eta, " : "")}forget and fixedShare",
            _ => algorithm == QuantileAlgorithm.Emos ? "emos" : null,
        };

    private void RefuseUnfitModels(QuantilesOptions options)
    {
        if (study.Models.Count > MostModels)
        {
            throw Refuse.TooLarge(
                $"The quantiles method takes at most {MostModels} models, and the job has {study.Models.Count}. Keep fewer with prepare.models."
            );
        }
        foreach (var model in study.Models)
        {
            string? fault = model.Samples.Kind switch
            {
                SampleKind.Category => "holds tercile probabilities. Combine it with the terciles method",
                SampleKind.Quantile when Predictors == Predictors.Given =>
                    "holds quantiles, but options.predictors is given, which needs one value. Set it to matching or all",
                SampleKind.Quantile when options.Algorithms.Contains(QuantileAlgorithm.Emos) =>
                    "holds quantiles, and emos needs members. Leave emos out of options.algorithms",
                _ => null,
            };
            if (fault is not null)
            {
                throw Refuse.Unusable($"The model {Words.Quote(model.Name)} {fault}.");
            }
        }
    }

    private double[] ChooseLevels(IReadOnlyList<double>? asked)
    {
        double[] levels = [.. (asked ?? DefaultLevels).Order()];
        double[] unmet = Array.FindAll(levels, level => !study.Models.Any(model => ModelQuantiles.Has(model, level)));
        if (unmet.Length > 0 && Predictors == Predictors.Matching)
        {
            double[] own =
            [
                .. study
                    .Models.SelectMany(model => model.Samples.Levels())
                    .Where(level => level is > 0 and < 1)
                    .Distinct()
                    .Order(),
            ];
            if (asked is not null || own.Length is 0 or > MostLevels)
            {
                throw Refuse.Unusable(
                    $"No model has the levels {Words.List(unmet)}. Choose options.quantiles from {Words.List(own, 40)}."
                );
            }
            warnings.Add($"The models lack some of the default levels, so their own are used: {Words.List(own, 40)}.");
            levels = own;
        }
        if (
            study
                .Models.Where(model => !levels.All(level => ModelQuantiles.Has(model, level)))
                .Select(model => model.Name)
                .ToList()
            is [_, ..] lacking
        )
        {
            warnings.Add(
                $"These models lack some of the levels, and have no say and no score there: {Words.List(lacking)}."
            );
        }
        return levels;
    }
}

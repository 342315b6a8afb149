using Weighvane.Algorithms.Sequential;
using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Sequential;

/// <summary>A request's options, checked against its study and turned into the learners' terms.</summary>
internal sealed class SequentialSetup
{
    private const string ClimatologyName = "climatology";

    private readonly Study study;
    private readonly double[] priors;
    private readonly int[] pairs;

    public SequentialSetup(Study study, SequentialOptions options)
    {
        var learnUntil = options.LearnUntil ?? study.Timeline.DefaultLearnUntil();
        (this.study, Options) = (study, options with { LearnUntil = learnUntil });
        RefuseUnfitModels();
        priors = Priors();
        Schedules =
        [
            .. Learning
                .Schedules(study.Timeline, learnUntil, options.Delay)
                .Select(schedule => options.Mode == LearningMode.Frozen ? schedule.Frozen() : schedule),
        ];
        pairs = [.. Schedules.Select((schedule, lead) => Learning.Pairs(study.Timeline, schedule, lead))];
        Learning.RequirePairs(study.Timeline, Schedules, learnUntil, [.. LearningNeeds()]);
        Experts = Axis.Text(
            "expert",
            [
                .. study.Models.Select(model => model.Name),
                .. options.ClimatologyExpert ? [ClimatologyName] : Array.Empty<string>(),
            ]
        );
        Contestants = [.. options.Algorithms.Append(SequentialAlgorithm.Equal).Distinct()];
    }

    public SequentialOptions Options { get; }

    public LearningSchedule[] Schedules { get; }

    public Axis Experts { get; }

    /// <summary>The algorithms asked for, then equal weights if they were not: the verdict needs them.</summary>
    public IReadOnlyList<SequentialAlgorithm> Contestants { get; }

    /// <summary>How an algorithm learns at one lead; null for the climatology, which has no weights.</summary>
    public LearnerSettings? Settings(SequentialAlgorithm algorithm, int lead) =>
        algorithm == SequentialAlgorithm.Climatology
            ? null
            : new LearnerSettings(RuleOf(algorithm))
            {
                Loss = Options.Loss,
                Priors = priors,
                Eta = Options.Eta,
                Forget = Options.Forget,
                FixedShare = Options.FixedShare,
                Alphas =
                    algorithm == SequentialAlgorithm.LearnAlpha
                        ? Options.Alphas ?? LearnerSettings.AlphasFor(Math.Max(1, pairs[lead]))
                        : [Options.Alpha],
                Lambda = Options.Lambda,
            };

    /// <summary>Roughly how many times one expert's weight is worked out in one cell.</summary>
    public double Updates() =>
        Experts.Count
        * Schedules
            .Select(
                (schedule, lead) =>
                    Contestants.Sum(algorithm =>
                        algorithm switch
                        {
                            SequentialAlgorithm.Ewa or SequentialAlgorithm.Ega when Options.Eta is null => 64.0
                                * schedule.Learnt
                                + 8.0 * schedule.Steps,
                            SequentialAlgorithm.LearnAlpha => (8.0 + 3 * Settings(algorithm, lead)!.Alphas.Count)
                                * schedule.Steps,
                            SequentialAlgorithm.Ridge or SequentialAlgorithm.Regression => (8.0 + Experts.Count)
                                * schedule.Steps,
                            _ => 8.0 * schedule.Steps,
                        }
                    )
            )
            .Sum();

    public IEnumerable<string> Warnings()
    {
        if (Options.Quantile != 0.5 && Options.Loss != PointLoss.Pinball)
        {
            yield return "options.quantile has no effect unless options.loss is pinball.";
        }
        if (Options.Algorithms.Contains(SequentialAlgorithm.Regression) && pairs.Min() <= Experts.Count + 1)
        {
            yield return $"regression fits {Words.Count(Experts.Count, "expert")} to only {Words.Count(pairs.Min(), "pair")}, so it will follow their noise. Set options.learnUntil later, or keep fewer models.";
        }
        if (Experts.Count == 1)
        {
            yield return "There is only one expert, so there is nothing to weigh. Add forecasts, or set options.climatologyExpert.";
        }
        foreach (string warning in Learning.NothingToScore(study.Timeline, Schedules, Options.LearnUntil!.Value))
        {
            yield return warning;
        }
    }

    private static LearningRule RuleOf(SequentialAlgorithm algorithm) =>
        algorithm switch
        {
            SequentialAlgorithm.Ewa => LearningRule.Ewa,
            SequentialAlgorithm.Ega => LearningRule.Ega,
            SequentialAlgorithm.Boa => LearningRule.Boa,
            SequentialAlgorithm.MlPoly => LearningRule.MlPoly,
            SequentialAlgorithm.FixedShare or SequentialAlgorithm.LearnAlpha => LearningRule.Switching,
            SequentialAlgorithm.Ridge => LearningRule.Ridge,
            SequentialAlgorithm.Regression => LearningRule.Regression,
            _ => LearningRule.Equal,
        };

    private void RefuseUnfitModels()
    {
        if (
            study.Models.FirstOrDefault(model => model.Samples.Kind is SampleKind.Quantile or SampleKind.Category) is
            { } unfit
        )
        {
            throw Refuse.Unusable(
                $"The model {Words.Quote(unfit.Name)} holds "
                    + (
                        unfit.Samples.Kind == SampleKind.Quantile
                            ? "quantiles, whose mean is not a forecast. Combine it with the quantiles method."
                            : "tercile probabilities. Combine it with the terciles method."
                    )
            );
        }
        if (Options.ClimatologyExpert && study.Models.Any(model => model.Name == ClimatologyName))
        {
            throw Refuse.Unusable(
                $"A model is already named '{ClimatologyName}'. Leave it out with prepare.models, or turn options.climatologyExpert off."
            );
        }
    }

    private double[] Priors()
    {
        var names = study.Models.Select(model => model.Name).ToList();
        var given = Options.Priors ?? names.ToDictionary(name => name, _ => 1.0);
        if (given.Keys.Except(names).FirstOrDefault() is { } unknown)
        {
            throw Refuse.Unusable(
                $"options.priors names {Words.Quote(unknown)}, which is not one of the models: {Words.List(names, 40)}."
                    + (
                        unknown == ClimatologyName
                            ? " The climatology expert's weight is options.climatologyPrior."
                            : ""
                    )
            );
        }
        if (names.Except(given.Keys).ToList() is [_, ..] unnamed)
        {
            throw Refuse.Unusable(
                $"options.priors has no weight for {Words.List(unnamed)}. Give one for every model, or keep fewer with prepare.models."
            );
        }
        double scale = (Options.ClimatologyExpert ? 1 - Options.ClimatologyPrior : 1) / names.Sum(name => given[name]);
        return
        [
            .. names.Select(name => given[name] * scale),
            .. Options.ClimatologyExpert ? [Options.ClimatologyPrior] : Array.Empty<double>(),
        ];
    }

    private IEnumerable<string> LearningNeeds()
    {
        var algorithms = Options.Algorithms.Select(algorithm =>
            (RequestJson.Name(algorithm), algorithm) switch
            {
                (var name, SequentialAlgorithm.Ewa or SequentialAlgorithm.Ega) when Options.Eta is null =>
                    $"{name} without options.eta",
                (var name, SequentialAlgorithm.LearnAlpha) when Options.Alphas is null =>
                    $"{name} without options.alphas",
                (var name, SequentialAlgorithm.Regression or SequentialAlgorithm.Climatology) => name,
                _ => null,
            }
        );
        return algorithms
            .Concat([
                Options.BiasCorrection == BiasCorrection.None ? null : "options.biasCorrection",
                Options.ClimatologyExpert ? "options.climatologyExpert" : null,
                Options.Mode == LearningMode.Frozen ? "frozen weights" : null,
            ])
            .OfType<string>();
    }
}

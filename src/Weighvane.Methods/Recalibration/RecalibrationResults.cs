using Weighvane.Algorithms.Recalibration;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;
using Weighvane.Data.Units;

namespace Weighvane.Methods.Recalibration;

/// <summary>A score's array, and its interval's where there are resamples.</summary>
internal sealed record ScoreResults(GaussianScore Score, ResultSpec Value, ResultSpec? Low, ResultSpec? High);

/// <summary>The arrays of one recalibration job. Each begins with <c>algorithm</c>, and with <c>model</c> under perModel.</summary>
internal sealed class RecalibrationResults
{
    private static readonly ResultKind MeanKind = new(
        "mean",
        "The recalibrated mean for every start, from the fit that the cross-validation allows it."
    );
    private static readonly ResultKind SdKind = new("sd", "The recalibrated standard deviation for every start.");
    private static readonly ResultKind MembersKind = new(
        "members",
        "The members, moved to the new mean and rescaled to the new standard deviation."
    );
    private static readonly ResultKind CoefficientsKind = new(
        "coefficients",
        "The coefficients fitted on all pairs, in the units of the data, with time in years since the first start.",
        Scale.Diverging
    );
    private static readonly ResultKind UnconvergedKind = new(
        "unconverged",
        "The number of fits that found no minimum. What they would have given is missing."
    );
    private static readonly ResultKind PairsKind = new("pairs", "The number of pairs scored.");

    private static readonly Dictionary<GaussianScore, ResultKind> ScoreKinds = new()
    {
        [GaussianScore.Mse] = new("mse", "The mean squared error of the mean."),
        [GaussianScore.Variance] = new("variance", "The mean forecast variance; the lower, the sharper."),
        [GaussianScore.Ess] = new(
            "ess",
            "The ensemble spread score, variance over mse: 1 is reliable, and less is overconfident."
        ),
        [GaussianScore.Crps] = new("crps", "The mean continuous ranked probability score of the Gaussian forecast."),
        [GaussianScore.Crpss] = new(
            "crpss",
            "The CRPS skill against a Gaussian with the mean and variance of the scored observations.",
            Scale.Skill
        ),
    };

    public RecalibrationResults(Study study, RecalibrationOptions options, IReadOnlyList<Correction> corrections)
    {
        var algorithms = Axis.Text("algorithm", corrections.Select(correction => correction.Name));
        Axis[] who = options.PerModel ? [algorithms, study.ModelAxis()] : [algorithms];
        Contestants = who is [_, { Count: > 1 } models]
            ? Axis.Text(
                "algorithm",
                from algorithm in algorithms.Labels
                from model in models.Labels
                select $"{algorithm}/{model}"
            )
            : algorithms;
        Mean = MeanKind.Over([.. who, study.Timeline.StartAxis]) with { Units = study.Units };
        Sd = Mean with { Kind = SdKind };
        Members = MembersKind.Over([.. Mean.Dimensions, MemberAxis(study, options)]) with { Units = study.Units };
        Unconverged = UnconvergedKind.Over(who) with { ByLead = false };
        Pairs = PairsKind.Over(who);
        Scores =
        [
            .. ScoreKinds.Select(score =>
                ScoreOf(score.Key, score.Value.Over(who), study.Units, options.Resamples > 0)
            ),
        ];

        Months =
        [
            .. corrections
                .SelectMany(correction => correction.Pools)
                .Select(pool => pool.Month)
                .OfType<int>()
                .Distinct()
                .Order(),
        ];
        Axis[] months = Months.Length > 1 ? [Axis.Numbers("start_month", Months.Select(month => (double)month))] : [];
        CoefficientLabels = [.. corrections.SelectMany(correction => correction.Coefficients).Distinct()];
        Coefficients =
            CoefficientLabels.Length == 0
                ? null
                : CoefficientsKind.Over([.. who, .. months, Axis.Text("coefficient", CoefficientLabels)]) with
                {
                    ByLead = corrections.Any(correction => correction.FitsEachLead),
                };
    }

    public static IEnumerable<ResultKind> Kinds =>
        [
            MeanKind,
            SdKind,
            MembersKind,
            CoefficientsKind,
            UnconvergedKind,
            PairsKind,
            .. ScoreKinds.Values.SelectMany(kind => new[] { kind, LowOf(kind), HighOf(kind) }),
        ];

    /// <summary>Each algorithm with each model that it is fitted to, in the order of the arrays and named as a chained job names them.</summary>
    public Axis Contestants { get; }

    public ResultSpec Mean { get; }

    public ResultSpec Sd { get; }

    public ResultSpec Members { get; }

    /// <summary>Null where nothing is fitted.</summary>
    public ResultSpec? Coefficients { get; }

    public string[] CoefficientLabels { get; }

    /// <summary>The start months that some algorithm fits apart.</summary>
    public int[] Months { get; }

    public ResultSpec Unconverged { get; }

    public ResultSpec Pairs { get; }

    public IReadOnlyList<ScoreResults> Scores { get; }

    public IEnumerable<ResultSpec> All =>
        new[] { Mean, Sd, Members, Coefficients, Unconverged, Pairs }
            .Concat(Scores.SelectMany(score => new[] { score.Value, score.Low, score.High }))
            .OfType<ResultSpec>();

    public ResultSpec Of(GaussianScore score) => Scores.Single(results => results.Score == score).Value;

    /// <summary>One contestant's part of an array at one lead.</summary>
    public Span<double> Part(TileOutput output, ResultSpec result, int lead, int contestant)
    {
        var all = output.At(result, lead);
        return all.Slice(contestant * (all.Length / Contestants.Count), all.Length / Contestants.Count);
    }

    private static ResultKind LowOf(ResultKind kind) =>
        kind with
        {
            Name = $"{kind.Name}_low",
            Description = $"The lower end of the 95% bootstrap interval of {kind.Name}.",
        };

    private static ResultKind HighOf(ResultKind kind) =>
        kind with
        {
            Name = $"{kind.Name}_high",
            Description = $"The upper end of the 95% bootstrap interval of {kind.Name}.",
        };

    private static ScoreResults ScoreOf(GaussianScore score, ResultSpec value, string? units, bool interval)
    {
        value = value with
        {
            Units = score switch
            {
                GaussianScore.Mse or GaussianScore.Variance when units is not null => Unit.Squared(units),
                GaussianScore.Crps => units,
                _ => null,
            },
        };
        return new ScoreResults(
            score,
            value,
            interval ? value with { Kind = LowOf(value.Kind) } : null,
            interval ? value with { Kind = HighOf(value.Kind) } : null
        );
    }

    /// <summary>The members keep their labels where those mean the same for every model, and are otherwise numbered.</summary>
    private static Axis MemberAxis(Study study, RecalibrationOptions options)
    {
        var (models, first) = (study.Models, study.Models[0].Samples);
        int count = options.GaussianMembers
            ?? (options.PerModel ? models.Max(model => model.Samples.Count) : models.Sum(model => model.Samples.Count));
        bool keepLabels =
            options.GaussianMembers is null
            && count == first.Count
            && models.All(model => model.Samples.Labels.SequenceEqual(first.Labels));
        return (keepLabels ? first.ToAxis() : null) ?? Samples.Members(count).ToAxis()!;
    }
}

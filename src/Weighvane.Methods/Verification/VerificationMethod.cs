using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;
using Weighvane.Data.Time;

namespace Weighvane.Methods.Verification;

internal sealed class VerificationMethod : Method<VerificationOptions>
{
    private const int MostMembers = 10_000,
        MostResampled = 2_000_000;

    public override string Name => "verification";

    public override string Description =>
        "Scores each model against the observations: its errors, its skill against climatology and against a reference with bootstrap significance, and whether its spread and probabilities are honest.";

    public override IReadOnlyList<ResultKind> Results => Scores.All;

    public override Example Example => VerificationExample.Make();

    protected override void Check(VerificationOptions options)
    {
        Require.Between(options.Resamples, 0, 10_000, "resamples");
        Require.Between(options.BlockLength, 1, 10_000, "blockLength");
        Require.Distinct(options.Thresholds, "thresholds", most: 20);
        Require.That(
            options.Thresholds?.SequenceEqual(options.Thresholds.Order()) ?? true,
            "options.thresholds must ascend."
        );
        Require.That(
            options.Reference is not "",
            "options.reference is empty. Name a forecast dataset or \"persistence\", or leave it out."
        );
    }

    protected override StudyNeeds Needs(VerificationOptions options) =>
        new() { Reference = options.Reference == VerificationOptions.Persistence ? null : options.Reference };

    protected override MethodPlan Plan(Study study, VerificationOptions options)
    {
        if (Fault(study, options) is { } fault)
        {
            throw Refuse.Unusable(fault);
        }
        var contenders = study.Models.Select(model => new Contender(model.Name, [model])).ToList();
        if (options.Pool)
        {
            contenders.Add(new Contender(Contender.Pooled, study.Models));
        }
        if (
            Math.Max(contenders.Max(contender => contender.Members), study.Reference?.Samples.Count ?? 0)
            is > MostMembers
                and int members
        )
        {
            throw Refuse.TooLarge(
                $"An ensemble has {members:N0} members, and the limit is {MostMembers:N0}. Upload, lag or pool fewer."
            );
        }
        if (
            (long)study.Timeline.Count
                * (contenders.Max(contender => contender.Members) + (study.Reference?.Samples.Count ?? 0))
                is > MostResampled
                    and long values
            && options.Resamples > 0
        )
        {
            throw Refuse.TooLarge(
                $"The bootstrap would draw from {values:N0} starts times members, and the limit is {MostResampled:N0}. Narrow it with prepare.from and to, or set options.resamples to 0."
            );
        }
        return new VerificationPlan(
            study,
            contenders,
            options with
            {
                ByStartMonth = options.ByStartMonth ?? contenders.Any(contender => contender.IsProbabilities),
                BlockLength = options.BlockLength ?? BlockLengthFor(study.Timeline),
            }
        );
    }

    private static string? Fault(Study study, VerificationOptions options)
    {
        string? Holding(SampleKind kind) =>
            study.Models.FirstOrDefault(model => model.Samples.Kind == kind) is { } model
                ? Words.Quote(model.Name)
                : null;
        return (Holding(SampleKind.Quantile), Holding(SampleKind.Category)) switch
        {
            ({ } model, _) =>
                $"The model {model} holds quantiles, which are not members and have no ensemble mean. Score it with the comparison method, whose loss may be pinball or crps, or with the quantiles method.",
            (_, { } model) when options.Thresholds is not null =>
                $"The model {model} holds tercile probabilities, which say nothing of other thresholds. Leave options.thresholds out.",
            (_, { } model) when options.Pool =>
                $"The model {model} holds tercile probabilities, which have no members to pool. Leave options.pool out, or combine them with the terciles method.",
            _ when study.Reference is { Samples.Kind: > SampleKind.Member } reference =>
                $"The reference {Words.Quote(reference.Name)} holds quantiles or probabilities, which have no ensemble mean. Name a dataset of members or single values.",
            _ when options.Pool && study.Models.Any(model => model.Name == Contender.Pooled) =>
                $"options.pool adds the model '{Contender.Pooled}', but a model has that name already. Upload it under another, or leave it out with prepare.models.",
            _ => null,
        };
    }

    /// <summary>The block length that the usual gap between starts settles, if it does.</summary>
    private static int? BlockLengthFor(Timeline timeline)
    {
        long[] gaps =
        [
            .. timeline
                .Starts.Zip(timeline.Starts.Skip(1), (first, next) =>
                    (long)Math.Round(new Period(first, next).Seconds / (30.44 * Stamp.SecondsPerDay))
                )
                .Order(),
        ];
        return gaps.Length == 0
            ? null
            : gaps[gaps.Length / 2] switch
            {
                >= 60 => 2,
                12 => 5,
                _ => null,
            };
    }
}

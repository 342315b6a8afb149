using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Verification;

/// <summary>The results that one job has, with their dimensions.</summary>
internal sealed class ScoreSpecs
{
    public const int Bins = 11;

    private readonly Dictionary<string, ResultSpec> byName;

    public ScoreSpecs(Study study, IReadOnlyList<Contender> contenders, VerificationOptions options)
    {
        var models = Axis.Text("model", contenders.Select(contender => contender.Name));
        var bins = Axis.Numbers("bin", Enumerable.Range(0, Bins).Select(bin => bin / (Bins - 1.0)));
        Events = Axis.Text(
            "category",
            options.Thresholds?.Select(threshold => $"above {Axis.Label(threshold)}") ?? Samples.Terciles.Labels
        );
        List<ResultSpec> all =
        [
            Scores.Pairs.Over(models),
            Scores.Rps.Over(models),
            Scores.Rpss.Over(models),
            Scores.Brier.Over(models, Events),
            Scores.RocArea.Over(models, Events),
            Scores.Reliability.Over(models, Events, bins),
            Scores.Sharpness.Over(models, Events, bins),
        ];
        if (
            contenders.Where(contender => !contender.IsProbabilities).Max(contender => (int?)contender.Members) is
            { } members
        )
        {
            ResultKind[] errors = [Scores.Bias, Scores.Mae, Scores.Rmse, Scores.Crps, Scores.FairCrps];
            ResultKind[] ratios =
            [
                Scores.Msss,
                Scores.Correlation,
                Scores.ConditionalBias,
                .. options.Reference is null
                    ? []
                    : new[] { Scores.MsssVsReference, Scores.CorrelationGain, Scores.ConditionalBiasReduction },
                Scores.Ess,
                Scores.SpreadErrorRatio,
                Scores.CrpssSpread,
                Scores.CrpssError,
                Scores.CrpssSpreadVsError,
            ];
            Tested = [.. Scores.Tested.Where(tested => options.Resamples > 0 && ratios.Contains(tested.Score))];
            all.InsertRange(
                1,
                [
                    .. errors.Select(kind => kind.Over(models) with { Units = study.Units }),
                    .. ratios.Select(kind => kind.Over(models)),
                    Scores.RankHistogram.Over(
                        models,
                        Axis.Numbers("rank", Enumerable.Range(1, members + 1).Select(rank => (double)rank))
                    ),
                ]
            );
            all.AddRange(
                Tested.SelectMany(tested =>
                    new[]
                    {
                        tested.P.Over(models),
                        tested.Q.Over(models) with
                        {
                            Extent = Extent.Map,
                        },
                        tested.Low.Over(models),
                        tested.High.Over(models),
                    }
                )
            );
            if (Tested.Count > 0 && options.BlockLength is null)
            {
                all.Add(Scores.BlockLength.Over(models));
            }
        }
        All = all;
        byName = all.ToDictionary(spec => spec.Name);
    }

    public IReadOnlyList<ResultSpec> All { get; }

    /// <summary>The scores that are resampled.</summary>
    public IReadOnlyList<TestedScore> Tested { get; } = [];

    /// <summary>The dimension <c>category</c>: the terciles, or the exceedance of each threshold.</summary>
    public Axis Events { get; }

    public ResultSpec this[ResultKind kind] => byName[kind.Name];

    public bool Has(ResultKind kind) => byName.ContainsKey(kind.Name);
}

using Weighvane.Algorithms.Kernels;
using Weighvane.Data;
using Weighvane.Data.Preparation;
using Weighvane.Data.Space;

namespace Weighvane.Methods.Verification;

/// <summary>Answers in words and pictures whether there is skill, whether it beats the reference, and whether the spread is honest.</summary>
internal sealed class VerificationSummary(
    Study study,
    IReadOnlyList<Contender> contenders,
    ScoreSpecs specs,
    WholeResults results
)
{
    private const double Level = 0.05,
        HonestRatio = 0.8;

    private static readonly ResultKind[] Headline =
    [
        Scores.Msss,
        Scores.MsssVsReference,
        Scores.Correlation,
        Scores.Rpss,
        Scores.Rmse,
        Scores.Crps,
        Scores.SpreadErrorRatio,
    ];

    private readonly int leads = study.Timeline.LeadCount;
    private readonly bool isMap = study.Places.CellCount() > 1;

    // Area medians, [lead][model]. Skill has no lower bound, so a few cells that hardly vary can swamp its area mean.
    private readonly Dictionary<ResultKind, double[][]> medians = Headline
        .Where(specs.Has)
        .ToDictionary(
            kind => kind,
            kind =>
                Enumerable
                    .Range(0, study.Timeline.LeadCount)
                    .Select(lead =>
                        results
                            .Read(specs[kind], lead)
                            .Chunk(study.Places.CellCount())
                            .Select(map => Median(map, study.Places))
                            .ToArray()
                    )
                    .ToArray()
        );

    private string ReferenceName => study.Reference?.Name ?? VerificationOptions.Persistence;

    public Summary Make()
    {
        var means = medians.Keys.ToDictionary(
            kind => kind,
            kind => Enumerable.Range(0, leads).Select(lead => results.AreaMean(specs[kind], lead)).ToArray()
        );
        var rows =
            from model in Enumerable.Range(0, contenders.Count)
            from lead in Enumerable.Range(0, leads)
            select ScoreRow.Of(
                contenders[model].Name,
                study.Timeline.LeadLabel(lead),
                Headline.Where(specs.Has).Select(kind => (kind.Name, means[kind][lead][model]))
            );
        string[] optimistic = specs.Has(Scores.CrpssError)
            ?
            [
                "crpss_spread, crpss_error and crpss_spread_vs_error are optimistic: as in Goddard et al., the ensemble mean is rescaled on the starts that score it.",
            ]
            : [];

        // Only the probability scores can rank members against ready-made probabilities.
        ResultKind[] preferred = contenders.Any(contender => contender.IsProbabilities)
            ? [Scores.Rpss, Scores.Msss, Scores.Rmse]
            : [Scores.Msss, Scores.Rmse];
        if (preferred.FirstOrDefault(kind => Ranking(kind).Count > 0) is not { } leading)
        {
            return new Summary("Nothing could be scored; the warnings say why.", [.. rows], optimistic);
        }
        int best = Ranking(leading)[0];
        string verdict = string.Join(
            " ",
            new[]
            {
                Best(leading),
                AgainstClimatology(leading, best),
                AgainstReference(best),
                Spread(best),
            }.OfType<string>()
        );
        return new Summary(verdict, [.. rows], optimistic) { Figures = [.. Figures(leading, best)] };
    }

    /// <summary>The value that half of the scored area lies below; NaN if no cell is scored.</summary>
    private static double Median(double[] map, Places places)
    {
        double[] areas =
        [
            .. map.Select((value, cell) => double.IsNaN(value) || !(places.Area(cell) > 0) ? 0 : places.Area(cell)),
        ];
        Array.Sort(map, areas);
        double half = areas.Sum() / 2,
            below = 0;
        int middle = Array.FindIndex(areas, area => (below += area) > half);
        return middle < 0 ? double.NaN : map[middle];
    }

    private int[] ScoredLeads(ResultKind kind, int model) =>
        specs.Has(kind)
            ? [.. Enumerable.Range(0, leads).Where(lead => double.IsFinite(medians[kind][lead][model]))]
            : [];

    private double Mean(ResultKind kind, int model) =>
        Sample.Mean([.. ScoredLeads(kind, model).Select(lead => medians[kind][lead][model])]);

    /// <summary>The models that have this score, best first, over the leads that they all have.</summary>
    private List<int> Ranking(ResultKind kind)
    {
        var scored = Enumerable.Range(0, contenders.Count).Where(model => ScoredLeads(kind, model).Length > 0).ToList();
        var shared = Enumerable
            .Range(0, leads)
            .Where(lead => scored.All(model => double.IsFinite(medians[kind][lead][model])))
            .ToList();
        return
        [
            .. scored.OrderBy(model =>
                (kind == Scores.Rmse ? 1 : -1)
                * (shared.Count > 0 ? shared.Average(lead => medians[kind][lead][model]) : Mean(kind, model))
            ),
        ];
    }

    private string? Best(ResultKind leading) =>
        Ranking(leading) is [var best, var next, ..]
            ? $"{contenders[best].Name} has the best {leading.Name.ToUpperInvariant()}, followed by {contenders[next].Name}; the comparison method can tell whether that is chance."
            : null;

    private string AgainstClimatology(ResultKind leading, int model) =>
        leading == Scores.Rmse
            ? $"{contenders[model].Name} has an RMSE of {Mean(leading, model):G3}{Scope(leading, model)}, but its skill cannot be scored; the warnings say why."
            : $"Against climatology, {contenders[model].Name} has an {leading.Name.ToUpperInvariant()} of {Mean(leading, model):0.00}{Scope(leading, model)}{Significance(leading, model)}.";

    private string? AgainstReference(int model) =>
        Mean(Scores.MsssVsReference, model) is var skill && double.IsNaN(skill)
            ? null
            : $"Against {ReferenceName}, its MSSS is {skill:0.00}{Significance(Scores.MsssVsReference, model)}.";

    private string? Spread(int model) =>
        Mean(Scores.SpreadErrorRatio, model) is var ratio && double.IsNaN(ratio)
            ? null
            : $"Its spread is {(ratio < HonestRatio ? "too narrow" : ratio > 1 / HonestRatio ? "too wide" : "about right")}: {ratio:0.00} times its error, once the bias is removed.";

    private string Scope(ResultKind kind, int model) =>
        (isMap, ScoredLeads(kind, model).Length) switch
        {
            (true, > 1 and var count) => $" in the median cell, on average over {count} leads",
            (false, > 1 and var count) => $" on average over {count} leads",
            (true, _) => " in the median cell",
            _ => "",
        };

    private string Significance(ResultKind kind, int model)
    {
        if (specs.Tested.FirstOrDefault(tested => tested.Score == kind) is not { } tested)
        {
            return "";
        }
        var areas = new AreaWeights(study.Places);
        double[] shares =
        [
            .. Enumerable
                .Range(0, leads)
                .Select(lead =>
                    areas.Mean(Array.ConvertAll(results.At(specs[tested.Q], lead, model).ToArray(), q => double.IsNaN(q)
                                ? q
                            : q < Level ? 1
                            : 0))
                )
                .Where(double.IsFinite),
        ];
        return shares.Length == 0 ? ", with too few starts for a test"
            : isMap
                ? $", significantly above 0 over {100 * shares.Average():0}% of the area (false discovery rate {100 * Level:0}%)"
            : leads > 1
                ? $", significantly above 0 at {shares.Sum()} of {Words.Count(shares.Length, "lead")} tested (p < {Level})"
            : $", which is {(shares[0] > 0 ? "" : "not ")}significantly above 0 (p = {results.At(specs[tested.Q], 0, model)[0]:0.000})";
    }

    private IEnumerable<Figure> Figures(ResultKind leading, int model)
    {
        int lead = ScoredLeads(leading, model)[0];
        var (pick, at) = ShownLead.Of(study.Timeline, lead);
        string[] one = [$"model:{contenders[model].Name}", .. pick];
        string whose = contenders[model].Name + at;
        bool Scored(ResultKind kind) => specs.Has(kind) && double.IsFinite(medians[kind][lead][model]);
        (ResultKind Kind, string Title)[] skills =
        [
            (leading, leading == Scores.Rmse ? "RMSE" : $"{leading.Name.ToUpperInvariant()} against climatology"),
            (Scores.MsssVsReference, $"MSSS against {ReferenceName}"),
        ];
        foreach (var (kind, title) in skills.Where(skill => Scored(skill.Kind)))
        {
            if (isMap)
            {
                yield return new Figure($"{title}: {whose}", kind.Name, one);
            }
            if (leads > 1 || contenders.Count > 1)
            {
                yield return new Figure($"{title}, by {(leads > 1 ? "lead" : "model")}", kind.Name, []);
            }
        }
        if (Scored(Scores.SpreadErrorRatio))
        {
            yield return new Figure($"Rank histogram: {whose}", Scores.RankHistogram.Name, one);
        }
        if (Scored(Scores.Rpss))
        {
            yield return new Figure($"Reliability: {whose}", Scores.Reliability.Name, one);
            if (!isMap && specs.Events.Count > 1)
            {
                yield return new Figure($"ROC area: {whose}", Scores.RocArea.Name, one);
            }
        }
    }
}

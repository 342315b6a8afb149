using Weighvane.Data.Preparation;
using Weighvane.Methods.Comparison;

namespace Weighvane.Methods.Sequential;

/// <summary>The headline scores and pictures of a finished sequential job.</summary>
internal sealed class SequentialSummary(
    Study study,
    SequentialOptions options,
    SequentialResults specs,
    WholeResults results,
    ContestOutcome outcome
)
{
    private readonly List<string> algorithms = [.. options.Algorithms.Select(RequestJson.Name)];

    public Summary Make()
    {
        List<ScoreRow> rows = [.. Enumerable.Range(0, study.Timeline.LeadCount).SelectMany(Rows)];
        return new Summary(outcome.Verdict, rows, []) { Figures = [.. Figures(Shown(rows))] };
    }

    private IEnumerable<ScoreRow> Rows(int lead)
    {
        ResultSpec[] scores = [specs.Rmse, specs.RmseSkill, specs.Std, specs.StdSkill];
        double[][] means = Array.ConvertAll(scores, score => results.AreaMean(score, lead));
        string? label = study.Timeline.LeadLabel(lead);
        foreach (var (place, name) in algorithms.Index())
        {
            yield return ScoreRow.Of(name, label, scores.Select((score, i) => (score.Name, means[i][place]))) with
            {
                InConfidenceSet = outcome.InConfidenceSet(place, lead),
            };
        }
        foreach (
            var (name, rmse) in specs
                .ReferenceRmse.Dimensions[0]
                .Labels.Zip(results.AreaMean(specs.ReferenceRmse, lead))
                .Where(reference => !algorithms.Contains(reference.First))
        )
        {
            // Equal weights that were not asked for are the contest's last entrant.
            yield return ScoreRow.Of(name, label, (specs.Rmse.Name, rmse)) with
            {
                InConfidenceSet = name == "equal" ? outcome.InConfidenceSet(algorithms.Count, lead) : null,
            };
        }
    }

    /// <summary>The algorithm to picture: the one of lowest RMSE at the first lead, preferring those that learn.</summary>
    private string Shown(List<ScoreRow> rows) =>
        rows.Take(algorithms.Count)
            .OrderBy(row => row.Name is "equal" or "climatology")
            .ThenBy(row => row.Values[specs.Rmse.Name] ?? double.MaxValue)
            .First()
            .Name;

    private IEnumerable<Figure> Figures(string shown)
    {
        var (lead, at) = ShownLead.Of(study.Timeline, 0);
        string[] own = [.. lead, $"algorithm:{shown}"];
        bool map = study.Places.CellCount() > 1;
        yield return new Figure("RMSE of each algorithm", specs.Rmse.Name, []);
        yield return map
            ? new Figure($"RMSE skill of {shown} against climatology{at}", specs.RmseSkill.Name, own)
            : new Figure("RMSE of each model alone", specs.ModelRmse.Name, []);
        if (shown == "climatology")
        {
            yield return new Figure($"The climatology{at}", specs.Forecast.Name, own);
            yield break;
        }
        if (map)
        {
            foreach (string expert in Heaviest(shown).Take(2))
            {
                yield return new Figure(
                    $"Weight that {shown} gives to {expert}{at}",
                    specs.Weights.Name,
                    [.. own, $"expert:{expert}"]
                );
            }
        }
        yield return options.KeepHistory is true
            ? new Figure($"Weights of {shown} over time{at}", specs.History.Name, own)
            : new Figure($"Weights of {shown}{at}", specs.Weights.Name, own);
        if (shown is not ("ridge" or "regression" or "equal"))
        {
            yield return map
                ? new Figure($"Spread skill of {shown} against equal weights{at}", specs.StdSkill.Name, own)
                : new Figure($"Forecast of {shown}{at}", specs.Forecast.Name, own);
        }
    }

    private IEnumerable<string> Heaviest(string algorithm)
    {
        var experts = specs.Weights.Dimensions[1].Labels;
        return experts
            .Zip(results.AreaMean(specs.Weights, 0).Skip(algorithms.IndexOf(algorithm) * experts.Count))
            .OrderByDescending(expert => expert.Second)
            .Select(expert => expert.First);
    }
}

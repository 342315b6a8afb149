using Weighvane.Data.Preparation;
using Weighvane.Data.Units;

namespace Weighvane.Methods.Comparison;

internal sealed class ComparisonPlan : MethodPlan
{
    public static readonly ResultKind MeanLoss = new(
        "mean_loss",
        "The mean loss over the starts that the models share."
    );
    public static readonly ResultKind Pairs = new(
        "pairs",
        "The number of starts that the models share; missing where there is none."
    );
    public static readonly ResultKind ExcessLoss = new(
        "excess_loss",
        "The area-mean loss less that of the lead's best model, added up from the first start.",
        Scale.Diverging
    );

    private readonly Study study;
    private readonly Losses losses;
    private readonly Contest contest;
    private readonly ResultSpec meanLoss,
        pairs,
        excessLoss;

    public ComparisonPlan(Study study, ComparisonOptions options)
    {
        this.study = study;
        losses = new Losses(study.Models, options);
        Options = options with { Loss = losses.Kind };
        var models = study.ModelAxis();
        contest = new Contest(study, options, models, losses.Name)
        {
            EveryCell = true,
            LeastShare = 0,
            Oracles = [.. models.Labels.Where(IsOracle)],
        };
        string? units =
            losses.Kind == ComparisonLoss.Square && study.Units is not null ? Unit.Squared(study.Units) : study.Units;
        meanLoss = MeanLoss.Over(models) with { Units = units };
        pairs = Pairs.Over();
        excessLoss = ExcessLoss.Over(models, study.Timeline.StartAxis) with { Units = units, Extent = Extent.Overall };
    }

    public override object Options { get; }

    public override IReadOnlyList<ResultSpec> Results => [meanLoss, pairs, excessLoss, .. contest.Results];

    public override long ScratchBytesPerCell => sizeof(double) * (long)study.Timeline.Count * study.Models.Count;

    public override double SecondsPerCell =>
        contest.SecondsPerCell + 3e-8 * study.ValuesPerCell * study.Timeline.LeadCount;

    public override void Run(Tile tile, TileOutput output)
    {
        for (int lead = 0; lead < study.Timeline.LeadCount; lead++)
        {
            var observed = losses.Kind == ComparisonLoss.Given ? null : tile.Observed(lead);
            double[][] values =
            [
                .. study.Models.Select(model => losses.Of(model, tile.Forecast(model, lead), observed)),
            ];
            contest.Add(
                tile,
                output,
                lead,
                (model, start) => values[model].AsSpan(start * tile.Count, tile.Count),
                (cell, standings) => Write(standings, output, lead, cell)
            );
        }
    }

    public override Summary Finish(WholeResults results)
    {
        var outcome = contest.Finish(results);
        var rows = new List<ScoreRow>();
        foreach (var (lead, standings) in outcome.Leads.Index())
        {
            WriteExcess(standings, results, lead);
            rows.AddRange(
                study.Models.Select(
                    (model, index) =>
                        ScoreRow.Of(
                            model.Name,
                            study.Timeline.LeadLabel(lead),
                            (MeanLoss.Name, standings.MeanLoss[index]),
                            ("mcs_p", standings.McsP[index])
                        ) with
                        {
                            InConfidenceSet = outcome.InConfidenceSet(index, lead),
                            Optimistic = IsOracle(model.Name),
                        }
                )
            );
        }
        return new Summary(
            outcome.Verdict,
            rows,
            [.. contest.Oracles.Select(name => $"{name} was fitted on the observations that score it.")]
        )
        {
            Figures = [.. Figures(outcome.Leads[0])],
        };
    }

    private void Write(Standings standings, TileOutput output, int lead, int cell)
    {
        output.At(pairs, lead)[cell] = standings.Starts.Length > 0 ? standings.Starts.Length : double.NaN;
        output.Count("Places and leads with nothing to score, left missing", standings.Starts.Length == 0 ? 1 : 0);
        foreach (int model in standings.Entrants)
        {
            output.At(meanLoss, lead, model)[cell] = standings.MeanLoss[model];
        }
    }

    private void WriteExcess(Standings standings, WholeResults results, int lead)
    {
        int best = Ranking(standings).FirstOrDefault();
        foreach (int model in standings.Entrants)
        {
            var excess = results.At(excessLoss, lead, model);
            double sum = 0;
            foreach (int start in standings.Starts)
            {
                excess[start] = sum += standings.Losses[model][start] - standings.Losses[best][start];
            }
        }
    }

    /// <summary>Whether the name is that of another job's oracle, perhaps after the job's own.</summary>
    private static bool IsOracle(string name) => name.Split('/')[^1] is "oracle-convex" or "oracle-linear";

    private IEnumerable<int> Ranking(Standings standings) =>
        standings
            .Entrants.OrderBy(model => contest.Oracles.Contains(study.Models[model].Name))
            .ThenBy(model => standings.MeanLoss[model]);

    private IEnumerable<Figure> Figures(Standings first)
    {
        var (lead, at) = ShownLead.Of(study.Timeline, 0);
        bool map = study.Places.CellCount() > 1;
        yield return new Figure($"The {losses.Name} of each model", MeanLoss.Name, []);
        yield return new Figure($"Loss in excess of the best model's, added up{at}", ExcessLoss.Name, lead);
        yield return map
            ? new Figure("Share of the area where each model is in the confidence set", "mcs", [])
            : new Figure("Confidence set p-values", "mcs_p", []);
        if (Ranking(first).Select(model => study.Models[model].Name).ToList() is [var best, var next, ..])
        {
            yield return map
                ? new Figure(
                    $"Diebold-Mariano statistic of {best} against {next}{at}: negative where {best} is better",
                    "dm_statistic",
                    [.. lead, $"model:{best}", $"versus:{next}"]
                )
                : new Figure($"Diebold-Mariano p-values of {best} against each model", "dm_p", [$"model:{best}"]);
        }
    }
}

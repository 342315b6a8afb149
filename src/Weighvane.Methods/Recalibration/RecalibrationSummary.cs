using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Recalibration;
using Weighvane.Data;

namespace Weighvane.Methods.Recalibration;

/// <summary>The verdict, score rows and figures of a finished recalibration.</summary>
internal sealed class RecalibrationSummary(RecalibrationPlan plan, WholeResults results)
{
    private static readonly GaussianScore[] Headline =
    [
        GaussianScore.Crpss,
        GaussianScore.Crps,
        GaussianScore.Ess,
        GaussianScore.Mse,
    ];

    private readonly RecalibrationResults arrays = plan.Arrays;
    private readonly List<Correction> optimistic =
    [
        .. plan.Corrections.Where(correction => correction.IsFitted && correction.Pools.Any(plan.Folds.Leaks)),
    ];

    /// <summary>Area means, by score and then [lead][contestant].</summary>
    private readonly Dictionary<GaussianScore, double[][]> means = Headline.ToDictionary(
        score => score,
        score =>
            Enumerable
                .Range(0, plan.Study.Timeline.LeadCount)
                .Select(lead => results.AreaMean(plan.Arrays.Of(score), lead))
                .ToArray()
    );

    public Summary Write()
    {
        var outcome = plan.ContestAgainst(BestRaw()).Finish(results);
        var rows =
            from lead in Enumerable.Range(0, plan.Study.Timeline.LeadCount)
            from contestant in Enumerable.Range(0, arrays.Contestants.Count)
            let scores = Headline.Select(score => (arrays.Of(score).Name, means[score][lead][contestant]))
            select ScoreRow.Of(arrays.Contestants.Labels[contestant], plan.Study.Timeline.LeadLabel(lead), scores) with
            {
                InConfidenceSet = outcome.InConfidenceSet(contestant, lead),
                Optimistic = optimistic.Contains(CorrectionOf(contestant)),
            };

        // The tests' own losses pick it, so that it is the one that the verdict names.
        int best = Enumerable
            .Range(0, arrays.Contestants.Count)
            .MinBy(contestant =>
                (
                    outcome.Leads.Count(lead => double.IsNaN(lead.MeanLoss[contestant])),
                    Sample.Mean([.. outcome.Leads.Select(lead => lead.MeanLoss[contestant])])
                )
            );
        string caution =
            optimistic.Count == 0
                ? ""
                : $" Under crossValidation {RequestJson.Name(plan.Folds.Scheme)} the scores of {Names()} are optimistic.";
        return new Summary(
            outcome.Verdict + Skill(best) + caution,
            [.. rows],
            optimistic.Count == 0 ? [] : [Optimism()]
        )
        {
            Figures = [.. Figures(best)],
        };
    }

    private Correction CorrectionOf(int contestant) => plan.Corrections[contestant / plan.Ensembles.Count];

    private double Overall(GaussianScore score, int contestant) =>
        Sample.Mean([.. means[score].Select(lead => lead[contestant])]);

    /// <summary>The uncorrected forecast to beat, if the job has one: under perModel, that of the best model.</summary>
    private string? BestRaw() =>
        Enumerable
            .Range(0, arrays.Contestants.Count)
            .Where(contestant =>
                !CorrectionOf(contestant).IsFitted && double.IsFinite(Overall(GaussianScore.Crps, contestant))
            )
            .OrderBy(contestant => Overall(GaussianScore.Crps, contestant))
            .Select(contestant => arrays.Contestants.Labels[contestant])
            .FirstOrDefault();

    private string Names() => Words.List(optimistic.Select(correction => correction.Name));

    private string Skill(int best)
    {
        double skill = Overall(GaussianScore.Crpss, best),
            spread = Overall(GaussianScore.Ess, best);
        return !double.IsFinite(skill + spread)
            ? ""
            : $" The mean CRPSS of {arrays.Contestants.Labels[best]} is {skill:0.00}, {(skill > 0 ? "better" : "no better")} than climatology, and its spread score is {spread:0.00} (1 is reliable).";
    }

    private string Optimism() =>
        plan.Folds.Scheme switch
        {
            CrossValidation.None =>
                $"Under crossValidation none, the fits of {Names()} use the very pairs that score them.",
            CrossValidation.Block =>
                $"Under crossValidation block, the paper's scheme, the fits of {Names()} keep earlier starts, which can verify against the observations that score them.",
            _ =>
                $"Under crossValidation year, the fits of {Names()} keep other years' starts, some of which verify against the observations that score them.",
        } + " Use strict for honest scores.";

    private IEnumerable<Figure> Figures(int best)
    {
        string name = arrays.Contestants.Labels[best],
            own = plan.Ensembles[best % plan.Ensembles.Count][0].Name;
        int first = Math.Max(0, Array.FindIndex(means[GaussianScore.Crps], lead => double.IsFinite(lead[best])));
        var (pick, at) = ShownLead.Of(plan.Study.Timeline, first);
        string[] model = plan.Settings.PerModel ? [$"model:{own}"] : [],
            lead = [.. model, .. pick];
        string of = plan.Ensembles.Count > 1 ? $" for {own}" : "";
        yield return new Figure($"CRPS skill against climatology{of}", arrays.Of(GaussianScore.Crpss).Name, model);
        yield return new Figure($"Spread score{of}: 1 is reliable", arrays.Of(GaussianScore.Ess).Name, model);
        yield return new Figure($"Mean squared error{of}", arrays.Of(GaussianScore.Mse).Name, model);
        if (plan.Study.Places.CellCount() > 1)
        {
            yield return new Figure(
                $"CRPS skill of {name}{at}",
                arrays.Of(GaussianScore.Crpss).Name,
                [.. lead, $"algorithm:{CorrectionOf(best).Name}"]
            );
        }
        yield return new Figure($"The forecast mean{of}{at}", arrays.Mean.Name, lead);
    }
}

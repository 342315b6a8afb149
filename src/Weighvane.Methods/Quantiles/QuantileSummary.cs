using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;
using Weighvane.Methods.Comparison;

namespace Weighvane.Methods.Quantiles;

/// <summary>The headline scores and pictures of a finished quantiles job.</summary>
internal sealed class QuantileSummary(Study study, QuantileSetup setup, QuantileResults specs, bool keepHistory)
{
    private readonly IReadOnlyList<QuantileAlgorithm> algorithms = setup.Options.Algorithms;

    public Summary Make(WholeResults results, ContestOutcome outcome)
    {
        var rows = new List<ScoreRow>();
        for (int lead = 0; lead < study.Timeline.LeadCount; lead++)
        {
            double[] crps = results.AreaMean(specs.Crps, lead),
                skill = results.AreaMean(specs.Skill, lead);
            rows.AddRange(
                specs.Scored.Labels.Select(
                    (name, place) =>
                        ScoreRow.Of(
                            name,
                            study.Timeline.LeadLabel(lead),
                            (specs.Crps.Name, crps[place]),
                            (specs.Skill.Name, skill[place])
                        ) with
                        {
                            InConfidenceSet = outcome.InConfidenceSet(place, lead),
                            Optimistic =
                                place < algorithms.Count
                                && (QuantileSetup.IsOracle(algorithms[place]) || SeesLaterYears(algorithms[place])),
                        }
                )
            );
        }
        return new Summary(outcome.Verdict, rows, [.. OptimisticNotes()]) { Figures = [.. Figures(Shown(rows))] };
    }

    private bool SeesLaterYears(QuantileAlgorithm algorithm) =>
        setup.Options.Climatology == ClimateYears.LeaveOneOut
        && (
            algorithm == QuantileAlgorithm.Climatology
            || (setup.Predictors == Predictors.All && QuantileSetup.SeesObservedExperts(algorithm))
        );

    private IEnumerable<string> OptimisticNotes()
    {
        foreach (var oracle in algorithms.Where(QuantileSetup.IsOracle))
        {
            yield return $"{RequestJson.Name(oracle)} sees the future: its weights are fitted on the starts that score it. It shows the best that fixed weights could have done.";
        }
        if (algorithms.Where(SeesLaterYears).Select(RequestJson.Name).ToList() is [_, ..] names)
        {
            yield return $"The leave-one-out climate sample holds later years, which no forecaster has, so these scores are optimistic: {string.Join(", ", names)}.";
        }
    }

    /// <summary>The algorithm to picture: the one of lowest CRPS at the first lead, preferring those that learn online.</summary>
    private QuantileAlgorithm Shown(List<ScoreRow> rows) =>
        algorithms
            .Zip(rows)
            .OrderBy(entry => setup.Tuner(entry.First) is null)
            .ThenBy(entry => entry.Second.Values[specs.Crps.Name] ?? double.MaxValue)
            .First()
            .First;

    private IEnumerable<Figure> Figures(QuantileAlgorithm shown)
    {
        string name = RequestJson.Name(shown),
            middle = Axis.Label(setup.Levels.MinBy(level => Math.Abs(level - 0.5)));
        var (lead, at) = ShownLead.Of(study.Timeline, 0);
        string[] own = [.. lead, $"algorithm:{name}"];
        yield return new Figure($"Forecast distribution of {name}{at}", specs.Forecast.Name, own);
        yield return new Figure("Skill against equal weights", specs.Skill.Name, []);
        yield return new Figure($"Share of observations at or below each quantile{at}", specs.Coverage.Name, lead);
        yield return study.Places.CellCount() > 1
            ? new Figure($"Skill of {name} against equal weights{at}", specs.Skill.Name, own)
            : new Figure($"Pinball loss of each level{at}", specs.Pinball.Name, lead);
        if (setup.Weighted.Contains(shown))
        {
            string[] median = [.. own, $"quantile:{middle}"];
            yield return keepHistory
                ? new Figure($"Weights of {name} over time for the {middle} quantile{at}", specs.History.Name, median)
                : new Figure($"Mean weights of {name} for the {middle} quantile{at}", specs.MeanWeights.Name, median);
        }
    }
}

using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Terciles;
using Weighvane.Data.Preparation;
using Weighvane.Methods.Evaluation;

namespace Weighvane.Methods.Terciles;

/// <summary>The headline scores and pictures of a finished terciles job. It also writes <c>spac</c>, from the tiles' sums.</summary>
internal sealed class TercilesSummary(TercilesPlan plan, EarlierResults earlier, StepOutput output)
{
    private readonly TercilesResults results = plan.Results;
    private readonly Timeline timeline = plan.Study.Timeline;

    public Summary Make(Findings findings)
    {
        WriteSpac();
        var tpac = Means(results.Tpac);
        return findings.Summarise([tpac, Means(results.Brier)], Figures(), AboutCorrelation(tpac));
    }

    private void WriteSpac()
    {
        for (int lead = 0; lead < timeline.LeadCount; lead++)
        {
            var sums = MapSums.In(earlier.Read(results.Sums, lead));
            var spac = output.At(results.Spac, lead);
            for (int i = 0; i < spac.Length; i++)
            {
                spac[i] = sums[i].Correlation;
            }
        }
    }

    /// <summary>The area means, averaged over the categories and start months.</summary>
    private Headline Means(ResultSpec score)
    {
        var algorithms = TercilesPlan.Algorithms;
        int perAlgorithm = (int)score.RowsPerLead / algorithms.Count;
        double[][] means = [.. Enumerable.Range(0, timeline.LeadCount).Select(lead => earlier.AreaMean(score, lead))];
        double Of(int lead, int entry) =>
            entry < algorithms.Count
                ? Sample.Mean(means[lead].AsSpan((int)algorithms[entry] * perAlgorithm, perAlgorithm))
                : double.NaN;
        return new Headline(score.Name, Of);
    }

    private string? AboutCorrelation(Headline tpac)
    {
        double Of(TercileAlgorithm algorithm)
        {
            int entry = TercilesPlan.Algorithms.ToList().IndexOf(algorithm);
            return Sample.Mean([.. Enumerable.Range(0, timeline.LeadCount).Select(lead => tpac.Value(lead, entry))]);
        }

        double nested = Of(TercileAlgorithm.Nested);
        double equal = Of(TercileAlgorithm.Equal);
        if (double.IsNaN(nested + equal))
        {
            return null;
        }

        return $"The TPAC, which does not punish overconfidence, is {nested:F3} for nested and {equal:F3} for equal; "
            + $"the paper's choice, consolidated, shows an optimistic {Of(TercileAlgorithm.Consolidated):F3}.";
    }

    /// <summary>Of the newest start that has a forecast, at its first lead.</summary>
    private Figure[] Figures()
    {
        var season = plan.Fitted.MaxBy(season => season.Starts[^1].Row)!;
        string newest = timeline.StartAxis.Labels[season.Starts[^1].Row];
        string start = $"{timeline.StartAxis.Name}:{newest}";
        string month = $"start_month:{season.Month}";
        var lead = ShownLead.Of(timeline, season.Lead);
        return
        [
            lead.Figure($"The outlook from {newest} (nested)", results.Probability, "algorithm:nested", start),
            lead.Figure($"The outlook from {newest} (equal weights)", results.Probability, "algorithm:equal", start),
            lead.Figure(
                $"Skill for above normal (nested), start month {season.Month}",
                results.Tpac,
                "algorithm:nested",
                "category:above",
                month
            ),
            lead.Figure(
                $"Mean weights (nested), start month {season.Month}",
                results.Weights,
                "algorithm:nested",
                month
            ),
            lead.Figure("The map's skill for above normal, start by start", results.Spac, "category:above"),
        ];
    }
}

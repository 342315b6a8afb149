using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Terciles;
using Weighvane.Data.Preparation;
using static Weighvane.Methods.Terciles.TercilesResults;

namespace Weighvane.Methods.Terciles;

/// <summary>Writes <c>spac</c> from the tiles' sums, and judges whether weighting helped.</summary>
internal sealed class TercilesFinish(
    Study study,
    TercilesResults results,
    IReadOnlyList<Season> seasons,
    WholeResults whole
)
{
    private const string Optimism =
        "consolidated, the paper's choice, is optimistic: it picks each cell's weighting on the years that then score it, so it gains even on pure noise. Judge by nested.";

    private const double Significant = 0.05;

    /// <summary>Scores this close are the same.</summary>
    private const double Tie = 1e-9;

    private static readonly TercileAlgorithm[] InOrder =
    [
        TercileAlgorithm.Nested,
        TercileAlgorithm.Equal,
        TercileAlgorithm.Skill,
        TercileAlgorithm.Ridge,
        TercileAlgorithm.Consolidated,
    ];

    private readonly Timeline timeline = study.Timeline;

    /// <summary>By year of start: the area scored, and how much less squared error <c>nested</c> made on it than <c>equal</c>.</summary>
    private readonly SortedDictionary<int, (double Area, double Gain)> years = [];

    public Summary Run()
    {
        var rows = new List<ScoreRow>();
        for (int lead = 0; lead < timeline.LeadCount; lead++)
        {
            AddUp(lead);
            double[] tpac = ByAlgorithm(results.Tpac, lead),
                brier = ByAlgorithm(results.Brier, lead);
            rows.AddRange(
                from algorithm in InOrder
                let row = ScoreRow.Of(
                    RequestJson.Name(algorithm),
                    timeline.LeadLabel(lead),
                    ("tpac", tpac[(int)algorithm]),
                    ("brier", brier[(int)algorithm])
                )
                select row with
                {
                    Optimistic = algorithm == TercileAlgorithm.Consolidated,
                }
            );
        }
        return new Summary(Verdict(rows) + AgainstClimatology(rows), rows, [Optimism]) { Figures = Figures() };
    }

    /// <summary>Over the leads.</summary>
    private static double Mean(List<ScoreRow> rows, TercileAlgorithm algorithm, string score) =>
        Sample.Mean([
            .. rows.Where(row => row.Name == RequestJson.Name(algorithm))
                .Select(row => row.Values[score] ?? double.NaN),
        ]);

    /// <summary>Whatever happens, ⅓ for each category has a mean Brier score of 2/9.</summary>
    private static string AgainstClimatology(List<ScoreRow> rows) =>
        Math.Min(Mean(rows, TercileAlgorithm.Nested, "brier"), Mean(rows, TercileAlgorithm.Equal, "brier"))
        > 2.0 / 9 + Tie
            ? " Always saying ⅓ has a better Brier score (0.2222) than nested or equal, so their probabilities are too confident."
            : "";

    /// <summary>The area means, averaged over the categories and start months.</summary>
    private double[] ByAlgorithm(ResultSpec score, int lead) =>
        [
            .. whole
                .AreaMean(score, lead)
                .Chunk((int)score.RowsPerLead / InOrder.Length)
                .Select(values => Sample.Mean(values)),
        ];

    private void AddUp(int lead)
    {
        var sums = MapSums.In(whole.Read(results.Sums, lead));
        var spac = whole.At(results.Spac, lead);
        for (int i = 0; i < spac.Length; i++)
        {
            spac[i] = sums[i].Correlation;
        }
        int maps = Categories * timeline.Count;
        for (int map = 0; map < maps; map++)
        {
            MapSums equal = sums[(int)TercileAlgorithm.Equal * maps + map],
                nested = sums[(int)TercileAlgorithm.Nested * maps + map];
            if (equal.Area > 0)
            {
                int year = timeline.Starts[map % timeline.Count].Year;
                var (area, gain) = years.GetValueOrDefault(year);
                years[year] = (area + equal.Area, gain + equal.SquaredErrors - nested.SquaredErrors);
            }
        }
    }

    private string Verdict(List<ScoreRow> rows)
    {
        double tpac = Mean(rows, TercileAlgorithm.Nested, "tpac"),
            equalTpac = Mean(rows, TercileAlgorithm.Equal, "tpac");
        double brier = Mean(rows, TercileAlgorithm.Nested, "brier"),
            equalBrier = Mean(rows, TercileAlgorithm.Equal, "brier");
        if (double.IsNaN(brier))
        {
            return "No cell could be scored. The warnings say why.";
        }
        if (double.IsNaN(tpac + equalTpac))
        {
            return $"Weighting did not help: the forecasts never depart from ⅓, and their Brier score is {equalBrier:F4}.";
        }
        if (study.Models.Count == 1)
        {
            return $"With one model there is nothing to weight. Its TPAC is {equalTpac:F3} and its Brier score {equalBrier:F4}.";
        }

        string scores =
            $"nested has a TPAC of {tpac:F3} against {equalTpac:F3} for equal weights, and a Brier score of {brier:F4} against {equalBrier:F4}";
        string paper =
            $"The paper's choice, consolidated, shows a TPAC of {Mean(rows, TercileAlgorithm.Consolidated, "tpac"):F3}, but that is optimistic.";
        if (tpac < equalTpac + Tie || brier > equalBrier - Tie)
        {
            return $"Weighting did not help: {scores}. Use equal. {paper}";
        }
        double p = GainP();
        string test = $"{(p < 0.001 ? "p < 0.001" : $"p = {p:F3}")} over {years.Count} years";
        return p < Significant
            ? $"Weighting helped: {scores}. The gain in Brier score is significant ({test}). {paper}"
            : $"Weighting did not clearly help: {scores}. The gain in Brier score is not significant ({test}). {paper}";
    }

    /// <summary>The one-sided paired t-test on each year's area-mean Brier score. Years are the units, since a map's cells are not independent.</summary>
    private double GainP()
    {
        var (mean, sd) = years.Values.Select(year => year.Gain / year.Area).MeanStandardDeviation();
        return sd > 0 ? StudentT.CDF(0, 1, years.Count - 1, -mean / sd * Math.Sqrt(years.Count)) : 1;
    }

    /// <summary>Of the newest start that has a forecast, at its first lead.</summary>
    private Figure[] Figures()
    {
        var season = seasons.MaxBy(season => season.Starts[^1].Row)!;
        string newest = timeline.StartAxis.Labels[season.Starts[^1].Row],
            start = $"{timeline.StartAxis.Name}:{newest}",
            month = $"start_month:{season.Month}";
        var (lead, at) = ShownLead.Of(timeline, season.Lead);
        Figure Of(string title, ResultSpec result, params string[] select) =>
            new(title + at, result.Name, [.. lead, .. select]);
        return
        [
            Of($"The outlook from {newest} (nested)", results.Probability, "algorithm:nested", start),
            Of($"The outlook from {newest} (equal weights)", results.Probability, "algorithm:equal", start),
            Of(
                $"Skill for above normal (nested), start month {season.Month}",
                results.Tpac,
                "algorithm:nested",
                "category:above",
                month
            ),
            Of($"Mean weights (nested), start month {season.Month}", results.Weights, "algorithm:nested", month),
            Of("The map's skill for above normal, start by start", results.Spac, "category:above"),
        ];
    }
}

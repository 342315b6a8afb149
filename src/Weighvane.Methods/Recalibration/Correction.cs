using Weighvane.Algorithms.Recalibration;
using Weighvane.Data.Preparation;
using Weighvane.Data.Time;

namespace Weighvane.Methods.Recalibration;

/// <summary>One algorithm set up for a study: what it fits, and on which pools of starts and leads.</summary>
/// <param name="Coefficients">Their labels, in the recalibrator's order.</param>
/// <param name="SecondsPerPair">A rough processor time for each training pair of one fit in one cell.</param>
internal sealed record Correction(
    RecalibrationAlgorithm Algorithm,
    Recalibrator Recalibrator,
    IReadOnlyList<string> Coefficients,
    IReadOnlyList<Pool> Pools,
    double SecondsPerPair
)
{
    public string Name { get; } = RequestJson.Name(Algorithm);

    public bool IsFitted => Algorithm != RecalibrationAlgorithm.Raw;

    public bool FitsSpread =>
        Algorithm
            is RecalibrationAlgorithm.Deforest
                or RecalibrationAlgorithm.Emos
                or RecalibrationAlgorithm.VarianceInflation;

    public bool FitsEachLead =>
        Algorithm
            is RecalibrationAlgorithm.MeanBias
                or RecalibrationAlgorithm.Emos
                or RecalibrationAlgorithm.VarianceInflation;

    /// <param name="options">With orders that the leads can determine.</param>
    public static Correction Of(RecalibrationAlgorithm algorithm, Study study, RecalibrationOptions options)
    {
        var (timeline, orders) = (study.Timeline, options.Orders);
        Pool[] whole =
        [
            new Pool([.. Enumerable.Range(0, timeline.Count)], [.. Enumerable.Range(0, timeline.LeadCount)], null),
        ];
        string[] slopes =
            options.PerModel || study.Models.Count == 1 ? ["b"] : [.. study.Models.Select(model => $"b_{model.Name}")];
        return algorithm switch
        {
            RecalibrationAlgorithm.Raw => new(algorithm, new RawEnsemble(), [], whole, 0),
            RecalibrationAlgorithm.MeanBias => new(
                algorithm,
                new MeanBias(),
                ["mean_error"],
                EachLead(timeline, byMonth: true),
                2e-9
            ),
            RecalibrationAlgorithm.Drift => new(
                algorithm,
                new DriftCorrection(Years(timeline), Leads(timeline), orders.Bias),
                Terms('a', orders.Bias),
                whole,
                8e-9
            ),
            RecalibrationAlgorithm.Deforest => new(
                algorithm,
                new Deforest(Years(timeline), Leads(timeline), orders.Bias, orders.Slope, orders.Spread),
                [.. Terms('a', orders.Bias), .. Terms('b', orders.Slope), .. Terms('c', orders.Spread)],
                whole,
                8e-8
            ),
            RecalibrationAlgorithm.Emos => new(
                algorithm,
                new Emos(slopes.Length),
                ["a", .. slopes, "c", "d"],
                EachLead(timeline, options.ByStartMonth),
                8e-8 + 1e-9 * Math.Pow(slopes.Length + 3, 2)
            ),
            _ => new(
                algorithm,
                new VarianceInflation(),
                ["observed_mean", "forecast_mean", "alpha", "beta"],
                EachLead(timeline, options.ByStartMonth),
                4e-9
            ),
        };
    }

    /// <summary>τ: each lead's label, or the middle of its range.</summary>
    public static double[] Leads(Timeline timeline) =>
        timeline.Leads is { } axis ? [.. axis.Leads.Select(lead => (lead.First + lead.Last) / 2.0)] : [0];

    /// <summary>t: years since the first start. Monthly and yearly starts count in months, so that they stay evenly spaced.</summary>
    private static double[] Years(Timeline timeline)
    {
        var (starts, calendar) = (timeline.Starts, timeline.Calendar);
        bool monthly = new TimeAxis(starts, calendar).Length.Unit.IsMonthly();
        double year = (calendar.ToSeconds(new Stamp(2005)) - calendar.ToSeconds(new Stamp(2001))) / 4.0;
        return
        [
            .. starts.Select(start =>
                monthly
                    ? (start.Months - starts[0].Months) / 12.0
                    : (calendar.ToSeconds(start) - calendar.ToSeconds(starts[0])) / year
            ),
        ];
    }

    private static string[] Terms(char letter, int order) =>
        [.. Enumerable.Range(0, 2 * (order + 1)).Select(k => $"{letter}{k}")];

    private static Pool[] EachLead(Timeline timeline, bool byMonth) =>
        [
            .. from month in Enumerable
                .Range(0, timeline.Count)
                .GroupBy(start => byMonth ? timeline.Starts[start].Month : (int?)null)
            let starts = month.ToArray()
            from lead in Enumerable.Range(0, timeline.LeadCount)
            select new Pool(starts, [lead], month.Key),
        ];
}

using Weighvane.Algorithms.Terciles;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Terciles;

/// <summary>The starts of one calendar month at one lead, which make one problem.</summary>
/// <param name="Month">From 1 to 12.</param>
/// <param name="MonthIndex">Its place on the dimension <c>start_month</c>.</param>
internal sealed record Season(int Month, int MonthIndex, int Lead, IReadOnlyList<TercileStart> Starts)
{
    /// <summary>The years in which a start verifies.</summary>
    public int Years { get; } = Starts.Where(start => start.Verifies).DistinctBy(start => start.Year).Count();

    /// <summary>By month, and then by lead.</summary>
    public static IReadOnlyList<Season> All(Timeline timeline) =>
        [
            .. from month in Enumerable
                .Range(0, timeline.Count)
                .GroupBy(start => timeline.Starts[start].Month)
                .OrderBy(month => month.Key)
                .Index()
            from lead in Enumerable.Range(0, timeline.LeadCount)
            select new Season(
                month.Item.Key,
                month.Index,
                lead,
                [
                    .. month.Item.Select(start => new TercileStart(
                        start,
                        timeline.Starts[start].Year,
                        timeline.Verifies(start, lead)
                    )),
                ]
            ),
        ];
}

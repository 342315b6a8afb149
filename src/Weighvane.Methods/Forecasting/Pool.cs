using Weighvane.Data;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Forecasting;

/// <summary>Starts of a pool that one fit serves, and the rows that train it.</summary>
internal sealed record Fold(int[] Starts, IEnumerable<int> Training);

/// <summary>The starts and leads that are fitted together. Its pairs are rows numbered [lead, start].</summary>
/// <param name="Month">The start month that they share, if they were chosen by it.</param>
internal sealed record Pool(int[] Starts, int[] Leads, int? Month)
{
    public static Pool Whole(Timeline timeline) =>
        new([.. Enumerable.Range(0, timeline.Count)], [.. Enumerable.Range(0, timeline.LeadCount)], null);

    /// <summary>One for each lead, and perhaps for each start month.</summary>
    public static Pool[] EachLead(Timeline timeline, bool byMonth) =>
        [
            .. from month in Enumerable
                .Range(0, timeline.Count)
                .GroupBy(start => byMonth ? timeline.Starts[start].Month : (int?)null)
            let starts = month.ToArray()
            from lead in Enumerable.Range(0, timeline.LeadCount)
            select new Pool(starts, [lead], month.Key),
        ];

    public IEnumerable<Fold> Folds(Availability availability) =>
        Starts
            .GroupBy(availability.FoldKey)
            .Select(served => new Fold([.. served], Rows(availability, served.First())));

    /// <summary>The rows of all its pairs.</summary>
    public IEnumerable<int> AllPairs(Availability availability) => Rows(availability, target: null);

    /// <summary>The rows of its pairs that may not inform a start, ascending, where the availability <see cref="Availability.LeavesOutNeighbours"/>.</summary>
    public int[] LeftOut(Availability availability, int target)
    {
        var timeline = availability.Timeline;
        var (first, end) = availability.Neighbours(target);
        int[] near = Starts[
            Search.FirstWhere(Starts.Length, i => Starts[i] >= first)..Search.FirstWhere(Starts.Length, i =>
                Starts[i] >= end
            )
        ];
        var rows = new List<int>();
        foreach (int lead in Leads)
        {
            foreach (int start in near)
            {
                if (timeline.Verifies(start, lead) && !availability.MayInform(target, start, lead))
                {
                    rows.Add(lead * timeline.Count + start);
                }
            }
        }

        return [.. rows];
    }

    private IEnumerable<int> Rows(Availability availability, int? target)
    {
        var timeline = availability.Timeline;
        int startCount = timeline.Count;
        foreach (int lead in Leads)
        {
            foreach (int start in Starts)
            {
                if (
                    timeline.Verifies(start, lead)
                    && (target is not { } served || availability.MayInform(served, start, lead))
                )
                {
                    yield return lead * startCount + start;
                }
            }
        }
    }
}

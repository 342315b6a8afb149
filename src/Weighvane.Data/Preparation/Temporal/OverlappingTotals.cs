using System.Collections.Concurrent;
using Weighvane.Data.Time;

namespace Weighvane.Data.Preparation.Temporal;

/// <summary>Totals whose leads overlap, as running totals do. Any stretch between two of their edges is some of them, added and subtracted.</summary>
internal sealed class OverlappingTotals(LeadAxis leads)
{
    private readonly ILookup<int, Link> links = leads
        .Leads.SelectMany(
            (lead, index) =>
                new[] { new Link(lead.First, lead.Last + 1, index), new Link(lead.Last + 1, lead.First, index) }
        )
        .ToLookup(link => link.From);

    private readonly ConcurrentDictionary<Lead, Part[]> found = [];

    /// <summary>Null unless some of the leads overlap. Windows are means, and not totals.</summary>
    public static OverlappingTotals? Of(LeadAxis? leads) =>
        leads is { Windows: null, ValidDates: null }
        && leads.Leads.Zip(leads.Leads.Skip(1)).Any(pair => pair.Second.First <= pair.First.Last)
            ? new OverlappingTotals(leads)
            : null;

    /// <summary>The fewest leads that make up a stretch, each with its sign; empty if there are none.</summary>
    public Part[] PartsOf(Lead wanted) => found.GetOrAdd(wanted, Search);

    /// <summary>Likewise for a period, from one start.</summary>
    public Part[] PartsOf(Period period, Stamp start, CalendarKind calendar)
    {
        long Distance(Stamp to) =>
            leads.Unit.IsMonthly() ? to.Months - start.Months : calendar.ToSeconds(to) - calendar.ToSeconds(start);

        int size = leads.Unit.Size();
        var lead = new Lead((int)(Distance(period.Start) / size), (int)(Distance(period.End) / size) - 1);
        return leads.PeriodOf(start, lead, calendar) == period ? PartsOf(lead) : [];
    }

    private Part[] Search(Lead wanted)
    {
        var reachedBy = new Dictionary<int, Link> { [wanted.First] = default };
        var edges = new Queue<int>([wanted.First]);
        while (!reachedBy.ContainsKey(wanted.Last + 1) && edges.TryDequeue(out int edge))
        {
            foreach (var link in links[edge].Where(link => reachedBy.TryAdd(link.To, link)))
            {
                edges.Enqueue(link.To);
            }
        }

        var parts = new List<Part>();
        for (
            int edge = wanted.Last + 1;
            edge != wanted.First && reachedBy.TryGetValue(edge, out var link);
            edge = link.From
        )
        {
            parts.Add(new Part(link.Lead, Math.Sign(link.To - link.From)));
        }

        return [.. parts];
    }

    private readonly record struct Link(int From, int To, int Lead);
}

/// <summary>A stored time or lead, with what it counts for beside the others that make up one value.</summary>
internal readonly record struct Part(int Index, double Size = 1);

using Weighvane.Data.Arrays;
using Weighvane.Data.Time;

namespace Weighvane.Data.Preparation.Temporal;

/// <summary>A stored time and lead, with its weight in the value that a job needs.</summary>
internal readonly record struct Term(int Time, int Lead, double Weight);

/// <summary>Finds the stored values that make up a period: the one that covers it, or finer ones that fill it wholly. Never the nearest.</summary>
/// <param name="calendar">The calendar of the periods that are asked for.</param>
/// <param name="sums">Whether finer values add up; otherwise they are averaged.</param>
internal sealed class Pairing(Layout layout, CalendarKind calendar, bool sums)
{
    private readonly TimeAxis time = layout.Time;

    // Windows keep the order in which they were asked for, but the search needs them by their beginnings.
    private readonly int[] leadOrder =
    [
        .. Enumerable
            .Range(0, layout.LeadCount)
            .OrderBy(i => (layout.Leads?.Leads[i].First, layout.Leads?.Leads[i].Last)),
    ];

    public bool Sums => sums;

    /// <summary>The mean over the slots, as forecast <paramref name="lag"/> starts earlier; null unless all of it is on the axes.</summary>
    /// <param name="ownStarts">The stored starts to step back through, where the model does not have them all.</param>
    public Term[]? Terms(Slot[] slots, int lag = 0, int[]? ownStarts = null)
    {
        int start = slots[0].Start is { } stamp && layout.Leads is not null ? time.IndexOf(stamp) : -1;
        start =
            ownStarts is null ? start - lag
            : Array.BinarySearch(ownStarts, start) is var own && own >= lag ? ownStarts[own - lag]
            : -1;
        var terms = new List<Term>();
        if (slots.All(slot => Add(slot, start, 1.0 / slots.Length, terms)))
        {
            return [.. terms];
        }

        // A window may also be one coarser value, such as twelve monthly leads against a yearly observation.
        terms.Clear();
        var whole = new Slot(
            slots[0].Start,
            new Lead(slots[0].Lead.First, slots[^1].Lead.Last),
            new Period(slots[0].Period.Start, slots[^1].Period.End),
            OnlyByStamp: slots[0].OnlyByStamp
        );
        bool joined =
            slots.Length > 1
            && (
                whole.OnlyByStamp
                || slots.Zip(slots.Skip(1)).All(pair => pair.First.Period.End == pair.Second.Period.Start)
            );
        return joined && Add(whole, start, sums && layout.Leads?.Windows is null ? 1.0 / slots.Length : 1, terms)
            ? [.. terms]
            : null;
    }

    /// <summary>The period that a term's value covers.</summary>
    public Period PeriodOf(int timeIndex, int lead) =>
        layout.Leads?.PeriodOf(time.Stamps[timeIndex], layout.Leads.Leads[lead], time.Calendar)
        ?? time.Periods[timeIndex];

    private bool Add(Slot slot, int start, double weight, List<Term> terms)
    {
        var found = layout.Leads is null ? InSeries(slot) : AtStart(slot, start, layout.Leads);
        terms.AddRange(found.Select(place => new Term(place.Time, place.Lead, sums ? weight : weight / found.Count)));
        return found.Count > 0;
    }

    private List<(int Time, int Lead)> InSeries(Slot slot)
    {
        var filling = slot is { OnlyByStamp: true, Stamp: null }
            ? []
            : Fill(slot.Period, time.Count, i => time.Periods[i]);
        if (filling.Count > 0 || slot.Stamp is not { } stamp)
        {
            return filling.ConvertAll(i => (i, 0));
        }
        int place = time.IndexOf(stamp);
        if (place < 0 && slot.OnlyByStamp && time.Length.Unit.IsMonthly())
        {
            // Monthly stamps stand for their month, whichever day they sit on.
            int holding = Search.FirstWhere(time.Count, i => time.Stamps[i].Months >= stamp.Months);
            place = holding < time.Count && time.Stamps[holding].Months == stamp.Months ? holding : -1;
        }
        return place >= 0 && time.Periods[place].Seconds <= slot.LongestSeconds ? [(place, 0)] : [];
    }

    private List<(int Time, int Lead)> AtStart(Slot slot, int start, LeadAxis leads)
    {
        if (start < 0)
        {
            return [];
        }
        if (!slot.OnlyByStamp)
        {
            return Fill(slot.Period, leads.Count, i => PeriodOf(start, leadOrder[i]))
                .ConvertAll(i => (start, leadOrder[i]));
        }
        return
        [
            .. leadOrder
                .Where(i =>
                    time.Stamps[start] == slot.Start
                        ? leads.Leads[i] == slot.Lead
                        : slot.Stamp is { } valid && leads.ValidDateOf(time.Stamps[start], leads.Leads[i]) == valid
                )
                .Take(1)
                .Select(i => (start, i)),
        ];
    }

    /// <summary>Of periods in order of their beginnings, the one that equals the target, or those that fill it end to end.</summary>
    private List<int> Fill(Period wanted, int count, Func<int, Period> periodAt)
    {
        var found = new List<int>();
        if (calendar.Translate(wanted, time.Calendar) is not { } target)
        {
            return found;
        }
        var reached = target.Start;
        for (
            int i = Search.FirstWhere(count, i => periodAt(i).Start >= target.Start);
            i < count && periodAt(i) is var period && period.Start <= reached;
            i++
        )
        {
            if (period == target)
            {
                return [i];
            }
            if (period.Start == reached && period.End <= target.End)
            {
                found.Add(i);
                reached = period.End;
            }
        }
        return reached == target.End ? found : [];
    }
}

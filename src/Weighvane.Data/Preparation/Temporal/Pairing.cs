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
            .OrderBy(lead => (layout.Leads?.Leads[lead].First, layout.Leads?.Leads[lead].Last)),
    ];

    public bool Sums => sums;

    /// <summary>The mean over the slots, as forecast <paramref name="lag"/> starts earlier; null unless all of it is on the axes.</summary>
    /// <param name="ownStarts">The stored starts to step back through, where the model does not have them all.</param>
    public Term[]? Terms(Slot[] slots, int lag = 0, int[]? ownStarts = null)
    {
        int start = LaggedStart(slots[0].Start, lag, ownStarts);
        return MeanOfSlots(slots, start) ?? WholeWindow(slots, start);
    }

    /// <summary>The period that a term's value covers.</summary>
    public Period PeriodOf(int timeIndex, int lead) =>
        layout.Leads?.PeriodOf(time.Stamps[timeIndex], layout.Leads.Leads[lead], time.Calendar)
        ?? time.Periods[timeIndex];

    /// <summary>Negative where the dataset has no such start.</summary>
    private int LaggedStart(Stamp? wanted, int lag, int[]? ownStarts)
    {
        if (wanted is not { } stamp || layout.Leads is null)
        {
            return -1;
        }

        int start = time.IndexOf(stamp);
        if (ownStarts is null)
        {
            return start - lag;
        }

        int earlier = Array.BinarySearch(ownStarts, start) - lag;
        return earlier < 0 ? -1 : ownStarts[earlier];
    }

    private Term[]? MeanOfSlots(Slot[] slots, int start)
    {
        var terms = new List<Term>();
        foreach (var slot in slots)
        {
            var own = TermsOf(slot, start, 1.0 / slots.Length);
            if (own.Count == 0)
            {
                return null;
            }

            terms.AddRange(own);
        }

        return [.. terms];
    }

    /// <summary>A window may also be one coarser value, such as twelve monthly leads against a yearly observation.</summary>
    private Term[]? WholeWindow(Slot[] slots, int start)
    {
        bool byStamp = slots[0].OnlyByStamp;
        bool isUnbroken = slots.Zip(slots.Skip(1)).All(pair => pair.First.Period.End == pair.Second.Period.Start);
        if (slots.Length == 1 || !(byStamp || isUnbroken))
        {
            return null;
        }

        var lead = new Lead(slots[0].Lead.First, slots[^1].Lead.Last);
        var period = new Period(slots[0].Period.Start, slots[^1].Period.End);

        // A stored total covers all of the window's leads, of which the window is the mean.
        double weight = sums && layout.Leads?.Windows is null ? 1.0 / slots.Length : 1;
        var terms = TermsOf(new Slot(slots[0].Start, lead, period, OnlyByStamp: byStamp), start, weight);
        return terms.Count > 0 ? [.. terms] : null;
    }

    private List<Term> TermsOf(Slot slot, int start, double weight)
    {
        if (layout.Leads is null)
        {
            var times = InSeries(slot);
            return times.ConvertAll(index => new Term(index, 0, Share(weight, times.Count)));
        }

        var leads = start < 0 ? [] : AtStart(slot, start, layout.Leads);
        return leads.ConvertAll(lead => new Term(start, lead, Share(weight, leads.Count)));
    }

    private double Share(double weight, int values) => sums ? weight : weight / values;

    /// <summary>The stored times that make up a slot.</summary>
    private List<int> InSeries(Slot slot)
    {
        if (slot.OnlyByStamp && slot.Stamp is null)
        {
            return [];
        }

        var filling = Fill(slot.Period, time.Count, index => time.Periods[index]);
        if (filling.Count > 0 || slot.Stamp is not { } stamp)
        {
            return filling;
        }

        int stamped = time.IndexOf(stamp);
        if (stamped < 0 && slot.OnlyByStamp && time.Length.Unit.IsMonthly())
        {
            stamped = IndexOfMonth(stamp);
        }

        return stamped >= 0 && time.Periods[stamped].Seconds <= slot.MaxSeconds ? [stamped] : [];
    }

    /// <summary>Monthly stamps stand for their month, whichever day they sit on.</summary>
    private int IndexOfMonth(Stamp stamp)
    {
        int index = Search.FirstWhere(time.Count, other => time.Stamps[other].Months >= stamp.Months);
        return index < time.Count && time.Stamps[index].Months == stamp.Months ? index : -1;
    }

    /// <summary>The stored leads of one start that make up a slot.</summary>
    private List<int> AtStart(Slot slot, int start, LeadAxis leads)
    {
        if (!slot.OnlyByStamp)
        {
            var filling = Fill(slot.Period, leads.Count, index => PeriodOf(start, leadOrder[index]));
            return filling.ConvertAll(index => leadOrder[index]);
        }

        var stamp = time.Stamps[start];
        bool Matches(Lead lead)
        {
            if (stamp == slot.Start)
            {
                return lead == slot.Lead;
            }

            // An earlier start of a lagged ensemble joins by its valid date.
            return slot.Stamp is { } valid && leads.ValidDateOf(stamp, lead) == valid;
        }

        return [.. leadOrder.Where(index => Matches(leads.Leads[index])).Take(1)];
    }

    /// <summary>Of periods in order of their beginnings, the one that equals the target, or those that fill it end to end.</summary>
    private List<int> Fill(Period wanted, int count, Func<int, Period> periodAt)
    {
        if (calendar.Translate(wanted, time.Calendar) is not { } target)
        {
            return [];
        }

        var found = new List<int>();
        var reached = target.Start;
        int first = Search.FirstWhere(count, index => periodAt(index).Start >= target.Start);
        for (int index = first; index < count; index++)
        {
            var period = periodAt(index);
            if (period.Start > reached)
            {
                break;
            }

            if (period == target)
            {
                return [index];
            }

            if (period.Start == reached && period.End <= target.End)
            {
                found.Add(index);
                reached = period.End;
            }
        }

        return reached == target.End ? found : [];
    }
}

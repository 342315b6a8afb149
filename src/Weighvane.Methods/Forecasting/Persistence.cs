using Weighvane.Data;
using Weighvane.Data.Time;

namespace Weighvane.Methods.Forecasting;

/// <summary>The periods behind the forecast that what was last observed will stay.</summary>
internal static class Persistence
{
    /// <summary>For each start, the latest period that it knows and that is as long as the lead's. An empty period reads as missing.</summary>
    public static Period[] Periods(TimeAxis observed, Availability availability, int lead)
    {
        var timeline = availability.Timeline;
        bool countsMonths = observed.Length.Unit.IsMonthly() || timeline.Leads?.Unit.IsMonthly() != false;
        var periods = new Period[timeline.Count];
        for (int start = 0; start < periods.Length; start++)
        {
            var end = LastBoundary(observed, availability.KnownUntil(start), timeline.Calendar);
            bool knowsAny = start >= availability.Delay;
            periods[start] = (
                knowsAny ? EndingAt(end, timeline.Valid(start, lead), countsMonths, timeline.Calendar) : null
            ) ?? new Period(end.MonthStart, end.MonthStart);
        }

        return periods;
    }

    /// <summary>A moment inside an observation, such as a Monday in a week that begins on Sunday, moves back to where that begins.</summary>
    private static Stamp LastBoundary(TimeAxis observed, Stamp moment, CalendarKind calendar)
    {
        int running = Search.FirstWhere(observed.Count, index => observed.Periods[index].End > moment);
        bool isBoundary = running > 0 && observed.Periods[running - 1].End == moment;
        if (isBoundary || running == observed.Count)
        {
            return moment;
        }

        var begun = observed.Periods[running].Start;
        return begun < moment && calendar.Has(begun) ? begun : moment;
    }

    /// <summary>Null where it would begin before year 0.</summary>
    private static Period? EndingAt(Stamp end, Period like, bool countsMonths, CalendarKind calendar)
    {
        if (countsMonths && like.IsWholeMonths)
        {
            int months = like.End.Months - like.Start.Months;
            return months > end.Months ? null : new Period(calendar.Add(end, -months, TimeUnit.Months), end);
        }

        long seconds = calendar.ToSeconds(like.End) - calendar.ToSeconds(like.Start);
        return seconds > calendar.ToSeconds(end)
            ? null
            : new Period(calendar.Add(end, -seconds, TimeUnit.Seconds), end);
    }
}

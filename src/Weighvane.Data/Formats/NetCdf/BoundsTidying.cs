using Weighvane.Data.Time;

namespace Weighvane.Data.Formats.NetCdf;

/// <summary>Mends the two ways in which providers' time bounds fall short of CF's.</summary>
internal static class BoundsTidying
{
    private const int SlackDays = 2;

    public static Period?[] Tidy(Period?[] bounds, CalendarKind calendar, Remarks remarks)
    {
        // A month may end on its last day, or have its edges halfway between mid-month stamps.
        var months = Array.ConvertAll(bounds, period => period is { } given ? MonthLike(given, calendar) : null);
        if (months.Zip(bounds).All(pair => pair.First is null == pair.Second is null))
        {
            if (!months.SequenceEqual(bounds))
            {
                remarks.Infer($"The time bounds all lie within {SlackDays} days of the edges of calendar months, and were taken for those months.");
            }
            return months;
        }

        // A day or a year may end on its last second.
        return Array.ConvertAll(bounds, period => period is { End.Second: >= Stamp.SecondsPerDay - 60 } given ? given with { End = calendar.Add(given.End.DayStart, 1, TimeUnit.Days) } : period);
    }

    private static Period? MonthLike(Period period, CalendarKind calendar)
    {
        var start = calendar.Add(period.Start, SlackDays, TimeUnit.Days).MonthStart;
        var month = new Period(start, calendar.Add(start, 1, TimeUnit.Months));
        bool Near(Stamp given, Stamp edge) => Math.Abs(calendar.ToSeconds(given) - calendar.ToSeconds(edge)) <= SlackDays * Stamp.SecondsPerDay;
        return Near(period.Start, month.Start) && Near(period.End, month.End) ? month : null;
    }
}

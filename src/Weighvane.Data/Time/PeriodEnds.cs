namespace Weighvane.Data.Time;

/// <summary>People write a period's end as its last day or second, or as the moment after. This finds the moment after.</summary>
internal static class PeriodEnds
{
    /// <param name="cover">The year, month or week that the ends are spelt as, if any.</param>
    /// <param name="haveClock">Whether the ends are written with a time of day.</param>
    public static Stamp?[] Exclusive(
        Stamp?[] starts,
        Stamp?[] ends,
        Duration? cover,
        bool haveClock,
        CalendarKind calendar
    )
    {
        Stamp?[] Moved(Func<Stamp, Stamp> move) => Array.ConvertAll(ends, end => end is { } own ? move(own) : end);

        var pairs = starts.Zip(ends).Where(pair => pair is ({ }, { })).Distinct().Order().ToList();
        var periods = pairs.ConvertAll(pair => new Period(pair.First!.Value, pair.Second!.Value));
        if (cover is null && !AreLastDays(periods, haveClock, calendar))
        {
            return Moved(end => PastLastTick(end, calendar));
        }

        var (count, unit) = cover ?? new Duration(1, TimeUnit.Days);
        return Moved(end => calendar.Add(end, count, unit));
    }

    /// <summary>23:59:59 and 23:59 stand for midnight.</summary>
    private static Stamp PastLastTick(Stamp end, CalendarKind calendar)
    {
        if (end.Second % 60 == 59)
        {
            return calendar.Add(end, 1, TimeUnit.Seconds);
        }

        return end.Second % 3600 == 59 * 60 ? calendar.Add(end, 1, TimeUnit.Minutes) : end;
    }

    /// <summary>Where one period follows another, that tells. Otherwise a date is included, and a time of day is not.</summary>
    private static bool AreLastDays(List<Period> periods, bool haveClock, CalendarKind calendar)
    {
        if (!periods.TrueForAll(period => period.IsWholeDays))
        {
            return false;
        }

        if (periods.Exists(period => period.Start == period.End))
        {
            return true;
        }

        var neighbours = periods.Zip(periods.Skip(1)).ToList();
        int meeting = neighbours.Count(two => two.First.End == two.Second.Start);
        int dayApart = neighbours.Count(two => calendar.Add(two.First.End, 1, TimeUnit.Days) == two.Second.Start);
        if (meeting != dayApart)
        {
            return dayApart > meeting;
        }

        return !haveClock && !periods.TrueForAll(period => period.IsWholeMonths);
    }
}

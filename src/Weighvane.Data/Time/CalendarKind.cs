namespace Weighvane.Data.Time;

/// <summary>The calendars of the CF conventions. <see cref="Standard"/> is the proleptic Gregorian one.</summary>
public enum CalendarKind
{
    Standard,
    NoLeap,
    AllLeap,
    Day360,
    Julian,
}

/// <summary>Date arithmetic in each calendar.</summary>
public static class CalendarArithmetic
{
    private static ReadOnlySpan<int> DaysBeforeMonth => [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];

    public static int DaysInMonth(this CalendarKind calendar, int year, int month) =>
        calendar.DaysBefore(year, month + 1) - calendar.DaysBefore(year, month);

    public static bool Has(this CalendarKind calendar, Stamp stamp) =>
        stamp.Day <= calendar.DaysInMonth(stamp.Year, stamp.Month);

    /// <summary>Seconds since the beginning of year 0.</summary>
    public static long ToSeconds(this CalendarKind calendar, Stamp stamp) =>
        (calendar.DaysBefore(stamp.Year) + calendar.DaysBefore(stamp.Year, stamp.Month) + stamp.Day - 1)
            * Stamp.SecondsPerDay
        + stamp.Second;

    public static Stamp FromSeconds(this CalendarKind calendar, long seconds)
    {
        long days = seconds / Stamp.SecondsPerDay;
        CheckYear(seconds < 0 ? -1 : days / 366);
        int year = (int)(days * 400 / calendar.DaysBefore(400)) + 1;
        while (calendar.DaysBefore(year) > days)
        {
            year--;
        }
        CheckYear(year);
        int dayOfYear = (int)(days - calendar.DaysBefore(year));
        int month = dayOfYear / 31 + 1;
        while (calendar.DaysBefore(year, month + 1) <= dayOfYear)
        {
            month++;
        }
        return new Stamp(
            year,
            month,
            dayOfYear - calendar.DaysBefore(year, month) + 1,
            (int)(seconds % Stamp.SecondsPerDay)
        );
    }

    /// <summary>Moves a stamp. Months and years keep the day, or take the new month's last.</summary>
    public static Stamp Add(this CalendarKind calendar, Stamp stamp, long count, TimeUnit unit)
    {
        if (!unit.IsMonthly())
        {
            return calendar.FromSeconds(calendar.ToSeconds(stamp) + count * unit.Size());
        }
        long months = stamp.Months + count * unit.Size();
        CheckYear(months < 0 ? -1 : months / 12);
        int year = (int)(months / 12);
        int month = (int)(months % 12) + 1;
        return new Stamp(year, month, Math.Min(stamp.Day, calendar.DaysInMonth(year, month)), stamp.Second);
    }

    /// <summary>The same months, or the same days, in another calendar; null where that calendar has none of them.</summary>
    public static Period? Translate(this CalendarKind from, Period period, CalendarKind to)
    {
        if (from == to || period.IsWholeMonths)
        {
            return period;
        }
        var last = from.Add(period.End, -1, TimeUnit.Seconds);
        var start = to.Has(period.Start) ? period.Start : NextMonth(period.Start);
        var end = to.Has(last) ? to.Add(last, 1, TimeUnit.Seconds) : NextMonth(last);
        return start < end ? new Period(start, end) : null;

        static Stamp NextMonth(Stamp stamp) => stamp.MonthStart.Plus(1, TimeUnit.Months);
    }

    public static string CfName(this CalendarKind calendar) =>
        calendar switch
        {
            CalendarKind.NoLeap => "noleap",
            CalendarKind.AllLeap => "all_leap",
            CalendarKind.Day360 => "360_day",
            CalendarKind.Julian => "julian",
            _ => "proleptic_gregorian",
        };

    private static void CheckYear(long year)
    {
        if (year is < 0 or > 9999)
        {
            throw Refuse.Unusable(
                "A date falls outside the years 0 to 9999. Check the times, the leads and their units."
            );
        }
    }

    private static long DaysBefore(this CalendarKind calendar, int year) =>
        calendar switch
        {
            CalendarKind.NoLeap => 365L * year,
            CalendarKind.AllLeap => 366L * year,
            CalendarKind.Day360 => 360L * year,
            CalendarKind.Julian => 365L * year + (year + 3) / 4,
            _ => 365L * year + (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400,
        };

    private static int DaysBefore(this CalendarKind calendar, int year, int month)
    {
        if (calendar == CalendarKind.Day360)
        {
            return 30 * (month - 1);
        }

        int leapDays = (int)(calendar.DaysBefore(year + 1) - calendar.DaysBefore(year)) - 365;
        return DaysBeforeMonth[month - 1] + (month > 2 ? leapDays : 0);
    }
}

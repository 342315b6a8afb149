namespace Weighvane.Data.Time;

/// <summary>Under both, week 1 is the one that holds 4 January.</summary>
public enum WeekNumbering
{
    /// <summary>Weeks begin on Monday.</summary>
    Iso,

    /// <summary>Weeks begin on Sunday, as the CDC's epidemiological weeks do.</summary>
    Mmwr,
}

internal static class WeekNumberings
{
    /// <summary>Null where the year has no such week.</summary>
    public static Stamp? FirstDay(this WeekNumbering numbering, int year, int week)
    {
        if (year is < 2 or > 9997 || week is < 1 or > 53)
        {
            return null;
        }

        var day = FirstDayOfYear(numbering, year).AddDays(7 * (week - 1));
        return day < FirstDayOfYear(numbering, year + 1) ? Stamp.From(day) : null;
    }

    private static DateOnly FirstDayOfYear(WeekNumbering numbering, int year)
    {
        var fourth = new DateOnly(year, 1, 4);
        var first = numbering == WeekNumbering.Iso ? DayOfWeek.Monday : DayOfWeek.Sunday;
        return fourth.AddDays(-((fourth.DayOfWeek - first + 7) % 7));
    }
}

using System.Text.Json.Serialization;

namespace Weighvane.Data.Time;

/// <summary>The time that a value covers: from <see cref="Start"/> up to, but not including, <see cref="End"/>.</summary>
public readonly record struct Period(Stamp Start, Stamp End) : IComparable<Period>
{
    [JsonIgnore]
    public bool IsWholeMonths => Start == Start.MonthStart && End == End.MonthStart;

    [JsonIgnore]
    public bool IsWholeDays => Start.Second == 0 && End.Second == 0;

    /// <summary>Its length in the everyday calendar.</summary>
    [JsonIgnore]
    public long Seconds => CalendarKind.Standard.ToSeconds(End) - CalendarKind.Standard.ToSeconds(Start);

    /// <summary>Its length as a person would say it: in months where it is whole months.</summary>
    public Duration Length(CalendarKind calendar = CalendarKind.Standard)
    {
        if (!IsWholeMonths)
        {
            return Duration.FromSeconds(calendar.ToSeconds(End) - calendar.ToSeconds(Start));
        }

        int months = End.Months - Start.Months;
        return months % 12 == 0 ? new Duration(months / 12, TimeUnit.Years) : new Duration(months, TimeUnit.Months);
    }

    public bool Overlaps(Period other) => Start < other.End && other.Start < End;

    public int CompareTo(Period other) => (Start, End).CompareTo((other.Start, other.End));

    public static bool operator <(Period left, Period right) => left.CompareTo(right) < 0;

    public static bool operator <=(Period left, Period right) => left.CompareTo(right) <= 0;

    public static bool operator >(Period left, Period right) => left.CompareTo(right) > 0;

    public static bool operator >=(Period left, Period right) => left.CompareTo(right) >= 0;

    /// <summary>With the last day that it includes, where it is whole days.</summary>
    public override string ToString() => $"{Start} to {(IsWholeDays ? End.Plus(-1, TimeUnit.Days) : End)}";
}

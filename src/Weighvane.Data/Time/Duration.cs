using System.Globalization;
using System.Text.RegularExpressions;

namespace Weighvane.Data.Time;

public enum TimeUnit
{
    Seconds,
    Minutes,
    Hours,
    Days,
    Weeks,
    Months,
    Years,
}

public static class TimeUnits
{
    public static bool IsMonthly(this TimeUnit unit) => unit >= TimeUnit.Months;

    /// <summary>Months in a month or year; seconds in any other unit.</summary>
    public static int Size(this TimeUnit unit) =>
        unit switch
        {
            TimeUnit.Minutes => 60,
            TimeUnit.Hours => 3600,
            TimeUnit.Days => Stamp.SecondsPerDay,
            TimeUnit.Weeks => 7 * Stamp.SecondsPerDay,
            TimeUnit.Years => 12,
            _ => 1,
        };

    public static string Name(this TimeUnit unit) => unit.ToString().ToLowerInvariant();

    /// <summary>Reads a unit in its usual spellings.</summary>
    public static TimeUnit? Parse(string? text) =>
        text?.Trim().ToLowerInvariant() switch
        {
            "s" or "sec" or "secs" or "second" or "seconds" => TimeUnit.Seconds,
            "min" or "mins" or "minute" or "minutes" => TimeUnit.Minutes,
            "h" or "hr" or "hrs" or "hour" or "hours" => TimeUnit.Hours,
            "d" or "day" or "days" => TimeUnit.Days,
            "wk" or "wks" or "week" or "weeks" => TimeUnit.Weeks,
            "mon" or "month" or "months" => TimeUnit.Months,
            "yr" or "yrs" or "year" or "years" => TimeUnit.Years,
            _ => null,
        };
}

/// <summary>A whole number of one unit of time.</summary>
public readonly partial record struct Duration(int Count, TimeUnit Unit)
{
    /// <summary>In the largest unit, up to days, that divides it.</summary>
    public static Duration FromSeconds(long seconds)
    {
        var unit = new[] { TimeUnit.Days, TimeUnit.Hours, TimeUnit.Minutes, TimeUnit.Seconds }.First(unit =>
            seconds % unit.Size() == 0
        );
        return new Duration((int)Math.Min(int.MaxValue, seconds / unit.Size()), unit);
    }

    /// <summary>Reads an ISO 8601 duration of one unit, such as <c>P3M</c> or <c>PT6H</c>.</summary>
    public static Duration? Parse(string text)
    {
        var match = Iso().Match(text.Trim().ToUpperInvariant());
        TimeUnit? unit = (match.Groups[1].Value + match.Groups[3].Value) switch
        {
            "Y" => TimeUnit.Years,
            "M" => TimeUnit.Months,
            "W" => TimeUnit.Weeks,
            "D" => TimeUnit.Days,
            "TH" => TimeUnit.Hours,
            "TM" => TimeUnit.Minutes,
            "TS" => TimeUnit.Seconds,
            _ => null,
        };
        return unit is null
            ? null
            : new Duration(int.Parse(match.Groups[2].ValueSpan, CultureInfo.InvariantCulture), unit.Value);
    }

    /// <summary>How many of another unit it makes; null unless that is a whole number.</summary>
    public int? In(TimeUnit unit) =>
        unit.IsMonthly() == Unit.IsMonthly() && (long)Count * Unit.Size() % unit.Size() == 0
            ? (int)((long)Count * Unit.Size() / unit.Size())
            : null;

    public override string ToString() => $"P{(Unit < TimeUnit.Days ? "T" : "")}{Count}{Unit.ToString()[0]}";

    [GeneratedRegex("^P(T?)([1-9][0-9]{0,4})([A-Z])$")]
    private static partial Regex Iso();
}

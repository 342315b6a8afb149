namespace Weighvane.Data.Time;

/// <summary>Half-months, dekads and the six pentads of a month, whose last runs to the month's end.</summary>
internal static class MonthParts
{
    private static readonly int[][] FirstDays =
    [
        [1, 16],
        [1, 11, 21],
        [1, 6, 11, 16, 21, 26],
    ];

    /// <summary>The periods that begin, or end, at these edges; null unless they are such parts.</summary>
    public static Period[]? Between(IReadOnlyList<Stamp> edges, bool edgesEnd, CalendarKind calendar)
    {
        if (edges.Any(edge => edge.Second != 0))
        {
            return null;
        }

        var days = edges.Select(edge => edge.Day).ToHashSet();
        if (Array.Find(FirstDays, days.IsSubsetOf) is not { } parts || days.Count < Math.Min(3, parts.Length))
        {
            return null;
        }

        return [.. edges.Select(edge => Holding(edgesEnd ? calendar.Add(edge, -1, TimeUnit.Days) : edge, parts))];
    }

    private static Period Holding(Stamp day, int[] parts)
    {
        int part = Array.FindLastIndex(parts, first => first <= day.Day);
        var end =
            part + 1 < parts.Length
                ? new Stamp(day.Year, day.Month, parts[part + 1])
                : day.MonthStart.Plus(1, TimeUnit.Months);
        return new Period(new Stamp(day.Year, day.Month, parts[part]), end);
    }
}

using System.Text.Json.Serialization;

namespace Weighvane.Data.Time;

/// <summary>Where a stamp sits in the period that it stands for.</summary>
public enum StampPosition
{
    Start,
    Middle,

    /// <summary>In the period's last day or month, as in "week ending"; at its very end for periods under a day.</summary>
    End,

    /// <summary>At the period's very end, however long that is, as an accumulation's is.</summary>
    Close,
}

/// <summary>The clock behind an axis.</summary>
/// <param name="InLocalDays">Whether the stamps are that zone's own names for its days. Otherwise they are in UTC.</param>
public sealed record AxisClock(Zone Zone, bool InLocalDays);

/// <summary>A dataset's times, or its starts if it has leads: ascending and distinct, as the files gave them.</summary>
/// <param name="cover">The time that each value covers, where a file or the user said so.</param>
/// <param name="bounds">Each stamp's period, where the files gave them.</param>
public sealed class TimeAxis(
    IReadOnlyList<Stamp> stamps,
    CalendarKind calendar = CalendarKind.Standard,
    Duration? cover = null,
    StampPosition position = StampPosition.Start,
    IReadOnlyList<Period>? bounds = null
)
{
    private Duration? length;
    private Duration? evenLength;

    public IReadOnlyList<Stamp> Stamps { get; } = stamps;

    public CalendarKind Calendar { get; } = calendar;

    public Duration? Cover { get; } = cover;

    public StampPosition Position { get; } = position;

    public IReadOnlyList<Period>? Bounds { get; } = bounds;

    /// <summary>Null where nothing named a clock, and the stamps are taken for UTC.</summary>
    public AxisClock? Clock { get; init; }

    /// <summary>
    /// Whether periods follow the <see cref="Spacing"/> of the stamps around them. Otherwise, as in storage format 1,
    /// all are as long as the smallest gap.
    /// </summary>
    public bool FollowsSpacing { get; init; }

    [JsonIgnore]
    public int Count => Stamps.Count;

    /// <summary>Whether nothing tells how long a value lasts: one stamp, with no period given.</summary>
    [JsonIgnore]
    public bool IsLoneStamp => Count == 1 && Cover is null && Bounds is null;

    [JsonIgnore]
    public bool EndsAtStamps => Position is StampPosition.End or StampPosition.Close;

    /// <summary>The time that each value covers: as given, or else from the spacing. Where that changes, it is the latest.</summary>
    [JsonIgnore]
    public Duration Length => length ??= Cover ?? Bounds?[^1].Length(Calendar) ?? LatestSpacing();

    /// <summary>Each stamp's period, in this axis's calendar. Their beginnings never descend.</summary>
    [JsonIgnore]
    public IReadOnlyList<Period> Periods => field ??= Bounds ?? SpacedPeriods() ?? [.. Stamps.Select(PeriodAt)];

    /// <summary>The one length that suits all the stamps: a month or a year where they are so spaced, and otherwise the smallest gap.</summary>
    private Duration EvenLength => evenLength ??= SmallestSpacing();

    /// <summary>Null where the stamps need none. For stamps that end their periods, it runs backwards.</summary>
    private Spacing? Spaced
    {
        get
        {
            bool isOpen = FollowsSpacing && Cover is null && Bounds is null && Count > 2;
            if (!isOpen || EvenLength.Unit.IsMonthly())
            {
                return null;
            }

            var moments = Stamps.Select(stamp => Calendar.ToSeconds(stamp));
            return field ??= new Spacing([.. EndsAtStamps ? moments.Select(moment => -moment).Reverse() : moments]);
        }
    }

    /// <summary>Evenly spaced stamps, each covering one step.</summary>
    public static TimeAxis Regular(Stamp first, int count, Duration step) =>
        new([.. Enumerable.Range(0, count).Select(i => first.Plus((long)i * step.Count, step.Unit))], cover: step);

    /// <summary>Other stamps under the same rules.</summary>
    public TimeAxis WithStamps(IReadOnlyList<Stamp> others, IReadOnlyList<Period>? theirBounds) =>
        new(others, Calendar, Cover, Position, theirBounds) { Clock = Clock, FollowsSpacing = FollowsSpacing };

    /// <summary>The stamp's place, or −1.</summary>
    public int IndexOf(Stamp stamp)
    {
        int place = Search.FirstWhere(Count, i => Stamps[i] >= stamp);
        return place < Count && Stamps[place] == stamp ? place : -1;
    }

    /// <summary>Whether a stamp is a report between the regular ones, which is no part of any longer period.</summary>
    public bool IsStray(int index) => Spaced?.IsStray[InSpacing(index)] ?? false;

    /// <summary>The period that a value with this stamp would cover, at this axis's <see cref="Length"/>.</summary>
    public Period PeriodAt(Stamp stamp)
    {
        var (count, unit) = Length;
        if (Position == StampPosition.Close)
        {
            return ClosingAt(stamp, count, unit);
        }

        bool wholeDays = Cover is not null && unit is TimeUnit.Days or TimeUnit.Weeks;
        if (wholeDays)
        {
            count = Length.In(TimeUnit.Days)!.Value;
            unit = TimeUnit.Days;
        }

        var held = unit switch
        {
            TimeUnit.Years => new Stamp(stamp.Year),
            TimeUnit.Months => stamp.MonthStart,
            _ => wholeDays ? stamp.DayStart : stamp,
        };
        var start = (Position, unit < TimeUnit.Days) switch
        {
            (StampPosition.Middle, true) => Calendar.Add(held, -(long)count * unit.Size() / 2, TimeUnit.Seconds),
            (StampPosition.Middle, false) => Calendar.Add(held, -(count / 2), unit),
            (StampPosition.End, true) => Calendar.Add(held, -count, unit),
            (StampPosition.End, false) => Calendar.Add(held, 1 - count, unit),
            _ => held,
        };
        return new Period(start, Calendar.Add(start, count, unit));
    }

    private Period ClosingAt(Stamp stamp, int count, TimeUnit unit)
    {
        // Months end with the one that holds the moment before the stamp.
        var end = unit.IsMonthly()
            ? Calendar.Add(Calendar.Add(stamp, -1, TimeUnit.Seconds).MonthStart, 1, TimeUnit.Months)
            : stamp;
        return new Period(Calendar.Add(end, -count, unit), end);
    }

    private int InSpacing(int index) => EndsAtStamps ? Count - 1 - index : index;

    private Duration LatestSpacing() =>
        Spaced is { } spacing ? Duration.FromSeconds(spacing.Usual[InSpacing(Count - 1)]) : EvenLength;

    private Period[]? SpacedPeriods()
    {
        if (Spaced is not { } spacing || Position == StampPosition.Middle)
        {
            return null;
        }

        bool inLastDay = Position == StampPosition.End && Length.Unit == TimeUnit.Days;
        var edges = inLastDay ? [.. Stamps.Select(stamp => Calendar.Add(stamp, 1, TimeUnit.Days))] : Stamps;
        Period Beside(Stamp edge, int index)
        {
            long seconds = spacing.Lengths[InSpacing(index)];
            return EndsAtStamps
                ? new Period(Calendar.Add(edge, -seconds, TimeUnit.Seconds), edge)
                : new Period(edge, Calendar.Add(edge, seconds, TimeUnit.Seconds));
        }

        return MonthParts.Between(edges, EndsAtStamps, Calendar) ?? [.. edges.Select(Beside)];
    }

    private Duration SmallestSpacing()
    {
        if (Count < 2)
        {
            return new Duration(1, TimeUnit.Days);
        }

        var pairs = Stamps.Zip(Stamps.Skip(1)).ToList();
        var seconds = pairs.ConvertAll(pair => Calendar.ToSeconds(pair.Second) - Calendar.ToSeconds(pair.First));
        var months = pairs.ConvertAll(pair => pair.Second.Months - pair.First.Months);

        // The middles and the ends of months drift by up to three days; four-weekly stamps can look the same for a while.
        bool sameDay = Stamps.Max(stamp => stamp.Day) - Stamps.Min(stamp => stamp.Day) <= 3;
        bool fourWeekly = Count > 2 && seconds.All(gap => gap == 28 * Stamp.SecondsPerDay);
        bool everyMonth = Count > 12 && months.All(gap => gap == 1) && !fourWeekly;
        if (!everyMonth && (!sameDay || fourWeekly || months.Min() == 0))
        {
            return Duration.FromSeconds(seconds.Min());
        }

        return months.All(gap => gap % 12 == 0)
            ? new Duration(1, TimeUnit.Years)
            : new Duration(months.Min(), TimeUnit.Months);
    }
}

using System.Text.Json.Serialization;
using NodaTime;

namespace Weighvane.Data.Time;

/// <summary>From this local time on, the clock is so many seconds ahead of UTC.</summary>
public readonly record struct ZoneOffset(Stamp From, int Seconds);

/// <summary>A clock: a zone of the tz database, or the offsets that files have stated.</summary>
/// <param name="name">Null where only offsets are known.</param>
/// <param name="offsets">Ascending. The first also holds before its time.</param>
public sealed class Zone(string? name, IReadOnlyList<ZoneOffset>? offsets)
{
    private readonly DateTimeZone? rules = name is null ? null : DateTimeZoneProviders.Tzdb[name];

    public string? Name { get; } = name;

    public IReadOnlyList<ZoneOffset>? Offsets { get; } = offsets;

    [JsonIgnore]
    public bool IsUtc => Offsets?.All(offset => offset.Seconds == 0) ?? false;

    public static Zone Fixed(int seconds) => new(null, [new ZoneOffset(new Stamp(0), seconds)]);

    /// <summary>The zone of the tz database with this name, in any letter case.</summary>
    public static Zone? Named(string name)
    {
        var ids = DateTimeZoneProviders.Tzdb.Ids;
        string? id = ids.FirstOrDefault(known => known.Equals(name, StringComparison.OrdinalIgnoreCase));
        return id is null ? null : new Zone(id, null);
    }

    /// <summary>The clock that shows these offsets. Of several on one day, the first counts.</summary>
    public static Zone Showing(IEnumerable<ZoneOffset> seen)
    {
        var changes = new List<ZoneOffset>();
        foreach (var offset in seen.OrderBy(offset => offset.From).DistinctBy(offset => offset.From.DayStart))
        {
            if (changes.Count == 0 || changes[^1].Seconds != offset.Seconds)
            {
                changes.Add(offset);
            }
        }

        return new Zone(null, changes);
    }

    /// <summary>
    /// The offsets with which the clock shows a time, the earlier moment's first: two in the hour that it repeats,
    /// and none in the hour that it skips.
    /// </summary>
    public int[] OffsetsShowing(Stamp local)
    {
        if (rules is null)
        {
            return [StatedAt(local)];
        }

        var found = rules.MapLocal(WallTime(local));
        int[] both = [found.EarlyInterval.WallOffset.Seconds, found.LateInterval.WallOffset.Seconds];
        return both[..found.Count];
    }

    /// <summary>Where the time is repeated or skipped, the offset before the change.</summary>
    public int OffsetAt(Stamp local) =>
        rules?.MapLocal(WallTime(local)).EarlyInterval.WallOffset.Seconds ?? StatedAt(local);

    public Stamp ToUtc(Stamp local, CalendarKind calendar) => calendar.Add(local, -OffsetAt(local), TimeUnit.Seconds);

    public Stamp ToLocal(Stamp utc, CalendarKind calendar)
    {
        if (rules is not null)
        {
            int offset = rules.GetUtcOffset(WallTime(utc).InUtc().ToInstant()).Seconds;
            return calendar.Add(utc, offset, TimeUnit.Seconds);
        }

        Stamp Shown(ZoneOffset offset) => calendar.Add(utc, offset.Seconds, TimeUnit.Seconds);
        int begun = Search.FirstWhere(Offsets!.Count, index => Offsets[index].From > Shown(Offsets[index]));
        return Shown(Offsets[Math.Max(0, begun - 1)]);
    }

    /// <summary>The name, or else the latest offset, as <c>+09:00</c>.</summary>
    public override string ToString()
    {
        if (Name is not null)
        {
            return Name;
        }

        int seconds = Offsets![^1].Seconds;
        int minutes = Math.Abs(seconds) / 60;
        return IsUtc ? "UTC" : $"{(seconds < 0 ? '-' : '+')}{minutes / 60:D2}:{minutes % 60:D2}";
    }

    /// <summary>A day that only a model's calendar has takes the rules of the month's last.</summary>
    private static LocalDateTime WallTime(Stamp stamp)
    {
        int day = Math.Min(stamp.Day, CalendarKind.Standard.DaysInMonth(stamp.Year, stamp.Month));
        return new LocalDateTime(Math.Min(stamp.Year, 9996), stamp.Month, day, 0, 0).PlusSeconds(stamp.Second);
    }

    private int StatedAt(Stamp local)
    {
        int begun = Search.FirstWhere(Offsets!.Count, index => Offsets[index].From > local);
        return Offsets[Math.Max(0, begun - 1)].Seconds;
    }
}

using System.Globalization;
using System.Text.RegularExpressions;

namespace Weighvane.Data.Time;

/// <summary>A column of dates as people write them, read as a whole so that the order of day and month is settled once.</summary>
/// <param name="Stamps">On the clock that they are written in; null where a text is not a date.</param>
/// <param name="Offsets">The seconds by which each is ahead of UTC, where it says so.</param>
/// <param name="Cover">The year, quarter, month or week that the spelling itself names.</param>
/// <param name="Inference">What had to be inferred, if anything.</param>
public sealed partial record DateTexts(Stamp?[] Stamps, int?[] Offsets, Duration? Cover, string? Inference)
{
    /// <summary>Where the texts are ranges or seasons, the moment at which each ends.</summary>
    public DateTexts? Ends { get; init; }

    /// <summary>Whether any has a time of day, if only 00:00.</summary>
    public bool HasClock { get; init; }

    /// <summary>Whether the days run to 24:00 and have no 00:00, as they do where each stamp ends its hour.</summary>
    public bool CountsHoursFromOne { get; init; }

    /// <summary>The distinct zones that follow the times of day, as written.</summary>
    public IReadOnlyList<string> ZoneTexts { get; init; } = [];

    /// <param name="format">Gives the order: <c>dmy</c>, <c>mdy</c>, <c>ymd</c>, or a pattern such as <c>dd/MM/yyyy</c>.</param>
    /// <exception cref="RefusalException">The day and month can be read either way.</exception>
    public static DateTexts Read(
        IReadOnlyList<string> texts,
        string? format = null,
        CalendarKind calendar = CalendarKind.Standard,
        WeekNumbering weeks = WeekNumbering.Iso
    )
    {
        var written = texts.Select(text => WrittenDate.Parse(text, weeks)).ToList();
        var ranges = texts.Select((text, i) => written[i] is null ? Range(text, weeks) : null).ToList();
        if (ranges.TrueForAll(range => range is null))
        {
            return Of(written, texts, format, calendar);
        }

        var both = Of(
            [.. ranges.Select(range => range?.First), .. ranges.Select(range => range?.Last)],
            [.. texts, .. texts],
            format,
            calendar
        );
        var firsts = both.Part(..texts.Count);
        return firsts.Until(both.Part(texts.Count..), calendar);
    }

    /// <summary>Whether a text is plainly a date or a range of dates, and not just a number.</summary>
    public static bool LooksLikeDate(string text) =>
        !double.TryParse(text.Replace(',', '.'), CultureInfo.InvariantCulture, out _)
        && (WrittenDate.Parse(text) ?? Range(text, default)?.First) is { } date
        && (date.In("dmy", CalendarKind.Standard) ?? date.In("mdy", CalendarKind.Standard)) is not null;

    /// <summary>These dates as the beginnings of periods that end at the others, or with them.</summary>
    public DateTexts Until(DateTexts ends, CalendarKind calendar)
    {
        var exclusive = PeriodEnds.Exclusive(Stamps, ends.Stamps, ends.Cover, ends.HasClock, calendar);
        return this with { Cover = null, Ends = ends with { Stamps = exclusive } };
    }

    private static DateTexts Of(
        List<WrittenDate?> written,
        IReadOnlyList<string> texts,
        string? format,
        CalendarKind calendar
    )
    {
        if (written.Exists(date => date?.Remark == WrittenDate.DecimalYears))
        {
            // Beside 2001.083, the year 2001 is its January.
            written = written.ConvertAll(date =>
                date is { Cover.Unit: TimeUnit.Years } year ? year with { Cover = null } : date
            );
        }

        var (order, inference) = DateOrder.Of(written, texts, format, calendar);
        Stamp?[] stamps = [.. written.Select(date => date?.In(order, calendar))];
        string? remark = written.Select(date => date?.Remark).FirstOrDefault(remark => remark is not null);
        inference = remark is null ? inference : $"{inference} {remark}".Trim();
        var dates = new DateTexts(stamps, [.. written.Select(date => date?.Offset)], null, inference)
        {
            HasClock = written.Exists(date => date?.HasClock == true),
            CountsHoursFromOne =
                written.Exists(date => date?.Second == Stamp.SecondsPerDay)
                && !written.Exists(date => date is { HasClock: true, Second: 0 }),
            ZoneTexts = [.. written.Select(date => date?.ZoneText).OfType<string>().Distinct()],
        };
        var readable = written.Where((_, i) => stamps[i] is not null).Select(date => date!.Value).ToList();
        if (readable.Count > 0 && readable.TrueForAll(date => date.IsSeason))
        {
            var ends = stamps.Zip(written, (first, date) =>
                first?.Plus(date!.Value.Cover!.Value.Count, TimeUnit.Months)
            );
            return dates with { Ends = dates with { Stamps = [.. ends] } };
        }

        var covers = readable.Select(date => date.Cover).Distinct().ToList();
        if (covers.Count > 1)
        {
            var examples = covers.Select(cover =>
                texts[written.FindIndex(date => date is { } own && own.Cover == cover)]
            );
            throw Refuse.Unusable(
                $"The dates mix spellings of different lengths, such as {Words.List(examples.Select(text => Words.Quote(text)))}. "
                    + "Write them all alike."
            );
        }

        return dates with
        {
            Cover = covers.FirstOrDefault(),
        };
    }

    /// <summary>Two dates with a dash, "to" or ISO's solidus between them. The second may be only a time of day.</summary>
    private static (WrittenDate First, WrittenDate Last)? Range(string text, WeekNumbering weeks)
    {
        if (text.Length > 128 || RangeJoint().Split(text) is not [var from, var to])
        {
            return null;
        }

        if (WrittenDate.Parse(from, weeks) is not { } first)
        {
            return null;
        }

        if (WrittenDate.Parse(to, weeks) is { } last)
        {
            return (first, last);
        }

        if (!first.HasClock || WrittenDate.Parse($"2001-01-01 {to}") is not { } clock)
        {
            return null;
        }

        int second = clock.Second == 0 ? Stamp.SecondsPerDay : clock.Second;
        return (first, first with { Second = second, Offset = clock.Offset ?? first.Offset });
    }

    private DateTexts Part(Range range) => this with { Stamps = Stamps[range], Offsets = Offsets[range] };

    [GeneratedRegex(" (?:[-–—/]|to|bis) |–|(?<=^[0-9]{4}-[^/]+)/(?=[0-9]{4}-)")]
    private static partial Regex RangeJoint();
}

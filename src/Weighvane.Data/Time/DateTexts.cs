using System.Globalization;
using System.Text.RegularExpressions;

namespace Weighvane.Data.Time;

/// <summary>A column of dates as people write them, read as a whole so that the order of day and month is settled once.</summary>
/// <param name="Stamps">Null where a text is not a date.</param>
/// <param name="Cover">The year, quarter, month or week that the spelling itself names.</param>
/// <param name="Inference">What had to be inferred, if anything.</param>
public sealed partial record DateTexts(Stamp?[] Stamps, Duration? Cover, string? Inference)
{
    /// <param name="format">Gives the order: <c>dmy</c>, <c>mdy</c>, <c>ymd</c>, or a pattern such as <c>dd/MM/yyyy</c>.</param>
    /// <exception cref="RefusalException">The day and month can be read either way.</exception>
    public static DateTexts Read(
        IReadOnlyList<string> texts,
        string? format = null,
        CalendarKind calendar = CalendarKind.Standard
    )
    {
        var written = texts.Select(WrittenDate.Parse).ToList();
        if (written.Exists(date => date?.Remark == WrittenDate.DecimalYears))
        {
            // Beside 2001.083, the year 2001 is its January.
            written = written.ConvertAll(date =>
                date is { Cover.Unit: TimeUnit.Years } year ? year with { Cover = null } : date
            );
        }
        var (order, inference) = Order(written, texts, format, calendar);
        var stamps = written.Select(date => date?.In(order, calendar)).ToArray();

        // Midnight in a zone is that zone's name for a day, and stays that day.
        if (written.Exists(date => date?.Offset is not (null or 0)) && written.Exists(date => date?.Second > 0))
        {
            stamps =
            [
                .. stamps.Zip(written, (stamp, date) =>
                    stamp is { } local ? calendar.Add(local, -date!.Value.Offset, TimeUnit.Seconds) : stamp
                ),
            ];
            inference = $"{inference} Times with a zone were turned into UTC.".Trim();
        }
        string? remark = written.Select(date => date?.Remark).FirstOrDefault(remark => remark is not null);
        var covers = written
            .Where((date, i) => stamps[i] is not null)
            .Select(date => date!.Value.Cover)
            .Distinct()
            .ToList();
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
        return new DateTexts(
            stamps,
            covers.FirstOrDefault(),
            remark is null ? inference : $"{inference} {remark}".Trim()
        );
    }

    /// <summary>Whether a text is plainly a date, and not just a number.</summary>
    public static bool LooksLikeDate(string text) =>
        !double.TryParse(text.Replace(',', '.'), CultureInfo.InvariantCulture, out _)
        && WrittenDate.Parse(text) is { } date
        && (date.In("dmy", CalendarKind.Standard) ?? date.In("mdy", CalendarKind.Standard)) is not null;

    private static (string Order, string? Inference) Order(
        List<WrittenDate?> written,
        IReadOnlyList<string> texts,
        string? format,
        CalendarKind calendar
    )
    {
        if (format is not null)
        {
            return (OrderIn(format), null);
        }
        var open = written
            .Index()
            .Where(entry => entry.Item is { Open: true })
            .Select(entry => (Date: entry.Item!.Value, Text: texts[entry.Index]))
            .ToList();
        if (open.Count == 0)
        {
            return ("ymd", null);
        }
        bool yearMayLead = open.TrueForAll(entry =>
            entry.Date.Third < 100 && entry.Text.Contains('-', StringComparison.Ordinal)
        );
        string[] orders = yearMayLead ? ["dmy", "mdy", "ymd"] : ["dmy", "mdy"];
        if (open.TrueForAll(entry => Dotted().IsMatch(entry.Text) && entry.Date.Middle <= 12))
        {
            orders = ["dmy"];
        }
        var fitting = orders
            .Where(order => open.TrueForAll(entry => entry.Date.In(order, calendar) is not null))
            .ToList();
        if (fitting.Count == 0)
        {
            var failing = orders
                .Select(order => open.Find(entry => entry.Date.In(order, calendar) is null).Text)
                .Distinct();
            throw Refuse.Unusable(
                $"No one order of day and month fits all the dates: see {Words.List(failing.Select(text => Words.Quote(text)))}. Write them all alike, best as 2001-05-14."
            );
        }
        bool IsAmbiguous(WrittenDate date) => fitting.Select(order => date.In(order, calendar)).Distinct().Count() > 1;
        if (open.Find(entry => IsAmbiguous(entry.Date)).Text is { } ambiguous)
        {
            string cures = string.Join(" or ", fitting.Select(order => $"dateFormat={order}"));
            throw Refuse.Unusable(
                $"Dates such as {Words.Quote(ambiguous)} can be read with the day or the month first. Say which with {cures}."
            );
        }

        string leading = fitting[0] switch
        {
            "dmy" => "day",
            "mdy" => "month",
            _ => "year",
        };
        return (fitting[0], $"Dates have the {leading} first.");
    }

    private static string OrderIn(string format)
    {
        var letters = format.ToLowerInvariant().Replace('b', 'm').Where(letter => letter is 'y' or 'm' or 'd');
        string order = string.Concat(letters.Distinct());
        if (order is not ("dmy" or "mdy" or "ymd"))
        {
            throw Refuse.Malformed(
                $"dateFormat {Words.Quote(format)} gives no order. Use dmy, mdy or ymd, or a pattern such as dd/MM/yyyy."
            );
        }

        return order;
    }

    [GeneratedRegex(@"^[0-9]+\. ?[0-9]+\.")]
    private static partial Regex Dotted();
}

using Weighvane.Data.Time;

namespace Weighvane.Data.Formats.Tables;

/// <summary>Collects the distinct times of a table's rows, and reads them once all are known.</summary>
internal sealed class TableTiming
{
    private static readonly Role[] Parts =
    [
        Role.Time,
        Role.Init,
        Role.Valid,
        Role.Lead,
        Role.Year,
        Role.Month,
        Role.Week,
        Role.Day,
        Role.Hour,
    ];

    private readonly Columns columns;
    private readonly ReadOptions options;
    private readonly Remarks remarks;
    private readonly KeyColumns keys;
    private readonly Role? init;
    private readonly Role? valid;
    private readonly int dateColumn;
    private readonly Dictionary<int, string> firstValue = [];
    private int lastWithValue = -1;
    private string[] headings = [""];

    public TableTiming(Columns columns, ReadOptions options, Remarks remarks)
    {
        this.columns = columns;
        this.options = options;
        this.remarks = remarks;
        keys = new KeyColumns(
            Parts.Select(role => columns[role]),
            InputLimits.Steps,
            "times, or pairs of start and lead"
        );
        Role? Present(Role role) => columns[role] is null ? null : role;
        var time = Present(Role.Time) ?? Present(Role.Year);
        init = Present(Role.Init);
        valid = Present(Role.Valid);
        bool leads = columns[Role.Lead] is not null || columns.Across == Role.Lead;
        if (time is not null && init is null && valid is null && leads)
        {
            string name = columns.Names[columns[time.Value]!.Value];
            (init, valid) =
                time == Role.Year && columns[Role.Month] is not null
                    ? throw Refuse.Unusable(
                        "Beside a lead, the year and month could be those of the start or of the valid time. Join them in one column headed 'init' or 'valid_time'."
                    )
                : RoleNames.CountsMonthsFromOne(LeadName) ? (time, (Role?)null)
                : throw Refuse.Unusable(
                    $"Beside a lead, {Words.Quote(name)} could be the start or the valid time. Say which with dimensions=init:{name} or dimensions=valid:{name}."
                );
        }
        else
        {
            (init, valid) = (
                init ?? (valid is not null && leads && time == Role.Time ? time : null),
                valid ?? (time == Role.Year && init is not null && leads ? null : time)
            );
        }
        dateColumn = columns[(init ?? valid)!.Value]!.Value;
    }

    private string LeadName => columns[Role.Lead] is { } column ? columns.Names[column] : "lead";

    /// <summary>Where the value columns are leads or months, each row's time becomes one step for each of them.</summary>
    public void SpreadOver(string[] valueHeadings) =>
        headings = columns.Across is Role.Lead or Role.Month ? valueHeadings : headings;

    public int NumberOf(Row row) => keys.NumberOf(row);

    /// <summary>False for a note, a total or a repeated header, and for a row whose time is empty.</summary>
    public bool HasTime(Row row, int lastFilled)
    {
        var text = row[dateColumn];
        if (text.ContainsAnyInRange('0', '9'))
        {
            return true;
        }
        if (lastFilled > 0 && !text.SequenceEqual(columns.Names[dateColumn]))
        {
            remarks.Warn(
                NoticeCodes.RowsDropped,
                NumberCells.IsMissing(text)
                    ? "Rows with no time were dropped."
                    : $"Rows with {Words.Quote(text)} in place of a time were dropped."
            );
        }
        return false;
    }

    public void HasValue(int step, Row row)
    {
        if (step != lastWithValue && !firstValue.ContainsKey(lastWithValue = step))
        {
            firstValue[step] = row.Place;
        }
    }

    public Timing Read()
    {
        InputLimits.Check((double)keys.Count * headings.Length, InputLimits.Steps, "times, or pairs of start and lead");
        var starts = Dates(init);
        var dates = Dates(valid);
        string[]? texts =
            columns.Across == Role.Lead
                ? [.. Enumerable.Range(0, keys.Count).SelectMany(_ => headings)]
                : Spread(keys.Texts(columns[Role.Lead]));
        var parsed = texts?.Distinct().ToDictionary(text => text, LeadReading.Parse);
        if (texts is not null)
        {
            Check(
                texts,
                i => parsed![texts[i]] is not null || NumberCells.IsMissing(texts[i]),
                "a lead. Use numbers, or ranges such as 1-3"
            );
        }
        return new Timing([
            .. Enumerable
                .Range(0, keys.Count * headings.Length)
                .Select(i =>
                    (texts is null ? null : parsed![texts[i]]) is var lead
                        ? new Step(
                            starts?.Stamps[i],
                            dates?.Stamps[i],
                            null,
                            lead?.Lead ?? double.NaN,
                            lead?.End ?? double.NaN
                        )
                        : default
                ),
        ])
        {
            Cover = dates?.Cover,
            BareYearStarts = starts?.Cover?.Unit == TimeUnit.Years,
            LeadName = LeadName,
            LeadUnit = LeadReading.UnitOf(parsed?.Values.Select(lead => lead?.Unit) ?? []),
            ValidDatesEnd =
                columns[Role.Valid] is { } column
                && RoleNames.Simplify(columns.Names[column]).Contains("end", StringComparison.Ordinal),
        };
    }

    private string[]? Spread(string[]? perRow) =>
        perRow is null ? null : [.. perRow.SelectMany(text => Enumerable.Repeat(text, headings.Length))];

    private DateTexts? Dates(Role? role)
    {
        if (role is null)
        {
            return null;
        }
        string[] texts = Spread(keys.Texts(columns[role.Value]))!;

        // Month, week and day belong to the year's column. An hour belongs to the valid date where there is one.
        string[]? Part(Role part) =>
            role == (part != Role.Hour && columns[Role.Year] is not null ? Role.Year : valid ?? init)
                ? Spread(keys.Texts(columns[part]))
                : null;
        static string Whole(string text) => Labels.Number(text) is { } number ? $"{number}" : text;
        if (role == Role.Year && columns[Role.Month] is null && Part(Role.Week) is { } weeks)
        {
            remarks.Infer("Weeks are ISO weeks, which begin on Monday.");
            texts = [.. texts.Zip(weeks, (year, week) => $"{Whole(year)}-W{Whole(week)}")];
        }
        else if (role == Role.Year || Array.TrueForAll(texts, text => text.Length == 4))
        {
            string[]? months =
                columns.Across == Role.Month
                    ? [.. Enumerable.Range(0, keys.Count).SelectMany(_ => headings)]
                    : Part(Role.Month);
            string[]? days = Part(Role.Day);
            texts =
                months is null && days is not null
                    ? throw Refuse.Unusable(
                        "The table has a year and a day, but no month. Add one, or write whole dates."
                    )
                    :
                    [
                        .. texts.Select(
                            (year, i) =>
                                string.Join('-', new[] { year, months?[i], days?[i] }.OfType<string>().Select(Whole))
                        ),
                    ];
        }
        if (Part(Role.Hour) is { } hours && !texts.Any(text => text.Contains(':', StringComparison.Ordinal)))
        {
            remarks.Infer($"The hour is that of {Words.Quote(columns.Names[columns[role.Value]!.Value])}.");
            texts =
            [
                .. texts.Zip(hours, (date, hour) =>
                    $"{date} {(hour.Contains(':', StringComparison.Ordinal) ? hour : $"{Whole(hour)}:00")}"
                ),
            ];
        }
        var dates = DateTexts.Read(texts, options.DateFormat);
        Check(
            texts,
            i => dates.Stamps[i] is not null || NumberCells.IsMissing(texts[i]),
            "a date. Write it like 2001-05-14, or check dateFormat= and dimensions="
        );
        if (dates.Inference is { } inference)
        {
            remarks.Infer(inference);
        }
        return dates;
    }

    // A label that cannot be read matters only where it has values: otherwise it is a footnote.
    private void Check(string[] texts, Func<int, bool> readable, string what)
    {
        foreach (
            int i in Enumerable
                .Range(0, texts.Length)
                .Where(i => !readable(i) && firstValue.ContainsKey(i / headings.Length))
                .Take(1)
        )
        {
            throw Refuse.Unusable($"{Words.Quote(texts[i])} on {firstValue[i / headings.Length]} is not {what}.");
        }
    }
}

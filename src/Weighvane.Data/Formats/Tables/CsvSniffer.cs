using System.Text.RegularExpressions;
using nietras.SeparatedValues;
using Weighvane.Data.Time;

namespace Weighvane.Data.Formats.Tables;

/// <summary>How a CSV file is laid out.</summary>
/// <param name="Separator">A space stands for any run of spaces and tabs.</param>
/// <param name="Skip">The lines before the first row of values.</param>
/// <param name="Units">By column, from a row of units or a comment.</param>
internal sealed record CsvShape(char Separator, string[] Header, int Skip, string?[] Units)
{
    /// <summary>The clock that the lines above the header name, as written.</summary>
    public string? ZoneText { get; init; }
}

/// <summary>Finds a CSV file's separator and header among its first lines.</summary>
internal static partial class CsvSniffer
{
    private const int SampleLines = 500;
    private const int SampleCharacters = 4 << 20;

    // The comma comes after the others, since it may also be a decimal mark.
    private static readonly char[] Separators = ['\t', ';', '|', ',', ' '];

    public static CsvShape Sniff(TextFile file, ReadOptions options, Remarks remarks)
    {
        long characters = 0;
        var lines = file.Lines()
            .Take(SampleLines)
            .TakeWhile(line => (characters += line.Length) <= SampleCharacters)
            .ToList();
        var candidates = Separators
            .Select(separator => (Separator: separator, Rows: lines.ConvertAll(line => Split(line, separator))))
            .ToList();
        foreach (bool named in new[] { true, false })
        {
            foreach (var (separator, rows) in candidates)
            {
                if ((named ? NamedHeader(rows, options) : HeaderAboveDates(rows)) is { } header)
                {
                    return Shape(lines, rows, separator, header, remarks);
                }
            }
        }
        if (
            !candidates.Exists(candidate =>
                candidate.Rows.Exists(row => row.Any(cell => Labels.Number(cell) is not null) && row.Length > 1)
            )
        )
        {
            throw candidates.Exists(candidate => candidate.Rows.Exists(row => IsHeader(row, options)))
                ? Refuse.Unusable("The table has a header, but no rows of values. Add some.")
                : Refuse.UnknownFormat(
                    $"The file is text, but not a table of numbers; it begins {Words.Quote(lines.Find(line => line.Trim().Length > 0) ?? "")}. Send NetCDF, CSV, JSON, CPT or GRIB."
                );
        }
        throw Refuse.Unusable(
            $"No column of times was found; the file begins {Words.Quote(lines.Find(line => line.Trim().Length > 0) ?? "")}. Head it 'time' or 'init', or name it with dimensions=time:…."
        );
    }

    public static string[] Split(string line, char separator)
    {
        if (separator == ' ')
        {
            return [.. SpacedCell().Matches(line).Select(cell => cell.Value.Trim('"'))];
        }
        using var reader = CsvTable.Options(separator).FromText(line);
        string[] cells = [];
        if (reader.MoveNext())
        {
            cells = new string[reader.Current.ColCount];
            for (int i = 0; i < cells.Length; i++)
            {
                cells[i] = reader.Current[i].Span.Trim().ToString();
            }
        }
        return cells;
    }

    private static bool IsHeader(string[] row, ReadOptions options) =>
        row.Count(cell => cell.Length > 0) > 1
        && row.Any(cell =>
            options.Dimensions.Keys.Contains(cell, StringComparer.OrdinalIgnoreCase)
            || (cell.Length < 64 && RoleNames.Find(cell)?.Role is Role.Time or Role.Init or Role.Valid or Role.Year)
            || (cell.Length < 64 && RoleNames.Simplify(cell) == "epiweek")
        );

    private static bool IsData(string[] row) =>
        row.Length > 1
        && !row[0].StartsWith('#')
        && row.Any(cell => Labels.Number(cell) is not null || DateTexts.LooksLikeDate(cell));

    /// <summary>The last line that names a time and has rows of values under it that are about as wide.</summary>
    private static int? NamedHeader(List<string[]> rows, ReadOptions options)
    {
        int? found = null;
        for (int i = 0; i < rows.Count; i++)
        {
            if (IsHeader(rows[i], options) && (found is null || !rows[i].Skip(1).Any(DateTexts.LooksLikeDate)))
            {
                var below = rows.Skip(i + 1).Where(IsData).Take(20).ToList();
                int width = Array.FindLastIndex(rows[i], cell => cell.Length > 0);
                found =
                    below.Count > 0 && below.Count(row => row.Length >= width) * 2 > below.Count && !IsNote(rows[i])
                        ? i
                        : found;
            }
            else if (found is not null && IsData(rows[i]))
            {
                break;
            }
        }
        return found;

        // "Date,2021-03-01" above a table says when it was made.
        static bool IsNote(string[] row) =>
            row.Count(cell => cell.Length > 0) == 2 && row.Any(cell => DateTexts.LooksLikeDate(cell));
    }

    /// <summary>The line above the first of several rows with a date; −1 where there is none.</summary>
    private static int? HeaderAboveDates(List<string[]> rows)
    {
        static bool Dated(string[] row) =>
            row.Count(cell => cell.Length > 0) > 1
            && row.Take(4).Any(DateTexts.LooksLikeDate)
            && !row[0].StartsWith('#');
        int first = Enumerable
            .Range(0, rows.Count)
            .FirstOrDefault(
                i =>
                    Dated(rows[i])
                    && (i + 1 == rows.Count || rows[i + 1].Length <= 1 || rows[i + 1].Length == rows[i].Length),
                -1
            );
        if (first < 0)
        {
            return null;
        }
        int above = rows.FindLastIndex(Math.Max(first - 1, 0), first, row => row.Any(cell => cell.Length > 0));
        return
            above >= 0
            && rows[above].Length >= rows[first].Length - 1
            && (rows[above].Length > 1 || rows[first].Length > 2)
            ? above
            : -1 - first;
    }

    /// <param name="line">The header's line, or −1 less the first row's where there is no header.</param>
    private static CsvShape Shape(List<string> lines, List<string[]> rows, char separator, int line, Remarks remarks)
    {
        int skip = line < 0 ? -1 - line : line + 1;
        string[] header =
            line >= 0
                ?
                [
                    .. rows[line]
                        .Select((name, i) => i == 0 ? name.TrimStart('#', '%', ' ') : name)
                        .Skip(separator == ' ' && rows[line][0] is "#" or "%" ? 1 : 0),
                ]
            : rows[skip].Length == 2 ? ["", "value"]
            : [.. rows[skip].Select((_, i) => $"column {i + 1}")];
        InputLimits.Check(header.Length, InputLimits.Columns, "columns");
        remarks.Infer(
            $"Cells are separated by {separator switch { '\t' => "tabs", ' ' => "spaces", _ => $"'{separator}'" }}, and {(line < 0 ? "there is no header" : $"the header is line {line + 1}")}."
        );

        // R's write.table gives its row numbers no heading.
        var sample = rows.Skip(skip).Where(IsData).ToList();
        if (
            sample.Count > 0
            && sample.Index().All(row => row.Item.Length == header.Length + 1 && row.Item[0] == $"{row.Index + 1}")
        )
        {
            header = ["", .. header];
        }
        int above = line < 0 ? skip : line;
        string? stated = lines
            .Take(skip)
            .Select(text => UnitsComment().Match(text))
            .FirstOrDefault(match => match.Success)
            ?.Groups[1]
            .Value;
        bool unitsRow =
            skip < rows.Count
            && rows[skip].Length == header.Length
            && !IsData(rows[skip])
            && rows[skip].Any(cell => Units.Unit.Parse(cell.Trim('(', ')', '[', ']')) is not null);
        return new CsvShape(
            separator,
            header,
            skip + (unitsRow ? 1 : 0),
            [.. header.Select((_, i) => unitsRow ? rows[skip][i].Trim('(', ')', '[', ']') : stated)]
        )
        {
            ZoneText = Preamble.ZoneIn(lines[..above], rows[..above]),
        };
    }

    [GeneratedRegex("\"[^\"]*\"|[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9:]+|\\S+")]
    private static partial Regex SpacedCell();

    [GeneratedRegex("^[#%\" ]*units? ?[:=] *([^,;\"\t]{1,40})", RegexOptions.IgnoreCase)]
    private static partial Regex UnitsComment();
}

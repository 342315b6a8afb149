using Weighvane.Data.Arrays;
using Weighvane.Data.Units;

namespace Weighvane.Data.Formats.Tables;

/// <summary>Makes a dataset of a table, long or wide, in one pass over its rows.</summary>
internal sealed class TableReading
{
    private readonly Table table;
    private readonly ReadOptions options;
    private readonly Remarks remarks;
    private readonly Columns columns;
    private readonly PointSpool points;
    private readonly TableTiming steps;
    private readonly KeyColumns models;
    private readonly KeyColumns samples;
    private readonly KeyColumns cells;
    private readonly Role? sampleRole;

    public TableReading(Table table, ReadOptions options, Remarks remarks, Scratch scratch)
    {
        this.table = table;
        this.options = options;
        this.remarks = remarks;
        columns = new Columns(table, options, remarks);
        points = new PointSpool(scratch);
        steps = new TableTiming(table, columns, options, remarks);
        var sampleRoles = new[] { Role.Member, Role.Quantile, Role.Category }
            .Where(role => columns[role] is not null || columns.Across == role)
            .ToList();
        sampleRole =
            sampleRoles.Count <= 1
                ? sampleRoles.Cast<Role?>().FirstOrDefault()
                : throw Refuse.Unusable(
                    $"The table has both {string.Join(" and ", sampleRoles).ToLowerInvariant()}, but a forecast is one or the other. Set a column aside with dimensions=ignore:…."
                );
        models = new KeyColumns([columns[Role.Model]], InputLimits.Models, "models");
        samples = new KeyColumns([SampleColumn, columns.OutputType], InputLimits.Samples, "members or levels");
        cells = new KeyColumns(
            columns.Across == Role.Station ? [] : [columns[Role.Station], columns[Role.Lat], columns[Role.Lon]],
            InputLimits.Stations * 4,
            "places"
        );
    }

    private int? SampleColumn => sampleRole is { } role ? columns[role] : null;

    public RawData Read()
    {
        long held = ReadRows();
        var timing = steps.Read();
        string[]? Labels(KeyColumns keys, Role? role) =>
            role is null ? null
            : columns.Across == role ? [.. columns.Values.Select(column => columns.Names[column])]
            : keys.Texts(columns[role.Value]);
        string[]? modelNames = Labels(models, Role.Model);
        string?[] sampleLabels = SampleLabels(Labels(samples, sampleRole));
        var placement = Place(Labels(cells, Role.Station));
        InputLimits.CheckDensity(
            (double)(modelNames?.Length ?? 1)
                * timing.Steps.Count
                * sampleLabels.Distinct().Count()
                * placement.Places.CellCount(),
            held
        );
        var units = columns
            .Values.Select(column => table.UnitsOf(column) ?? UnitsIn(columns.Names[column]))
            .Distinct()
            .ToList();
        if (units.Count > 1 && options.Units is null)
        {
            throw Refuse.Unusable(
                $"The value columns have different units: {Words.List(units.Select(unit => unit ?? "none"))}. Upload each with its own variable=…, or give units=… for all."
            );
        }
        if (units[0] is { } found && options.Units is null)
        {
            remarks.Infer($"The units are {Words.Quote(found)}, as the file's heading says.");
        }
        return new RawData(table.Format, timing, placement, points.Slabs(placement.FileCells))
        {
            Models = modelNames,
            SampleKind = sampleRole switch
            {
                Role.Member => SampleKind.Member,
                Role.Quantile => SampleKind.Quantile,
                Role.Category => SampleKind.Category,
                _ => SampleKind.None,
            },
            Samples = sampleLabels,
            Variable = columns.Across is null ? columns.Names[columns.Values[0]] : null,
            Units = units[0],
        };
    }

    /// <summary>The note in brackets, if it is a unit and not a height, a level or a number such as (2 m), (850 hPa) or (1).</summary>
    private static string? UnitsIn(string heading)
    {
        if (RoleNames.Note(heading) is not { } note || Unit.Parse(note) is null || note is "N" or "t" or "L" or "l")
        {
            return null;
        }

        return char.IsAsciiDigit(note[0]) && !UnitSyntax.HasPlainFactor(note) ? null : note;
    }

    private long ReadRows()
    {
        var numbers = new NumberCells(table, columns.Values, options.DecimalMark, remarks);
        int[] values = columns.Values;
        steps.FindRepeatedHours(table.Rows().Where(Wanted));
        long held = 0;
        long cutShort = 0;
        foreach (var row in table.Rows())
        {
            if (!Wanted(row))
            {
                continue;
            }
            cutShort += row.Count <= values[^1] ? 1 : 0;
            var model = models.NumberOf(row);
            var sample = samples.NumberOf(row);
            var cell = cells.NumberOf(row);
            var step = steps.NumberOf(row, (model, sample, cell));
            for (int i = 0; i < values.Length; i++)
            {
                double value = numbers.Parse(row[values[i]])
                    ?? throw Refuse.Unusable(
                        $"{Words.Quote(row[values[i]])} on {row.Place}, under {Words.Quote(columns.Names[values[i]])}, is not a number, or does not have the decimal mark of the others. Correct it, leave the cell empty, or give the mark with decimal=…."
                    );
                if (!double.IsNaN(value))
                {
                    steps.HasValue(step, row);
                }

                if (!double.IsNaN(value) || (options.KeepsBlanks && values[i] < row.Count))
                {
                    held++;
                    points.Add(
                        columns.Across switch
                        {
                            Role.Model => new RawField(i, step, sample),
                            _ when columns.SpreadsTime => new RawField(model, step * values.Length + i, sample),
                            Role.Member or Role.Quantile or Role.Category => new RawField(model, step, i),
                            _ => new RawField(model, step, sample),
                        },
                        columns.Across == Role.Station ? i : cell,
                        value
                    );
                }
            }
        }
        if (cutShort > 0)
        {
            remarks.Warn(
                NoticeCodes.ShortRows,
                $"Rows with fewer cells than the header were read as having missing values at the end: {cutShort:N0}."
            );
        }
        return held > 0
            ? held
            : throw Refuse.Unusable(
                $"The table has no values{(columns.Filters.Count > 0 ? " in the rows that select= keeps" : " with a time")}. Check variable=, select= and dimensions=."
            );
    }

    private bool Wanted(Row row)
    {
        int last = row.Count - 1;
        while (last >= 0 && row[last].IsEmpty)
        {
            last--;
        }
        if (last < 0 || (row[0].StartsWith('#') && !NumberCells.IsMissing(row[0])) || !steps.HasTime(row, last))
        {
            return false;
        }
        if (last >= columns.Names.Count)
        {
            throw Refuse.Unusable(
                $"There are {last + 1} cells on {row.Place}, but {columns.Names.Count} in the header. Put quotation marks round any cell that holds a '{table.Separator}', such as a number with a decimal comma."
            );
        }
        foreach (var (column, label) in columns.Filters)
        {
            // A hub's target, "1 wk ahead inc death", is picked by what follows its lead.
            if (
                !row[column].SequenceEqual(label)
                && !(row[column].EndsWith(label) && row[column][..^label.Length].EndsWith(" ahead "))
            )
            {
                return false;
            }
        }
        return true;
    }

    // Forecast hubs mix point forecasts, and other kinds of output, in with the quantiles.
    private string?[] SampleLabels(string[]? texts)
    {
        string[]? types = samples.Texts(columns.OutputType);
        string?[] labels =
        [
            .. (texts ?? [""]).Select(
                (text, i) =>
                    sampleRole == Role.Quantile
                    && (
                        NumberCells.IsMissing(text)
                        || types?[i].Equals("quantile", StringComparison.OrdinalIgnoreCase) == false
                    )
                        ? null
                        : text
            ),
        ];
        if (labels.Contains(null))
        {
            remarks.Warn(
                NoticeCodes.RowsDropped,
                "Rows that are not quantiles, such as point forecasts, were dropped."
            );
        }
        return labels.Any(label => label is not null)
            ? labels
            : throw Refuse.Unusable(
                "No row has a quantile level. If the values are not quantiles, set that column aside with dimensions=ignore:…."
            );
    }

    private Placement Place(string[]? names)
    {
        double[]? Degrees(Role role) =>
            columns.Across == Role.Station
                ? null
                : cells
                    .Texts(columns[role])
                    ?.Select(text =>
                        Labels.Number(text)
                        ?? (
                            names is not null && NumberCells.IsMissing(text)
                                ? double.NaN
                                : throw Refuse.Unusable(
                                    $"{Words.Quote(text)} under {Words.Quote(columns.Names[columns[role]!.Value])} is not a number of degrees. Correct it, or set the column aside with dimensions=ignore:…."
                                )
                        )
                    )
                    .ToArray();
        var lat = Degrees(Role.Lat);
        var lon = Degrees(Role.Lon);
        return names is not null ? Placements.Stations(names, lat, lon, remarks)
            : lat is null || lon is null ? Placement.None
            : Placements.GridOfPoints(lat, lon, whole: false) ?? Placements.Unnamed(lat, lon, remarks);
    }
}

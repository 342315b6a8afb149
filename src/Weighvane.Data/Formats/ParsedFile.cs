using Weighvane.Data.Arrays;
using Weighvane.Data.Formats.Clocks;

namespace Weighvane.Data.Formats;

/// <summary>Distinct maps with their values, [field, cell], over <see cref="Cells"/> consecutive cells from <see cref="FirstCell"/>.</summary>
public sealed record Slab(Field[] Fields, double[] Values, int FirstCell, int Cells)
{
    public Span<double> Row(int index) => Values.AsSpan(index * Cells, Cells);
}

/// <summary>One file as it was understood: its axes, and its values a slab at a time.</summary>
public sealed class ParsedFile : IAddition
{
    private readonly RawData raw;
    private readonly ReadOptions options;
    private readonly Remarks remarks;
    private readonly (int Time, int Lead)[] steps;
    private readonly int[] models;
    private readonly int[] samples;

    internal ParsedFile(RawData raw, ReadOptions options, Remarks remarks)
    {
        this.raw = raw;
        this.options = options;
        this.remarks = remarks;
        var quantity = new QuantityReading(raw, options, remarks);
        var clocked = new ClockReading(quantity.Timing(), options, remarks).Read();
        (var time, var leads, steps) = new TimeReading(clocked, options, remarks).Read();
        (string[]? names, models) = Models();
        (var kept, samples) = Labels.Samples(raw.SampleKind, raw.Samples, remarks);
        if (options.Kind == DatasetKind.Observation && (names?.Length > 1 || kept.Count > 1))
        {
            throw Refuse.Unusable(
                names?.Length > 1
                    ? $"Observations are one series, but the file has several: {Words.List(names)}. Pick one with variable=… or select=…; if they are places, say so with dimensions=station:…."
                    : $"Observations have one value at each time, but the file has {kept.Count} by {kept.ToAxis()!.Name}. Pick one with select=…, or upload it with kind=forecast."
            );
        }
        Layout = new Layout
        {
            Models = options.Kind == DatasetKind.Forecast ? names : null,
            Time = time,
            Leads = leads,
            Samples = options.Kind == DatasetKind.Forecast ? kept : Samples.One,
            Places = raw.Placement.Places,
            Variable = Tidy(raw.Variable),
            Units = Tidy(options.Units ?? raw.Units),
            Quantity = quantity.Quantity(time, leads),
            TimeZone = clocked.TimeZone,
            Weeks = raw.Timing.Weeks,
        };
        InputLimits.Check(
            (double)Layout.FieldCount * Layout.Places.CellCount(),
            InputLimits.Values,
            "points when the axes are multiplied out"
        );
    }

    public string Format => raw.Format;

    public Layout Layout { get; }

    public bool StatesPosition => options.Stamp is not null;

    /// <summary>Reads the file through. Where it gives a point twice in one slab, the two must agree.</summary>
    public IEnumerable<Slab> Slabs()
    {
        foreach (var slab in raw.Slabs)
        {
            MissingValues.Mark(slab.Values, options.Missing, guess: !raw.DeclaresMissing, remarks);
            Field[] fields =
            [
                .. slab.Fields.Select(field =>
                    steps[field.Step].Time < 0 || samples[field.Sample] < 0
                        ? Field.Missing
                        : new Field(
                            models[field.Model],
                            steps[field.Step].Time,
                            steps[field.Step].Lead,
                            samples[field.Sample]
                        )
                ),
            ];
            yield return Arrange(fields, slab.Values);
        }
    }

    /// <summary>The refusal for a point that one upload gives two values.</summary>
    public static RefusalException TwoValues(Layout layout, Field field, int cell, double first, double second) =>
        Refuse.Unusable(
            $"There are two different values, {first} and {second}, for {layout.Describe(field, cell)}. Remove one; or, if another column or dimension tells them apart, name its role with dimensions=… or pick from it with select=…."
                + (
                    layout.Time.Stamps[field.Time].Second is > 0 and <= 3 * 3600
                        ? " If the clock went back in that hour, give timeZone=…."
                        : ""
                )
        );

    private static string? Tidy(string? text) =>
        string.Concat((text ?? "").Where(c => !char.IsControl(c)).Take(InputLimits.LabelLength)).Trim()
            is { Length: > 0 } tidy
            ? tidy
            : null;

    private (string[]? Names, int[] Places) Models()
    {
        if (
            options.Model is not null
            && (raw.Models?.Distinct().Count() > 1 || options.Kind == DatasetKind.Observation)
        )
        {
            throw Refuse.Unusable(
                options.Kind == DatasetKind.Observation
                    ? "Observations have no model. Leave out model=."
                    : $"model= names the file's one model, but it has several: {Words.List(raw.Models!.Distinct())}. Leave it out, or pick one with variable=… or select=…."
            );
        }
        var given = options.Model is { } name ? [.. Enumerable.Repeat(name, raw.Models?.Count ?? 1)] : raw.Models;
        return given is null ? (null, [0]) : Labels.Distinct(given, "model", InputLimits.Models);
    }

    private Slab Arrange(Field[] fields, double[] values)
    {
        int cells = Layout.Places.CellCount();
        int fileCells = raw.Placement.FileCells;
        var rows = new Dictionary<Field, int>(fields.Length);
        foreach (var field in fields.Where(field => !field.IsMissing))
        {
            rows.TryAdd(field, rows.Count);
        }
        if (rows.Count == fields.Length && raw.Placement.Cells is null)
        {
            return new Slab(fields, values, 0, cells);
        }
        var slab = new Slab([.. rows.Keys], GC.AllocateUninitializedArray<double>(rows.Count * cells), 0, cells);
        Array.Fill(slab.Values, Gaps.Unmentioned);
        int[] order = raw.Placement.Cells ?? [.. Enumerable.Range(0, cells)];
        for (int i = 0; i < fields.Length; i++)
        {
            var target = fields[i].IsMissing ? [] : slab.Row(rows[fields[i]]);
            for (int from = 0; from < fileCells && !target.IsEmpty; from++)
            {
                double value = values[i * fileCells + from];
                int cell = order[from];
                if (cell >= 0 && Gaps.IsBlank(value) && double.IsNaN(target[cell]))
                {
                    target[cell] = value;
                }
                else if (cell >= 0 && !double.IsNaN(value))
                {
                    target[cell] =
                        double.IsNaN(target[cell]) || target[cell] == value
                            ? value
                            : throw TwoValues(Layout, fields[i], cell, target[cell], value);
                }
            }
        }
        return slab;
    }
}

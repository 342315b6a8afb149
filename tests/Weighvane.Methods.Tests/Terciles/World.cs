using Weighvane.Algorithms.Kernels;
using Weighvane.Data.Arrays;
using Weighvane.Data.Space;
using Weighvane.Data.Time;

namespace Weighvane.Methods.Tests.Terciles;

/// <summary>Made-up monthly weather, and models that start each May and see some of it.</summary>
internal sealed record World(Places Places, int Years = 24)
{
    public const int FirstYear = 1990;

    /// <summary>Cells with the same number share their weather and their models' noise.</summary>
    public Func<int, int> Patch { get; init; } = cell => cell;

    public static Grid Grid(int rows, int columns, double step = 1) =>
        new(
            [.. Enumerable.Range(0, rows).Select(row => (double)row)],
            [.. Enumerable.Range(0, columns).Select(column => column * step)]
        );

    public static LocalJob Run(string options, params Dataset[] datasets) => Run(options, tileCells: null, datasets);

    public static LocalJob Run(string options, int? tileCells, params Dataset[] datasets) =>
        LocalJob.Run(
            $$"""{ "method": "terciles", "forecasts": [{{string.Join(", ", datasets[1..].Select(model => $"\"{model.Name}\""))}}], "observations": "{{datasets[0].Name}}", "options": { {{options}} } }""",
            datasets,
            tileCells
        );

    public MemoryDataset Observed() =>
        MemoryDataset.Make(
            "observed",
            new Layout
            {
                Time = TimeAxis.Regular(new Stamp(FirstYear), 12 * Years, new Duration(1, TimeUnit.Months)),
                Places = Places,
                Units = "K",
            },
            (field, cell) => 20 + Noise(0, field.Time, 0, cell)
        );

    /// <param name="number">From 1; each has its own noise.</param>
    public MemoryDataset Model(
        int number,
        double skill,
        int members = 6,
        int first = 0,
        int? years = null,
        int[]? months = null,
        int leads = 1
    )
    {
        Stamp[] starts =
        [
            .. from year in Enumerable.Range(FirstYear + first, years ?? Years - first)
            from month in months ?? [5]
            select new Stamp(year, month),
        ];
        var layout = new Layout
        {
            Time = new TimeAxis(starts),
            Leads = LeadAxis.Regular(1, leads, TimeUnit.Months),
            Samples = members == 1 ? Samples.One : Samples.Members(members),
            Places = Places,
            Units = "K",
        };
        return MemoryDataset.Make($"m{number}", layout, (field, cell) =>
        {
            int month = starts[field.Time].Months - 12 * FirstYear + field.Lead + 1;
            return 20 + skill * Noise(0, month, 0, cell) + Noise(number, month, 100 * field.Lead + field.Sample, cell);
        });
    }

    private double Noise(long source, long month, long member, int cell) =>
        new Draws(source << 48 | month << 32 | member << 16 | (uint)Patch(cell)).Normal();
}

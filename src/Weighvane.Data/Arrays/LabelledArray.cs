using Weighvane.Data.Quantities;
using Weighvane.Data.Space;

namespace Weighvane.Data.Arrays;

/// <summary>Reads these rows of an array, [row, cell]. A row is a combination of the dimensions other than space, numbered in row-major order.</summary>
public delegate void RowReader(ReadOnlySpan<long> rows, CellSet cells, Span<double> into);

/// <summary>A coordinate that is not a dimension's own labels: the positions of stations, or of a curvilinear grid's cells.</summary>
public sealed record Position(string Name, string Units, IReadOnlyList<Axis> Dimensions, IReadOnlyList<double> Values);

/// <summary>A result or a dataset as it is served: dimensions, then space. Its values are read only as they are written out.</summary>
public sealed record LabelledArray(string Name, IReadOnlyList<Axis> Axes, Places Places, RowReader Read)
{
    private const int BatchValues = 2 << 20;

    public string? Units { get; init; }

    public string? Description { get; init; }

    /// <summary>Where the values are directions, the size of a full turn.</summary>
    public double? Circular { get; init; }

    /// <summary>Of the quantity that a dataset holds or that a job forecasts.</summary>
    public Bounds Bounds { get; init; }

    /// <summary>The dimensions from which one label was picked. They stay, with length 1, but are shown as single coordinates.</summary>
    public IReadOnlyCollection<string> Picked { get; init; } = [];

    /// <summary>The period of each entry along <c>time</c>, by its label.</summary>
    public Func<string, Time.Period>? PeriodOf { get; init; }

    public long RowCount => Axes.Aggregate(1L, (rows, axis) => rows * axis.Count);

    public double Size => (double)RowCount * Places.CellCount();

    public IReadOnlyList<Axis> SpaceAxes =>
        Places switch
        {
            Grid grid =>
            [
                Axis.Numbers("lat", grid.Lat, "degrees_north"),
                Axis.Numbers("lon", grid.Lon, "degrees_east"),
            ],
            CurvilinearGrid grid =>
            [
                Axis.Numbers("y", Enumerable.Range(0, grid.Height).Select(y => (double)y)),
                Axis.Numbers("x", Enumerable.Range(0, grid.Width).Select(x => (double)x)),
            ],
            ReducedGrid grid =>
            [
                Axis.Numbers("cell", Enumerable.Range(0, grid.CellCount()).Select(cell => (double)cell)),
            ],
            Stations stations => [Axis.Text("station", stations.Names)],
            _ => [],
        };

    /// <summary>Every dimension, picked or not, in the order of the values.</summary>
    public IReadOnlyList<Axis> AllAxes => [.. Axes, .. SpaceAxes];

    public IReadOnlyList<Position> Positions =>
        (
            Places switch
            {
                CurvilinearGrid grid => (grid.Lat, grid.Lon),
                ReducedGrid => (Centres(centre => centre.Lat), Centres(centre => centre.Lon)),
                Stations stations => (stations.Lat, stations.Lon),
                _ => (null, null),
            }
        )
            is ({ } lat, { } lon)
        && Shown(SpaceAxes) is var along
            ? [new("lat", "degrees_north", along, lat), new("lon", "degrees_east", along, lon)]
            : [];

    public static LabelledArray Of(Dataset dataset)
    {
        var layout = dataset.Layout;
        return new LabelledArray(layout.Variable ?? "value", layout.Dimensions(), layout.Places, (rows, cells, into) =>
            dataset.Read([.. rows.ToArray().Select(layout.FieldAt)], cells, into)
        )
        {
            Units = layout.Units,
            Circular = dataset.Quantity.Circular.Value,
            Bounds = dataset.Quantity.Bounds.Value,
            PeriodOf = PeriodsOf(layout),
        };
    }

    public static Func<string, Time.Period>? PeriodsOf(Layout layout) =>
        layout.Leads is null && !layout.Time.IsLoneStamp
            ? label => layout.Time.Periods[layout.Time.IndexOf(Time.Stamp.Parse(label))]
            : null;

    public IReadOnlyList<Axis> Shown(IEnumerable<Axis> axes) => [.. axes.Where(axis => !Picked.Contains(axis.Name))];

    /// <summary>All the values in order, some rows at a time. A batch holds only until the next is asked for.</summary>
    public IEnumerable<ReadOnlyMemory<double>> Batches()
    {
        int cells = Places.CellCount();
        int most = (int)Math.Clamp(Math.Min(BatchValues / cells, RowCount), 1, 1 << 18);
        double[] values = GC.AllocateUninitializedArray<double>(most * cells);
        for (long first = 0, count = RowCount; first < count; first += most)
        {
            long[] rows = [.. Enumerable.Range(0, (int)Math.Min(most, count - first)).Select(i => first + i)];
            Read(rows, CellSet.Range(0, cells), values.AsSpan(0, rows.Length * cells));
            yield return values.AsMemory(0, rows.Length * cells);
        }
    }

    public double[] ToArray()
    {
        double[] all = new double[(long)Size];
        int filled = 0;
        foreach (var batch in Batches())
        {
            batch.Span.CopyTo(all.AsSpan(filled));
            filled += batch.Length;
        }
        return all;
    }

    private double[] Centres(Func<(double Lat, double Lon), double> part) =>
        [.. Enumerable.Range(0, Places.CellCount()).Select(Places.Centre).Select(part)];
}

using System.Text.Json.Serialization;

namespace Weighvane.Data.Space;

/// <summary>A grid of latitudes by longitudes, both ascending.</summary>
public sealed class Grid(IReadOnlyList<double> lat, IReadOnlyList<double> lon) : Places
{
    public IReadOnlyList<double> Lat { get; } = lat;

    public IReadOnlyList<double> Lon { get; } = lon;

    [JsonIgnore]
    public GridLine Rows => field ??= new GridLine(Lat, circular: false);

    [JsonIgnore]
    public GridLine Columns => field ??= new GridLine(Lon, circular: true);

    public override int CellCount() => Lat.Count * Lon.Count;

    public override (double Lat, double Lon) Centre(int cell) => (Lat[cell / Lon.Count], Lon[cell % Lon.Count]);

    public override double Area(int cell) => Rows.Measure(cell / Lon.Count) * Columns.Measure(cell % Lon.Count);

    public override IEnumerable<int> Neighbours(int cell) =>
        Rows.Around(cell / Lon.Count)
            .SelectMany(row => Columns.Around(cell % Lon.Count).Select(column => row * Lon.Count + column));

    public override string Describe() =>
        $"a {Lat.Count} × {Lon.Count} grid (latitude {Lat[0]:0.###} to {Lat[^1]:0.###}, longitude {Lon[Columns.InOrder.First()]:0.###} to {Lon[Columns.InOrder.Last()]:0.###})";
}

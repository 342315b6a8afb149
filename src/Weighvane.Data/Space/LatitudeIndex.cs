namespace Weighvane.Data.Space;

/// <summary>The places that have a position, from south to north.</summary>
internal sealed class LatitudeIndex(Places places)
{
    private readonly int[] cells =
    [
        .. Enumerable
            .Range(0, places.CellCount())
            .Where(cell => !double.IsNaN(places.Centre(cell).Lat))
            .OrderBy(cell => places.Centre(cell).Lat),
    ];

    public IReadOnlyList<int> Cells => cells;

    /// <summary>Those within this many degrees of a latitude.</summary>
    public IEnumerable<int> Near(double lat, double degrees)
    {
        int first = Search.FirstWhere(cells.Length, index => places.Centre(cells[index]).Lat >= lat - degrees);
        return cells.Skip(first).TakeWhile(cell => places.Centre(cell).Lat <= lat + degrees);
    }
}

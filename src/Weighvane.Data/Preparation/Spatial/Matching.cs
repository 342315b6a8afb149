using Weighvane.Data.Space;

namespace Weighvane.Data.Preparation.Spatial;

/// <summary>Finds cells that are the same, and so need no regridding.</summary>
internal static class Matching
{
    /// <returns>For each target cell its source cell or −1; null if the two are not parts of one grid or station network.</returns>
    public static Func<int, int>? Between(Places source, Places target) =>
        (source, target) switch
        {
            (Grid from, Grid to)
                when Line(from.Rows, to.Rows, to.Lat) is { } rows
                    && Line(from.Columns, to.Columns, to.Lon) is { } columns => cell =>
                Math.Min(rows[cell / columns.Length], columns[cell % columns.Length]) < 0
                    ? -1
                    : rows[cell / columns.Length] * from.Lon.Count + columns[cell % columns.Length],
            (Stations from, Stations to) => (ByName(from, to) ?? ByPosition(from, to)) is { } cells
                ? cell => cells[cell]
                : null,
            (not Stations, not Stations)
                when source.CellCount() == target.CellCount()
                    && Enumerable
                        .Range(0, source.CellCount())
                        .All(cell =>
                            Sphere.SamePlace(source.Centre(cell), target.Centre(cell))
                            || double.IsNaN(source.Centre(cell).Lat + target.Centre(cell).Lat)
                        ) => cell => cell,
            _ => null,
        };

    // The same line where they overlap: no target lies between two sources, and no source between two targets.
    private static int[]? Line(GridLine source, GridLine target, IReadOnlyList<double> coordinates)
    {
        int[] found = [.. coordinates.Select(source.Match)];
        int[] walked = [.. target.InOrder.Select(index => found[index])];
        bool same =
            found.Any(index => index >= 0)
            && coordinates.All(coordinate => source.Between(coordinate).Length < 2)
            && walked
                .Zip(walked.Skip(1))
                .All(pair => pair.First < 0 || pair.Second < 0 || source.Around(pair.First).Contains(pair.Second));
        return same ? found : null;
    }

    private static int[]? ByName(Stations source, Stations target)
    {
        var cells = source.Names.Index().ToDictionary(station => station.Item, station => station.Index);
        return target.Names.Any(cells.ContainsKey)
            ? [.. target.Names.Select(name => cells.GetValueOrDefault(name, -1))]
            : null;
    }

    private static int[]? ByPosition(Stations source, Stations target)
    {
        int[] byLat =
        [
            .. Enumerable
                .Range(0, source.CellCount())
                .Where(cell => !double.IsNaN(source.Centre(cell).Lat))
                .OrderBy(cell => source.Centre(cell).Lat),
        ];
        int[] found =
        [
            .. Enumerable
                .Range(0, target.CellCount())
                .Select(target.Centre)
                .Select(point =>
                    byLat
                        .Skip(
                            Search.FirstWhere(byLat.Length, i =>
                                source.Centre(byLat[i]).Lat >= point.Lat - Places.Tolerance
                            )
                        )
                        .TakeWhile(cell => source.Centre(cell).Lat <= point.Lat + Places.Tolerance)
                        .FirstOrDefault(cell => Sphere.SamePlace(source.Centre(cell), point), -1)
                ),
        ];
        return found.Any(cell => cell >= 0) ? found : null;
    }
}

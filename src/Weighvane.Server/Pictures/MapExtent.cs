using ScottPlot;
using Weighvane.Data.Space;

namespace Weighvane.Server.Pictures;

/// <summary>The edges of a map's data, with longitudes running on eastwards across any meridian.</summary>
internal static class MapExtent
{
    /// <summary>Data that span more degrees of longitude than this are shown on the whole globe.</summary>
    private const double NearlyGlobal = 300;

    /// <summary>The cells of a finer grid are smaller than what a picture shows, so their centres will do.</summary>
    private const int MaxCellsWithCorners = 50_000;

    /// <summary>Around the cells that have a value, or around all if none has.</summary>
    public static AxisLimits Of(Places places, Func<int, bool> hasValue)
    {
        var located = places.Located().ToList();
        var filled = located.FindAll(cell => hasValue(cell));
        var cells = filled.Count > 0 ? filled : located;
        return places is Grid grid ? OfGrid(grid, cells) : OfPoints(places, cells);
    }

    /// <summary>The cells that have a position.</summary>
    public static IEnumerable<int> Located(this Places places) =>
        Enumerable
            .Range(0, places.CellCount())
            .Where(cell => double.IsFinite(places.Centre(cell).Lat + places.Centre(cell).Lon));

    private static AxisLimits OfGrid(Grid grid, List<int> cells)
    {
        double south = grid.Rows.Edges(cells[0] / grid.Lon.Count).Low;
        double north = grid.Rows.Edges(cells[^1] / grid.Lon.Count).High;
        var filled = cells.Select(cell => cell % grid.Lon.Count).ToHashSet();
        var columns = grid.Columns.InOrder.Where(filled.Contains).Select(grid.Columns.Edges).ToList();
        if (!grid.Columns.Wraps)
        {
            return new AxisLimits(columns[0].Low, columns[^1].High, south, north);
        }

        var (west, width) = NarrowestSpan(columns);
        return width > NearlyGlobal ? new(-180, 180, south, north) : new(west, west + width, south, north);
    }

    private static AxisLimits OfPoints(Places places, List<int> cells)
    {
        var outline = places switch
        {
            _ when cells.Count > MaxCellsWithCorners => cells.Select(places.Centre),
            CurvilinearGrid curved => cells.SelectMany(cell => curved.Corners(cell).Append(curved.Centre(cell))),
            ReducedGrid reduced => cells.SelectMany(cell => reduced.Corners(cell).Append(reduced.Centre(cell))),
            _ => cells.Select(places.Centre),
        };
        var points = outline.Where(point => double.IsFinite(point.Lat + point.Lon)).ToList();
        var longitudes = points.Select(point => Sphere.East(point.Lon, 0)).Order();
        var (west, width) = NarrowestSpan([.. longitudes.Select(lon => (lon, lon))]);
        double south = points.Min(point => point.Lat);
        double north = Math.Max(points.Max(point => point.Lat), south + 0.01);
        double margin = places is Stations ? Math.Max(0.5, 0.06 * Math.Max(width, north - south)) : 0;
        south = Math.Max(-90, south - margin);
        north = Math.Min(90, north + margin);
        return width > NearlyGlobal
            ? new(-180, 180, south, north)
            : new(west - margin, west + Math.Max(width, 0.01) + margin, south, north);
    }

    /// <summary>All of the circle but the widest gap between strips of longitude, which are given from west to east.</summary>
    private static (double West, double Width) NarrowestSpan(List<(double Low, double High)> strips)
    {
        double GapBefore(int i) => i == 0 ? strips[0].Low + 360 - strips[^1].High : strips[i].Low - strips[i - 1].High;

        int first = Enumerable.Range(0, strips.Count).MaxBy(GapBefore);
        return (strips[first].Low, 360 - GapBefore(first));
    }
}

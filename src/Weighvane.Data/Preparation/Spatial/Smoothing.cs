using Weighvane.Data.Space;

namespace Weighvane.Data.Preparation.Spatial;

internal static class Smoothing
{
    private const int MostCellsInWindow = 20_000;

    /// <summary>The area-weighted mean of the cells whose centres lie within half the window each way. A cell without data stays without.</summary>
    public static Stencil Over(Places places, SmoothingWindow window)
    {
        if (window.Lat is not (>= 0 and <= 180) || window.Lon is not (>= 0 and <= 360))
        {
            throw Refuse.Malformed("prepare.smooth needs lat from 0 to 180 degrees, and lon from 0 to 360.");
        }
        int[] byLat =
        [
            .. Enumerable
                .Range(0, places.CellCount())
                .Where(cell => !double.IsNaN(places.Centre(cell).Lat))
                .OrderBy(cell => places.Centre(cell).Lat),
        ];
        if (byLat.Length == 0)
        {
            throw Refuse.Unusable(
                $"prepare.smooth needs latitudes and longitudes, but the target is {places.Describe()}. Leave it out."
            );
        }
        if (Window(byLat[byLat.Length / 2]).Skip(MostCellsInWindow).Any())
        {
            throw Refuse.TooLarge(
                $"prepare.smooth spans more than {MostCellsInWindow:N0} cells. Use a smaller window, or a coarser target grid."
            );
        }
        return new Stencil(
            cell =>
                places.Area(cell) > 0
                    ? Window(cell)
                        .Where(other => other != cell)
                        .Prepend(cell)
                        .Select(other => (other, places.Area(other)))
                    : [],
            Needs.FirstCell
        );

        IEnumerable<int> Window(int cell)
        {
            var (lat, lon) = places.Centre(cell);
            double north = window.Lat / 2 + Places.Tolerance,
                east = window.Lon / 2 + Places.Tolerance;
            if (places is Grid grid)
            {
                int[] columns =
                [
                    .. Enumerable
                        .Range(0, grid.Lon.Count)
                        .Where(column => Math.Abs(Sphere.East(grid.Lon[column], lon)) <= east),
                ];
                return from row in Enumerable.Range(0, grid.Lat.Count)
                    where Math.Abs(grid.Lat[row] - lat) <= north
                    from column in columns
                    select row * grid.Lon.Count + column;
            }
            return byLat
                .Skip(Search.FirstWhere(byLat.Length, i => places.Centre(byLat[i]).Lat >= lat - north))
                .TakeWhile(other => places.Centre(other).Lat <= lat + north)
                .Where(other => Math.Abs(Sphere.East(places.Centre(other).Lon, lon)) <= east);
        }
    }
}

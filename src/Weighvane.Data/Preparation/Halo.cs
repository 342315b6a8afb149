using Weighvane.Data.Space;

namespace Weighvane.Data.Preparation;

/// <summary>The cells around each of its own that a tile reads too.</summary>
public sealed class Halo
{
    private readonly Func<int, IEnumerable<int>> around;

    private Halo(Places places, Func<int, IEnumerable<int>> around)
    {
        this.around = around;
        double side = Math.Sqrt(around(places.CellCount() / 2).Count());
        Rows = Math.Max(1, (int)Math.Round((side - 1) / 2));
    }

    /// <summary>Roughly how many rows of cells it adds on each side of a tile.</summary>
    public int Rows { get; }

    /// <summary>The cells that touch: the 3 × 3 neighbourhood of a grid.</summary>
    public static Halo Touching(Places places) => new(places, places.Neighbours);

    /// <summary>The cells whose centres lie within this many degrees of arc. A place with no position has only itself.</summary>
    public static Halo Within(Places places, double degrees)
    {
        double reach = degrees + Places.Tolerance;
        var latitudes = new LatitudeIndex(places);
        return new Halo(places, cell =>
        {
            var centre = places.Centre(cell);
            var near = latitudes
                .Near(centre.Lat, reach)
                .Where(other => Sphere.Arc(centre, places.Centre(other)) <= reach);
            return near.Append(cell).Distinct().Order();
        });
    }

    /// <summary>A cell and those around it, in an order that tiling does not change.</summary>
    public IEnumerable<int> Around(int cell) => around(cell);
}

using System.Text.Json.Serialization;

namespace Weighvane.Data.Space;

/// <summary>A grid of rows and columns in the file's order, in which every cell has its own latitude and longitude.</summary>
/// <param name="areas">The file's cell areas, in any unit. Without them, areas come from corners halfway between the centres.</param>
public sealed class CurvilinearGrid(
    int height,
    int width,
    IReadOnlyList<double> lat,
    IReadOnlyList<double> lon,
    IReadOnlyList<double>? areas = null
) : Places
{
    public int Height { get; } = height;

    public int Width { get; } = width;

    public IReadOnlyList<double> Lat { get; } = lat;

    public IReadOnlyList<double> Lon { get; } = lon;

    public IReadOnlyList<double>? Areas { get; } = areas;

    /// <summary>Whether each row's last cell lies beside its first.</summary>
    [JsonIgnore]
    public bool Wraps
    {
        get
        {
            int first = Height / 2 * Width;
            double Step(int from, int to) => Math.Abs(Sphere.East(Lon[to], Lon[from]));
            return Width > 3 && Step(first + Width - 1, first) < 1.5 * Step(first, first + 1);
        }
    }

    public override int CellCount() => Height * Width;

    public override (double Lat, double Lon) Centre(int cell) => (Lat[cell], Lon[cell]);

    public override double Area(int cell)
    {
        double area = Areas?[cell] ?? Shoelace(Corners(cell));
        return area > 0 ? area
            : Areas is null && (Height == 1 || Width == 1) ? Sphere.Cos(Lat[cell])
            : 0;

        static double Shoelace((double Lat, double Lon)[] corners) =>
            Math.Abs(
                corners
                    .Select(
                        (corner, i) =>
                            corner.Lon * Sphere.Sin(corners[(i + 1) % 4].Lat)
                            - corners[(i + 1) % 4].Lon * Sphere.Sin(corner.Lat)
                    )
                    .Sum()
            ) / 2;
    }

    /// <summary>A cell's four corners in order round it, with longitudes continuous about its centre.</summary>
    public (double Lat, double Lon)[] Corners(int cell)
    {
        int row = cell / Width;
        int column = cell % Width;
        return [Corner(-1, -1), Corner(-1, 1), Corner(1, 1), Corner(1, -1)];

        (double, double) Corner(int down, int across)
        {
            (double Lat, double Lon)[] around =
            [
                At(row, column),
                At(row + down, column),
                At(row, column + across),
                At(row + down, column + across),
            ];
            return (Math.Clamp(around.Average(point => point.Lat), -90, 90), around.Average(point => point.Lon));
        }

        // Beyond the rim, centres are mirrored through it.
        (double Lat, double Lon) At(int y, int x)
        {
            int rimY = Math.Clamp(y, 0, Height - 1);
            int rimX = Math.Clamp(x, 0, Width - 1);
            int rim = rimY * Width + rimX;
            int inner = Math.Clamp(2 * rimY - y, 0, Height - 1) * Width + Math.Clamp(2 * rimX - x, 0, Width - 1);
            return (
                2 * Lat[rim] - Lat[inner],
                Lon[cell] + 2 * Sphere.East(Lon[rim], Lon[cell]) - Sphere.East(Lon[inner], Lon[cell])
            );
        }
    }

    public override IEnumerable<int> Neighbours(int cell) =>
        from row in Enumerable.Range(cell / Width - 1, 3)
        from column in Enumerable.Range(cell % Width - 1, 3)
        where row >= 0 && row < Height && ((column >= 0 && column < Width) || Wraps)
        select row * Width + (column + Width) % Width;

    public override string Describe() => $"a {Height} × {Width} curvilinear grid ({Extent()})";
}

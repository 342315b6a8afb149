namespace Weighvane.Data.Space;

/// <summary>Equal cells side by side along one latitude, from west to east.</summary>
/// <param name="Lon">Of the first cell's centre.</param>
/// <param name="Step">The width of a cell, in degrees.</param>
public sealed record CellStrip(double Lat, double South, double North, double Lon, double Step, int Count);

/// <summary>A grid whose rows have fewer cells towards the poles, as ECMWF's own does. Its cells are numbered strip by strip.</summary>
public sealed class ReducedGrid(IReadOnlyList<CellStrip> strips) : Places
{
    private readonly int[] firstCells = FirstCells(strips);

    /// <summary>The strips of each latitude, from south to north.</summary>
    private readonly int[][] rows =
    [
        .. Enumerable
            .Range(0, strips.Count)
            .GroupBy(strip => strips[strip].Lat)
            .OrderBy(row => row.Key)
            .Select(row => row.ToArray()),
    ];

    public IReadOnlyList<CellStrip> Strips { get; } = strips;

    /// <summary>The grid with these centres; null unless they come row by row, evenly spaced from west to east.</summary>
    public static ReducedGrid? Through(double[] lat, double[] lon)
    {
        int[] starts = [.. Enumerable.Range(0, lat.Length).Where(cell => cell == 0 || lat[cell] != lat[cell - 1])];
        double[] ascending = [.. starts.Select(start => lat[start]).Distinct().Order()];
        if (starts.Length < 2 || ascending.Length < starts.Length || !ascending.All(own => Math.Abs(own) <= 90))
        {
            return null;
        }

        CellStrip StripOf(int start, int end)
        {
            int count = end - start;
            double step = count > 1 ? Sphere.Wrap(lon[end - 1] - lon[start]) / (count - 1) : 360;
            int row = Array.BinarySearch(ascending, lat[start]);
            return new CellStrip(
                lat[start],
                Edge(ascending, row, -1),
                Edge(ascending, row, 1),
                lon[start],
                step,
                count
            );
        }

        var grid = new ReducedGrid([.. starts.Zip(starts.Skip(1).Append(lat.Length), StripOf)]);
        bool IsInPlace(int cell) =>
            Math.Abs(Sphere.East(grid.Centre(cell).Lon, lon[cell])) < grid.StripOf(cell).Step / 4;
        return Enumerable.Range(0, lat.Length).All(IsInPlace) ? grid : null;
    }

    public override int CellCount() => firstCells[^1];

    public override (double Lat, double Lon) Centre(int cell)
    {
        int index = StripIndex(cell);
        var strip = Strips[index];
        return (strip.Lat, strip.Lon + (cell - firstCells[index]) * strip.Step);
    }

    public override double Area(int cell)
    {
        var strip = StripOf(cell);
        return strip.Step * (Sphere.Sin(strip.North) - Sphere.Sin(strip.South));
    }

    /// <summary>A cell's four corners in order round it.</summary>
    public (double Lat, double Lon)[] Corners(int cell)
    {
        var strip = StripOf(cell);
        double west = Centre(cell).Lon - strip.Step / 2;
        double east = west + strip.Step;
        return [(strip.South, west), (strip.South, east), (strip.North, east), (strip.North, west)];
    }

    public override IEnumerable<int> Neighbours(int cell)
    {
        var corners = Corners(cell);
        var (south, west) = corners[0];
        var (north, east) = corners[2];
        var touching = Overlapping(south - Tolerance, north + Tolerance, west - Tolerance, east + Tolerance);
        return touching.Select(term => term.Cell).Distinct();
    }

    public override string Describe() => $"a reduced grid of {Words.Count(CellCount(), "cell")} ({Extent()})";

    /// <summary>The grid of only these cells, which ascend.</summary>
    public ReducedGrid Subset(IEnumerable<int> cells)
    {
        var kept = new List<CellStrip>();
        int previous = -1;
        foreach (int cell in cells)
        {
            if (kept.Count > 0 && cell == previous + 1 && StripIndex(cell) == StripIndex(previous))
            {
                kept[^1] = kept[^1] with { Count = kept[^1].Count + 1 };
            }
            else
            {
                kept.Add(StripOf(cell) with { Lon = Centre(cell).Lon, Count = 1 });
            }

            previous = cell;
        }

        return new ReducedGrid(kept);
    }

    /// <summary>The cells that overlap a box, each with the share of the box's area that it covers.</summary>
    public IEnumerable<(int Cell, double Weight)> Overlapping(double south, double north, double west, double east)
    {
        double height = Sphere.Sin(north) - Sphere.Sin(south);
        int first = Search.FirstWhere(rows.Length, row => RowStrip(row).North > south);
        for (int row = first; row < rows.Length && RowStrip(row).South < north; row++)
        {
            var band = RowStrip(row);
            double share = (Sphere.Sin(Math.Min(north, band.North)) - Sphere.Sin(Math.Max(south, band.South))) / height;
            foreach (var (cell, weight) in AlongRow(row, west, east))
            {
                yield return (cell, share * weight);
            }
        }
    }

    /// <summary>Weights that are linear along the two rows about a point, and then between them; none outside the centres.</summary>
    public (int Cell, double Weight)[] Between(double lat, double lon)
    {
        int upper = Search.FirstWhere(rows.Length, row => RowStrip(row).Lat >= lat - Tolerance);
        if (upper < rows.Length && RowStrip(upper).Lat - lat <= Tolerance)
        {
            return WithinRow(upper, lon, 1);
        }

        if (upper == 0 || upper == rows.Length || RowStrip(upper - 1).North != RowStrip(upper).South)
        {
            return [];
        }

        double share = (lat - RowStrip(upper - 1).Lat) / (RowStrip(upper).Lat - RowStrip(upper - 1).Lat);
        var south = WithinRow(upper - 1, lon, 1 - share);
        var north = WithinRow(upper, lon, share);
        return south.Length == 0 || north.Length == 0 ? [] : [.. south, .. north];
    }

    /// <summary>The cell whose centre is closest to a point, or −1 if no cell holds the point.</summary>
    public int Closest(double lat, double lon)
    {
        var holding = Overlapping(lat - Tolerance, lat + Tolerance, lon - Tolerance, lon + Tolerance);
        return Sphere.Closest(this, holding.SelectMany(term => Neighbours(term.Cell)), lat, lon);
    }

    private static int[] FirstCells(IReadOnlyList<CellStrip> strips)
    {
        int[] firsts = new int[strips.Count + 1];
        for (int strip = 0; strip < strips.Count; strip++)
        {
            firsts[strip + 1] = firsts[strip] + strips[strip].Count;
        }

        return firsts;
    }

    /// <summary>Halfway to the next row. The outermost reaches the pole if another row would not fit.</summary>
    private static double Edge(double[] ascending, int row, int side)
    {
        if (row + side >= 0 && row + side < ascending.Length)
        {
            return (ascending[row] + ascending[row + side]) / 2;
        }

        double spacing = ascending[row] - ascending[row - side];
        return Math.Abs(ascending[row] + spacing) >= 90 ? 90 * side : ascending[row] + spacing / 2;
    }

    private int StripIndex(int cell) => Search.FirstWhere(Strips.Count, strip => firstCells[strip + 1] > cell);

    private CellStrip StripOf(int cell) => Strips[StripIndex(cell)];

    private CellStrip RowStrip(int row) => Strips[rows[row][0]];

    /// <summary>The cells of a row that overlap an interval, each with the share of the interval that it covers.</summary>
    private IEnumerable<(int Cell, double Weight)> AlongRow(int row, double west, double east)
    {
        foreach (int index in rows[row])
        {
            var strip = Strips[index];
            double fromEdge = Sphere.Wrap(west - strip.Lon + strip.Step / 2);
            foreach (double low in new[] { fromEdge, fromEdge - 360 })
            {
                double high = low + east - west;
                int end = (int)Math.Min(strip.Count, Math.Ceiling(high / strip.Step));
                for (int cell = Math.Max(0, (int)(low / strip.Step)); cell < end; cell++)
                {
                    double shared = Math.Min(high, (cell + 1) * strip.Step) - Math.Max(low, cell * strip.Step);
                    yield return (firstCells[index] + cell, shared / (east - west));
                }
            }
        }
    }

    /// <summary>Linear weights are the shares of an interval that is one cell wide.</summary>
    private (int Cell, double Weight)[] WithinRow(int row, double lon, double total)
    {
        double step = RowStrip(row).Step;
        var terms = AlongRow(row, lon - step / 2, lon + step / 2)
            .Where(term => term.Weight * step > Tolerance)
            .ToList();
        double covered = terms.Sum(term => term.Weight);
        bool isInside = (1 - covered) * step <= 2 * Tolerance;
        return isInside ? [.. terms.Select(term => (term.Cell, total * term.Weight / covered))] : [];
    }
}

using System.IO.Compression;
using System.Text.Json;
using SkiaSharp;

namespace Weighvane.Server.Pictures;

/// <summary>A line or a ring, in degrees east and north. Its longitudes run on across the date line.</summary>
internal sealed record AtlasShape(SKPoint[] Points)
{
    public SKRect Bounds { get; } =
        new(
            Points.Min(point => point.X),
            Points.Min(point => point.Y),
            Points.Max(point => point.X),
            Points.Max(point => point.Y)
        );
}

/// <summary>Natural Earth's land, coasts and borders, from the TopoJSON of the world-atlas package.</summary>
internal sealed class Atlas
{
    private const double WidestFineMap = 120;

    private static readonly Lazy<Atlas> Coarse = new(() => new Atlas(Load("110m")));
    private static readonly Lazy<Atlas> Fine = new(() => new Atlas(Load("50m")));

    private Atlas(Topology topology)
    {
        var arcs = Array.ConvertAll(topology.Arcs, arc => Decode(arc, topology.Transform));
        var rings = topology.Objects.Land.Geometries.SelectMany(land => land.Arcs).SelectMany(rings => rings).ToList();

        // An arc that bounds a country but not the land lies between two countries.
        var coastal = rings.SelectMany(ring => ring).Select(arc => arc < 0 ? ~arc : arc).ToHashSet();
        var inland = Enumerable.Range(0, arcs.Length).Except(coastal);
        Land = [.. rings.Select(ring => Ring(ring, arcs))];
        Coasts = [.. coastal.SelectMany(arc => WithoutPole(arcs[arc]))];
        Borders = [.. inland.SelectMany(arc => WithoutPole(arcs[arc]))];
    }

    /// <summary>Rings, of which one inside another is water.</summary>
    public IReadOnlyList<AtlasShape> Land { get; }

    public IReadOnlyList<AtlasShape> Coasts { get; }

    public IReadOnlyList<AtlasShape> Borders { get; }

    /// <summary>As detailed as a map this many degrees wide needs.</summary>
    public static Atlas For(double degreesWide) => (degreesWide > WidestFineMap ? Coarse : Fine).Value;

    private static Topology Load(string resolution)
    {
        string path = Path.Combine(AppContext.BaseDirectory, "Pictures", "Assets", $"countries-{resolution}.json.gz");
        using var file = new GZipStream(File.OpenRead(path), CompressionMode.Decompress);
        return JsonSerializer.Deserialize<Topology>(file, JsonSerializerOptions.Web)!;
    }

    private static SKPoint[] Decode(int[][] steps, Transform transform)
    {
        var points = new SKPoint[steps.Length];
        int x = 0;
        int y = 0;
        for (int i = 0; i < steps.Length; i++)
        {
            x += steps[i][0];
            y += steps[i][1];
            points[i].X = (float)(x * transform.Scale[0] + transform.Translate[0]);
            points[i].Y = (float)(y * transform.Scale[1] + transform.Translate[1]);
        }

        return points;
    }

    private static SKPoint[] Unwrap(IEnumerable<SKPoint> line)
    {
        SKPoint[] points = [.. line];
        for (int i = 1; i < points.Length; i++)
        {
            points[i].X -= 360 * MathF.Round((points[i].X - points[i - 1].X) / 360);
        }

        return points;
    }

    /// <param name="ring">Indices of arcs. The complement of an index runs that arc backwards.</param>
    private static AtlasShape Ring(int[] ring, SKPoint[][] arcs)
    {
        var points = Unwrap(ring.SelectMany(arc => arc < 0 ? Enumerable.Reverse(arcs[~arc]) : arcs[arc]));
        bool circlesPole = Math.Abs(points[^1].X - points[0].X) > 180;
        return new AtlasShape(circlesPole ? [.. points, new(points[^1].X, -90), new(points[0].X, -90)] : points);
    }

    // Antarctica is closed around the South Pole, where there is no coast.
    private static IEnumerable<AtlasShape> WithoutPole(SKPoint[] arc)
    {
        var points = Unwrap(arc.Where(point => point.Y > -89));
        return points.Length > 1 ? [new AtlasShape(points)] : [];
    }

    private sealed record Topology(Transform Transform, int[][][] Arcs, Layers Objects);

    private sealed record Transform(double[] Scale, double[] Translate);

    private sealed record Layers(Layer Land);

    private sealed record Layer(MultiPolygon[] Geometries);

    private sealed record MultiPolygon(int[][][] Arcs);
}

using System.IO.Compression;
using System.Text.Json;

namespace Weighvane.Server.Pictures;

/// <summary>Natural Earth's coastlines, from the TopoJSON of the world-atlas package.</summary>
internal static class Coastlines
{
    private static readonly Lazy<List<(float Lon, float Lat)[]>> Coarse = new(() => Load("110m"));
    private static readonly Lazy<List<(float Lon, float Lat)[]>> Fine = new(() => Load("50m"));

    /// <summary>Lines with longitudes from −180 to 180, as detailed as a map this many degrees wide needs.</summary>
    public static List<(float Lon, float Lat)[]> For(double degreesWide) => (degreesWide > 120 ? Coarse : Fine).Value;

    private static List<(float, float)[]> Load(string resolution)
    {
        using var file = new GZipStream(
            File.OpenRead(Path.Combine(AppContext.BaseDirectory, "Pictures", "Assets", $"land-{resolution}.json.gz")),
            CompressionMode.Decompress
        );
        var topology = JsonSerializer.Deserialize<Topology>(file, JsonSerializerOptions.Web)!;
        var scale = topology.Transform.Scale;
        var origin = topology.Transform.Translate;
        var lines = new List<(float, float)[]>();
        foreach (int[][] arc in topology.Arcs)
        {
            var line = new List<(float Lon, float Lat)>();
            var x = 0;
            var y = 0;
            foreach (int[] step in arc)
            {
                x = x + step[0];
                y = y + step[1];
                var point = (Lon: (float)(x * scale[0] + origin[0]), Lat: (float)(y * scale[1] + origin[1]));

                // Land is closed along the date line and across the South Pole, where there is no coast.
                if (
                    line.Count > 0
                    && (
                        Math.Abs(point.Lon - line[^1].Lon) > 180
                        || Math.Min(Math.Abs(point.Lon), Math.Abs(line[^1].Lon)) > 179.99
                        || point.Lat < -89
                    )
                )
                {
                    lines.Add([.. line]);
                    line.Clear();
                }
                line.Add(point);
            }
            lines.Add([.. line]);
        }
        return lines;
    }

    private sealed record Topology(Transform Transform, int[][][] Arcs);

    private sealed record Transform(double[] Scale, double[] Translate);
}

using ScottPlot;
using SkiaSharp;
using Weighvane.Data.Space;

namespace Weighvane.Server.Pictures;

/// <summary>Draws coloured cells or stations, then coastlines, then dots, in plain longitude and latitude.</summary>
internal sealed class MapLayer(Places places, Func<int, Color> colourOf, Func<int, bool> dotted) : IPlottable
{
    private const int DotSpacing = 7;

    public bool IsVisible { get; set; } = true;

    public IAxes Axes { get; set; } = new Axes();

    public IEnumerable<LegendItem> LegendItems => [];

    /// <summary>The edges of the data, with longitudes running on eastwards across any meridian.</summary>
    public AxisLimits Extent { get; } = ExtentOf(places);

    public AxisLimits GetAxisLimits() => Extent;

    public void Render(RenderPack rp)
    {
        using var paint = new SKPaint();
        if (places is Grid grid)
        {
            DrawGrid(rp, grid);
        }
        else if (places is CurvilinearGrid curved)
        {
            DrawCells(rp, curved.Corners, paint);
        }
        else if (places is ReducedGrid reduced)
        {
            DrawCells(rp, reduced.Corners, paint);
        }
        paint.IsAntialias = true;
        paint.Color = new SKColor(30, 30, 30);
        paint.IsStroke = true;
        paint.StrokeWidth = 1;
        DrawCoasts(rp, paint);
        float radius = places.CellCount() > 300 ? 5 : 8;
        foreach (int cell in places is Stations ? Located() : [])
        {
            paint.IsStroke = false;
            paint.Color = colourOf(cell).ToSKColor();
            rp.Canvas.DrawCircle(PixelOf(cell), radius, paint);
            paint.IsStroke = true;
            paint.Color = new SKColor(60, 60, 60);
            paint.StrokeWidth = 0.6f;
            rp.Canvas.DrawCircle(PixelOf(cell), radius, paint);
        }

        // On a fine grid, one cell speaks for each patch of pixels, whether or not it is significant.
        paint.IsStroke = false;
        var speakers = Located()
            .DistinctBy(cell => ((int)PixelOf(cell).X / DotSpacing, (int)PixelOf(cell).Y / DotSpacing));
        foreach (int cell in speakers.Where(dotted))
        {
            paint.Color = ColourScale.TextOn(colourOf(cell)).ToSKColor();
            rp.Canvas.DrawCircle(PixelOf(cell), places.CellCount() > 3000 ? 1.1f : 1.8f, paint);
        }
    }

    private static AxisLimits ExtentOf(Places places)
    {
        if (places is Grid grid)
        {
            var west = grid.Columns.Edges(grid.Columns.InOrder.First()).Low;
            var east = grid.Columns.Edges(grid.Columns.InOrder.Last()).High;
            return grid.Columns.Wraps
                ? new(-180, 180, grid.Rows.Edges(0).Low, grid.Rows.Edges(grid.Lat.Count - 1).High)
                : new(west, east, grid.Rows.Edges(0).Low, grid.Rows.Edges(grid.Lat.Count - 1).High);
        }
        var points = Enumerable
            .Range(0, places.CellCount())
            .SelectMany(cell =>
                places is CurvilinearGrid curved && places.CellCount() < 50_000
                    ? curved.Corners(cell)
                    : [places.Centre(cell)]
            )
            .Where(point => double.IsFinite(point.Lat + point.Lon))
            .ToList();
        double[] lon = [.. points.Select(point => Sphere.East(point.Lon, 0)).Order()];
        double GapBefore(int i) => i == 0 ? lon[0] + 360 - lon[^1] : lon[i] - lon[i - 1];
        int first = Enumerable.Range(0, lon.Length).MaxBy(GapBefore);
        var south = points.Min(point => point.Lat);
        var north = points.Max(point => point.Lat);
        var width = 360 - GapBefore(first);
        double margin = places is Stations ? Math.Max(0.5, 0.06 * Math.Max(width, north - south)) : 0;
        return width > 300
            ? new(-180, 180, Math.Max(-90, south - margin), Math.Min(90, north + margin))
            : new(
                lon[first] - margin,
                lon[first] + Math.Max(width, 0.01) + margin,
                Math.Max(-90, south - margin),
                Math.Min(90, Math.Max(north, south + 0.01) + margin)
            );
    }

    private IEnumerable<int> Located() =>
        Enumerable
            .Range(0, places.CellCount())
            .Where(cell => double.IsFinite(places.Centre(cell).Lat + places.Centre(cell).Lon));

    private SKPoint Pixel(double lat, double lon) => new(Axes.GetPixelX(lon), Axes.GetPixelY(lat));

    private double InView(double lon) => Extent.HorizontalCenter + Sphere.East(lon, Extent.HorizontalCenter);

    private SKPoint PixelOf(int cell) => Pixel(places.Centre(cell).Lat, InView(places.Centre(cell).Lon));

    private void DrawGrid(RenderPack rp, Grid grid)
    {
        var left = (int)rp.DataRect.Left;
        var top = (int)rp.DataRect.Top;
        var width = (int)rp.DataRect.Width + 2;
        var height = (int)rp.DataRect.Height + 2;
        int[] columns =
        [
            .. Enumerable.Range(left, width).Select(x => grid.Columns.Holding(Axes.GetCoordinateX(x + 0.5f))),
        ];
        using var bitmap = new SKBitmap(width, height, SKColorType.Bgra8888, SKAlphaType.Unpremul);
        var pixels = System.Runtime.InteropServices.MemoryMarshal.Cast<byte, uint>(bitmap.GetPixelSpan());
        for (int y = 0; y < height; y++)
        {
            int row = grid.Rows.Holding(Axes.GetCoordinateY(top + y + 0.5f));
            for (int x = 0; x < width; x++)
            {
                int pixel = y * width + x;
                if (x > 0 && columns[x] == columns[x - 1])
                {
                    pixels[pixel] = pixels[pixel - 1];
                    continue;
                }

                bool isOutside = row < 0 || columns[x] < 0;
                pixels[pixel] = isOutside ? 0 : colourOf(row * grid.Lon.Count + columns[x]).ARGB;
            }
        }
        rp.Canvas.DrawBitmap(bitmap, left, top);
    }

    private void DrawCells(RenderPack rp, Func<int, (double Lat, double Lon)[]> cornersOf, SKPaint paint)
    {
        paint.Color = SKColors.White;
        int[] triangles = [0, 1, 2, 0, 2, 3];
        foreach (int[] cells in Located().Chunk(10_000))
        {
            var vertices = (
                from cell in cells
                let corners = cornersOf(cell)
                let lon = places.Centre(cell).Lon
                where corners.All(corner => Math.Abs(corner.Lon - lon) < 45 && double.IsFinite(corner.Lat))
                let shift = InView(lon) - lon
                from turn in Math.Abs(lon + shift) > 170 ? new[] { -360, 0, 360 } : [0]
                from corner in triangles
                select (
                    Point: Pixel(corners[corner].Lat, corners[corner].Lon + shift + turn),
                    Colour: colourOf(cell).ToSKColor()
                )
            ).ToList();
            rp.Canvas.DrawVertices(
                SKVertexMode.Triangles,
                [.. vertices.Select(vertex => vertex.Point)],
                [.. vertices.Select(vertex => vertex.Colour)],
                paint
            );
        }
    }

    private void DrawCoasts(RenderPack rp, SKPaint paint)
    {
        var view = Axes.XAxis.Range;
        foreach (int turn in new[] { -360, 0, 360, 720 })
        {
            bool IsNearView((float Lon, float Lat) point) =>
                point.Lon + turn > view.Min - 5 && point.Lon + turn < view.Max + 5;
            foreach (var line in Coastlines.For(view.Span).Where(line => line.Any(IsNearView)))
            {
                rp.Canvas.DrawPoints(
                    SKPointMode.Polygon,
                    [.. line.Select(point => Pixel(point.Lat, point.Lon + turn))],
                    paint
                );
            }
        }
    }
}

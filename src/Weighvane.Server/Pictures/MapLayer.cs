using ScottPlot;
using SkiaSharp;
using Weighvane.Data.Space;

namespace Weighvane.Server.Pictures;

/// <summary>Draws the ground, coloured cells, coasts and borders, stations, then dots, in plain longitude and latitude.</summary>
/// <param name="colourOf">Transparent for a cell without a value.</param>
internal sealed class MapLayer(Places places, AxisLimits extent, Func<int, Color> colourOf, Func<int, bool>? dotted)
    : IPlottable
{
    private const int DotSpacing = 7;

    /// <summary>Stations stand on paler land, so that their colours show.</summary>
    private static readonly Color PaleLand = Color.FromHex("#e9e7e2");

    public bool IsVisible { get; set; } = true;

    public IAxes Axes { get; set; } = new Axes();

    public IEnumerable<LegendItem> LegendItems => [];

    public AxisLimits GetAxisLimits() => extent;

    public void Render(RenderPack rp)
    {
        var ground = new BaseMap(rp, Axes);
        ground.DrawGround(places is Stations ? PaleLand : ColourScale.Missing);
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
        ground.DrawLines();
        paint.IsAntialias = true;
        if (places is Stations)
        {
            DrawStations(rp, paint);
        }

        if (dotted is not null)
        {
            DrawDots(rp, paint, dotted);
        }
    }

    private bool HasValue(int cell) => colourOf(cell).A > 0;

    private void DrawStations(RenderPack rp, SKPaint paint)
    {
        float usual = places.CellCount() > 300 ? 5 : 8;
        foreach (int cell in places.Located().OrderBy(HasValue))
        {
            float radius = HasValue(cell) ? usual : 2.5f;
            paint.IsStroke = false;
            paint.Color = (HasValue(cell) ? colourOf(cell) : ColourScale.Missing).ToSKColor();
            rp.Canvas.DrawCircle(PixelOf(cell), radius, paint);
            paint.IsStroke = true;
            paint.Color = new SKColor(60, 60, 60);
            paint.StrokeWidth = 0.6f;
            rp.Canvas.DrawCircle(PixelOf(cell), radius, paint);
        }
    }

    // On a fine grid, one cell speaks for each patch of pixels, whether or not it is significant.
    private void DrawDots(RenderPack rp, SKPaint paint, Func<int, bool> isDotted)
    {
        paint.IsStroke = false;
        var speakers = places
            .Located()
            .DistinctBy(cell => ((int)PixelOf(cell).X / DotSpacing, (int)PixelOf(cell).Y / DotSpacing));
        foreach (int cell in speakers.Where(isDotted))
        {
            paint.Color = ColourScale.TextOn(colourOf(cell)).ToSKColor();
            rp.Canvas.DrawCircle(PixelOf(cell), places.CellCount() > 3000 ? 1.1f : 1.8f, paint);
        }
    }

    private SKPoint Pixel(double lat, double lon) => new(Axes.GetPixelX(lon), Axes.GetPixelY(lat));

    private double InView(double lon) => extent.HorizontalCenter + Sphere.East(lon, extent.HorizontalCenter);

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
        foreach (int[] cells in places.Located().Where(HasValue).Chunk(10_000))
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
}

using ScottPlot;
using SkiaSharp;

namespace Weighvane.Server.Pictures;

/// <summary>The sea and land that lie under a map's values, and the coasts and borders that lie over them.</summary>
internal sealed class BaseMap(RenderPack picture, IAxes axes)
{
    private const int RuleSpacing = 5;

    private static readonly SKColor SeaRule = new(196, 214, 228);
    private static readonly SKColor Coast = new(30, 30, 30);
    private static readonly SKColor Border = new(70, 70, 70, 190);

    private static readonly SKColor Halo = new(255, 255, 255, 110);

    private readonly Atlas atlas = Atlas.For(axes.XAxis.Range.Span);

    /// <summary>The sea is ruled, since any plain colour could be taken for a value.</summary>
    public void DrawGround(Color land)
    {
        var area = picture.DataRect;
        using var paint = new SKPaint { Color = SeaRule };
        for (int y = (int)area.Top; y < area.Bottom; y += RuleSpacing)
        {
            picture.Canvas.DrawRect(area.Left, y, area.Width, 1, paint);
        }

        using var path = new SKPath { FillType = SKPathFillType.EvenOdd };
        foreach (var ring in InView(atlas.Land))
        {
            path.AddPoly(ring);
        }

        paint.Color = land.ToSKColor();
        picture.Canvas.DrawPath(path, paint);
    }

    /// <summary>Each line lies on a pale halo, so that it shows on dark colours too.</summary>
    public void DrawLines()
    {
        Stroke(atlas.Borders, Halo, 2);
        Stroke(atlas.Coasts, Halo, 2.4f);
        Stroke(atlas.Borders, Border, 0.8f);
        Stroke(atlas.Coasts, Coast, 1);
    }

    private void Stroke(IReadOnlyList<AtlasShape> lines, SKColor colour, float width)
    {
        using var paint = new SKPaint
        {
            Color = colour,
            IsAntialias = true,
            IsStroke = true,
            StrokeWidth = width,
        };
        paint.StrokeJoin = SKStrokeJoin.Bevel;
        foreach (var line in InView(lines))
        {
            using var path = new SKPath();
            path.AddPoly(line, close: false);
            picture.Canvas.DrawPath(path, paint);
        }
    }

    /// <summary>In pixels, once for each turn of the globe at which a shape shows.</summary>
    private IEnumerable<SKPoint[]> InView(IReadOnlyList<AtlasShape> shapes)
    {
        var across = axes.XAxis.Range;
        var up = axes.YAxis.Range;
        int[] turns = [-360, 0, 360, 720];
        return from turn in turns
            from shape in shapes
            where shape.Bounds.Right + turn > across.Min && shape.Bounds.Left + turn < across.Max
            where shape.Bounds.Bottom > up.Min && shape.Bounds.Top < up.Max
            select Array.ConvertAll(shape.Points, point => Pixel(point, turn));
    }

    private SKPoint Pixel(SKPoint degrees, int turn) =>
        new(axes.GetPixelX(degrees.X + turn), axes.GetPixelY(degrees.Y));
}

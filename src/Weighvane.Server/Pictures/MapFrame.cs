using ScottPlot;
using Weighvane.Data.Space;

namespace Weighvane.Server.Pictures;

/// <summary>Where in its picture a map lies, in pixels, and which degrees it shows.</summary>
internal sealed record MapFrame(AxisLimits View, double Left, double Width, double Height)
{
    public const int Top = 75;
    public const int Bottom = 70;

    private const int SideMargin = 80;
    private const int MinWidth = 260;
    private const int MinHeight = 340;
    private const int MaxHeight = 700;

    public int PictureHeight => (int)Height + Top + Bottom;

    /// <summary>A map too narrow or too flat for its key shows more of its surroundings.</summary>
    public static MapFrame Around(AxisLimits extent, int keyWidth)
    {
        // Degrees of longitude shrink with the cosine of latitude.
        double shrink = extent.HorizontalSpan > 180 ? 1 : Math.Max(0.3, Sphere.Cos(extent.VerticalCenter));
        double room = Canvas.Width - SideMargin - keyWidth;
        double pixelsPerDegree = Math.Min(room / (extent.HorizontalSpan * shrink), MaxHeight / extent.VerticalSpan);
        double width = Math.Max(MinWidth, extent.HorizontalSpan * shrink * pixelsPerDegree);
        double height = Math.Round(Math.Max(MinHeight, extent.VerticalSpan * pixelsPerDegree));
        double across = width / pixelsPerDegree / shrink / 2;
        double up = height / pixelsPerDegree / 2;
        var view = new AxisLimits(
            extent.HorizontalCenter - across,
            extent.HorizontalCenter + across,
            extent.VerticalCenter - up,
            extent.VerticalCenter + up
        );
        return new MapFrame(view, SideMargin + (room - width) / 2, width, height);
    }

    public (double X, double Y) PixelOf((double Lat, double Lon) place)
    {
        double east = Sphere.East(place.Lon, View.HorizontalCenter) / View.HorizontalSpan + 0.5;
        double down = (View.Top - place.Lat) / View.VerticalSpan;
        return (Left + east * Width, Top + down * Height);
    }
}

using ScottPlot;
using Weighvane.Data.Arrays;
using Weighvane.Data.Space;
using Weighvane.Methods;

namespace Weighvane.Server.Pictures;

internal static class Maps
{
    private const int SideMargin = 80;
    private const int KeyWidth = 150;
    private const int WideKeyWidth = 230;
    private const int TopMargin = 75;
    private const int BottomMargin = 70;
    private const int TallestMap = 700;

    public static byte[] Field(Plot plot, ServedArray served)
    {
        double[] values = served.Array.ToArray();
        if (served.Scale == Scale.Tercile)
        {
            return Categories(plot, served.Array.Places, values);
        }

        var scale = new ColourScale(values, served.Scale);
        scale.AddBarTo(plot, Canvas.Quantity(served.Array));

        var notes = new List<string>();
        double[]? pValues = served.PValues();
        if (pValues is not null)
        {
            notes.Add($"dots: {served.Kind!.PValue!.Name} < {served.Kind.SignificantBelow}");
        }

        if (values.Any(double.IsNaN))
        {
            notes.Add("grey: missing");
        }

        plot.XLabel(string.Join("; ", notes));
        bool IsSignificant(int cell) => pValues?[cell] < served.Kind?.SignificantBelow;
        return Draw(plot, served.Array.Places, cell => scale.Of(values[cell]), IsSignificant, KeyWidth);
    }

    /// <summary>The likeliest of three categories, darker as it gets likelier, as seasonal centres issue it.</summary>
    public static byte[] Terciles(Plot plot, LabelledArray array)
    {
        double[] values = array.ToArray();
        int cells = array.Places.CellCount();
        int[] levels = [40, 50, 60, 70];
        Color Shade(int category, int level) =>
            Colors.White.MixedWith(ColourScale.Terciles[category], (level + 1.0) / levels.Length);
        string Label(int category, int level)
        {
            string range = level + 1 < levels.Length ? $"{levels[level]}–{levels[level + 1]}" : $"≥ {levels[level]}";
            return $"{Samples.Terciles.Labels[category]} {range}%";
        }

        Color ColourOf(int cell)
        {
            double[] chances = [values[cell], values[cells + cell], values[2 * cells + cell]];
            double highest = chances.Max();
            double percent = 100 * highest / chances.Sum();
            if (double.IsNaN(percent))
            {
                return ColourScale.Missing;
            }

            int level = Array.FindLastIndex(levels, least => percent >= least);
            return level < 0 ? Colors.White : Shade(Array.IndexOf(chances, highest), level);
        }

        var shades =
            from category in Enumerable.Range(0, 3).Reverse()
            from level in Enumerable.Range(0, levels.Length).Reverse()
            select (Label(category, level), Shade(category, level));
        AddKey(
            plot,
            [.. shades, ($"none reaches {levels[0]}%", Colors.White), ("missing or dry", ColourScale.Missing)]
        );
        return Draw(plot, array.Places, ColourOf, _ => false, WideKeyWidth);
    }

    /// <param name="values">−1, 0 and 1 for below, near and above normal.</param>
    private static byte[] Categories(Plot plot, Places places, double[] values)
    {
        var categories = Samples.Terciles.Labels.Zip(ColourScale.Terciles, (label, colour) =>
            ($"{label} normal", colour)
        );
        AddKey(plot, [.. categories.Reverse(), ("none, or missing", ColourScale.Missing)]);

        Color ColourOf(int cell) =>
            double.IsFinite(values[cell]) ? ColourScale.Terciles[(int)values[cell] + 1] : ColourScale.Missing;
        return Draw(plot, places, ColourOf, _ => false, WideKeyWidth);
    }

    private static string Longitude(double degrees)
    {
        double east = Sphere.East(degrees, 0);
        char side = east < 0 ? 'W' : 'E';
        return Math.Abs(east) is 0 or 180 ? $"{Math.Abs(east)}°" : $"{Math.Abs(east):0.###}°{side}";
    }

    private static string Latitude(double degrees)
    {
        char side = degrees < 0 ? 'S' : 'N';
        return degrees == 0 ? "0°" : $"{Math.Abs(degrees):0.###}°{side}";
    }

    private static void AddKey(Plot plot, List<(string Label, Color Colour)> items)
    {
        plot.Legend.ManualItems.AddRange(
            items.Select(item => new LegendItem
            {
                LabelText = item.Label,
                FillColor = item.Colour,
                OutlineColor = Canvas.Guide,
                OutlineWidth = 0.5f,
            })
        );
        plot.ShowLegend(Edge.Right);
    }

    private static byte[] Draw(
        Plot plot,
        Places places,
        Func<int, Color> colourOf,
        Func<int, bool> dotted,
        int keyWidth
    )
    {
        var layer = new MapLayer(places, colourOf, dotted);
        plot.Add.Plottable(layer);
        plot.HideGrid();

        // Degrees of longitude shrink with the cosine of latitude. A map too narrow or too flat for its frame shows more of its surroundings.
        var extent = layer.Extent;
        double shrink = extent.HorizontalSpan > 180 ? 1 : Math.Max(0.3, Sphere.Cos(extent.VerticalCenter));
        double pixelsPerDegree = Math.Min(
            (Canvas.Width - SideMargin - keyWidth) / (extent.HorizontalSpan * shrink),
            TallestMap / extent.VerticalSpan
        );
        var width = Math.Max(500, extent.HorizontalSpan * shrink * pixelsPerDegree);
        var height = Math.Max(360, extent.VerticalSpan * pixelsPerDegree);
        var across = width / pixelsPerDegree / shrink / 2;
        var up = height / pixelsPerDegree / 2;
        var view = new AxisLimits(
            extent.HorizontalCenter - across,
            extent.HorizontalCenter + across,
            extent.VerticalCenter - up,
            extent.VerticalCenter + up
        );
        plot.Axes.SetLimits(view);
        Ticks(plot.Axes.Bottom, view.Left, view.Right, Longitude);
        Ticks(plot.Axes.Left, Math.Max(-90, view.Bottom), Math.Min(90, view.Top), Latitude);
        float spare = (float)(Canvas.Width - SideMargin - keyWidth - width) / 2;
        plot.Layout.Fixed(new PixelPadding(SideMargin + spare, keyWidth + spare, BottomMargin, TopMargin));
        return plot.Png(height: (int)height + TopMargin + BottomMargin);
    }

    private static void Ticks(IAxis axis, double low, double high, Func<double, string> label)
    {
        double step = (high - low) switch
        {
            > 240 => 60,
            > 100 => 30,
            var span => Canvas.RoundStep(span / 8),
        };
        double[] ticks = Canvas.Multiples(step, low, high);
        axis.TickGenerator = new ScottPlot.TickGenerators.NumericManual(ticks, [.. ticks.Select(label)]);
    }
}

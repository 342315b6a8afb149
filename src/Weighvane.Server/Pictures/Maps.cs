using ScottPlot;
using Weighvane.Data.Arrays;
using Weighvane.Data.Space;
using Weighvane.Methods;
using Weighvane.Server.Results;

namespace Weighvane.Server.Pictures;

internal static class Maps
{
    private const int SideMargin = 80,
        KeyWidth = 150,
        WideKeyWidth = 230,
        TopMargin = 75,
        BottomMargin = 70,
        TallestMap = 700;

    public static byte[] Field(Plot plot, Subject subject)
    {
        double[] values = subject.Array.ToArray();
        if (subject.Kind?.Scale == Scale.Tercile)
        {
            AddKey(
                plot,
                [
                    .. Enumerable
                        .Range(0, 3)
                        .Reverse()
                        .Select(category =>
                            ($"{Samples.Terciles.Labels[category]} normal", ColourScale.Terciles[category])
                        ),
                    ("none, or missing", ColourScale.Missing),
                ]
            );
            return Draw(
                plot,
                subject.Array.Places,
                cell =>
                    double.IsFinite(values[cell]) ? ColourScale.Terciles[(int)values[cell] + 1] : ColourScale.Missing,
                _ => false,
                WideKeyWidth
            );
        }
        var scale = new ColourScale(values, subject.Kind?.Scale ?? Scale.Plain);
        scale.AddBarTo(plot, Canvas.Quantity(subject.Array));
        double[]? p = subject.Companion("_p");
        plot.XLabel(
            string.Join(
                "; ",
                new[]
                {
                    p is null ? null : $"dots: p < {subject.Kind!.SignificantBelow}",
                    values.Any(double.IsNaN) ? "grey: missing" : null,
                }.OfType<string>()
            )
        );
        return Draw(
            plot,
            subject.Array.Places,
            cell => scale.Of(values[cell]),
            cell => p?[cell] < subject.Kind?.SignificantBelow,
            KeyWidth
        );
    }

    /// <summary>The likeliest of three categories, darker as it gets likelier, as seasonal centres issue it.</summary>
    public static byte[] Terciles(Plot plot, LabelledArray array)
    {
        double[] values = array.ToArray();
        int cells = array.Places.CellCount();
        int[] levels = [40, 50, 60, 70];
        Color Shade(int category, int level) =>
            Colors.White.MixedWith(ColourScale.Terciles[category], (level + 1.0) / levels.Length);
        string Label(int category, int level) =>
            $"{Samples.Terciles.Labels[category]} {(level + 1 < levels.Length ? $"{levels[level]}–{levels[level + 1]}" : $"≥ {levels[level]}")}%";
        AddKey(
            plot,
            [
                .. from category in Enumerable.Range(0, 3).Reverse()
                from level in Enumerable.Range(0, levels.Length).Reverse()
                select (Label(category, level), Shade(category, level)),
                ($"none reaches {levels[0]}%", Colors.White),
                ("missing or dry", ColourScale.Missing),
            ]
        );
        return Draw(
            plot,
            array.Places,
            cell =>
            {
                double total = values[cell] + values[cells + cell] + values[2 * cells + cell];
                int likeliest = Enumerable.Range(0, 3).MaxBy(category => values[category * cells + cell]),
                    level = Array.FindLastIndex(levels, least =>
                        100 * values[likeliest * cells + cell] / total >= least
                    );
                return double.IsNaN(total) ? ColourScale.Missing
                    : level < 0 ? Colors.White
                    : Shade(likeliest, level);
            },
            _ => false,
            WideKeyWidth
        );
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
        var (width, height) = (
            Math.Max(500, extent.HorizontalSpan * shrink * pixelsPerDegree),
            Math.Max(360, extent.VerticalSpan * pixelsPerDegree)
        );
        var (across, up) = (width / pixelsPerDegree / shrink / 2, height / pixelsPerDegree / 2);
        var view = new AxisLimits(
            extent.HorizontalCenter - across,
            extent.HorizontalCenter + across,
            extent.VerticalCenter - up,
            extent.VerticalCenter + up
        );
        plot.Axes.SetLimits(view);
        Ticks(plot.Axes.Bottom, view.Left, view.Right, lon =>
            Sphere.East(lon, 0) is var east && Math.Abs(east) is 0 or 180
                ? $"{Math.Abs(east)}°"
                : $"{Math.Abs(east):0.###}°{(east < 0 ? 'W' : 'E')}"
        );
        Ticks(plot.Axes.Left, Math.Max(-90, view.Bottom), Math.Min(90, view.Top), lat =>
            lat == 0 ? "0°" : $"{Math.Abs(lat):0.###}°{(lat < 0 ? 'S' : 'N')}"
        );
        float spare = (float)(Canvas.Width - SideMargin - keyWidth - width) / 2;
        plot.Layout.Fixed(new PixelPadding(SideMargin + spare, keyWidth + spare, BottomMargin, TopMargin));
        return plot.Png(height: (int)height + TopMargin + BottomMargin);
    }

    private static void Ticks(IAxis axis, double low, double high, Func<double, string> label)
    {
        double[] ticks = Canvas.Multiples(
            (high - low) switch
            {
                > 240 => 60,
                > 100 => 30,
                var span => Canvas.RoundStep(span / 8),
            },
            low,
            high
        );
        axis.TickGenerator = new ScottPlot.TickGenerators.NumericManual(ticks, [.. ticks.Select(label)]);
    }
}

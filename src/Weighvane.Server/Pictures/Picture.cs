using ScottPlot;
using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Data.Space;
using Weighvane.Methods;
using Grid = Weighvane.Data.Space.Grid;

namespace Weighvane.Server.Pictures;

/// <summary>Chooses the picture that suits an array's dimensions, or says what to select so that one does.</summary>
internal static class Picture
{
    private const int MaxSeries = 200;
    private const int MaxPoints = 500_000;

    /// <summary>Dimensions that read well from left to right, the likeliest first.</summary>
    private static readonly string[] Ordered = ["time", "init", "rank", "bin", "lead", "quantile", "start_month"];

    public static bool IsMap(LabelledArray array)
    {
        var places = array.Places;
        bool isTransect = places is Grid && array.Picked.Intersect(["lat", "lon"]).Any();
        var centres = Enumerable.Range(0, places.CellCount()).Select(places.Centre);
        return places.CellCount() > 1 && !isTransect && centres.Any(centre => double.IsFinite(centre.Lat + centre.Lon));
    }

    /// <summary>Whether it is one map, or the three that make a tercile map.</summary>
    public static bool IsOneMap(ServedArray served)
    {
        var free = Free(served.Array.Axes);
        bool mayBeTerciles = served.Kind is null || served.Chart == Chart.TercileMap;
        return free.Count == 0 || (mayBeTerciles && free is [{ Name: "category", Count: 3 }] && IsMap(served.Array));
    }

    public static byte[] Draw(ServedArray served, string? title = null)
    {
        served = WithoutEmptyStations(served);
        return IsMap(served.Array) ? DrawMap(served, title) : DrawChart(served, title);
    }

    private static byte[] DrawMap(ServedArray served, string? title)
    {
        var free = Free(served.Array.Axes);
        if (!IsOneMap(served))
        {
            throw NeedsChoice(
                free,
                "A map shows one value for each cell. Pick one label of each of these with select=, "
                    + "or ask for a chart with mean=area or near="
            );
        }

        var plot = NewPlot(served, title);
        return free.Count == 0 ? Maps.Field(plot, served) : Maps.Terciles(plot, served.Array);
    }

    private static byte[] DrawChart(ServedArray served, string? title)
    {
        var array = served.Array;
        var free = Free(array.AllAxes);
        if (free.Count > 2)
        {
            throw NeedsChoice(free, "A chart shows at most two dimensions. Pick one label of the others with select=");
        }

        free = [.. free.OrderBy(Precedence).ThenByDescending(axis => axis.Count)];
        var along = free.FirstOrDefault() ?? Axis.Text(array.Name, [array.Name]);
        var across = free.ElementAtOrDefault(1);
        bool isOrdered = IsOrdered(along);
        bool tooManySeries = across?.Count > (isOrdered ? MaxSeries : Tables.MaxColumns);
        bool tooManyBars = !isOrdered && along.Count > Tables.MaxRows;
        if (array.Size > MaxPoints || tooManySeries || tooManyBars)
        {
            throw NeedsChoice(free, "There are too many lines or bars for one chart. Narrow these with select=");
        }

        var plot = NewPlot(served, title);
        var data = new ChartData(served, along, across);
        return (along, across?.Name) switch
        {
            ({ Kind: LabelKind.Date }, "expert") => LineCharts.Weights(plot, data),
            ({ Kind: LabelKind.Date }, "quantile") => LineCharts.Fan(plot, data),
            ({ Name: "rank" }, _) => BarCharts.Histogram(plot, data),
            _ when isOrdered => LineCharts.Lines(plot, data),
            (_, null) => BarCharts.Bars(plot, data),
            _ => Tables.Matrix(plot, data),
        };
    }

    private static List<Axis> Free(IEnumerable<Axis> axes) => [.. axes.Where(axis => axis.Count > 1)];

    private static bool IsOrdered(Axis axis) =>
        Ordered.Contains(axis.Name) || (axis.Kind == LabelKind.Number && axis.Name != "member");

    /// <summary>The dimension with the lowest runs from left to right: a known one, then any other of numbers.</summary>
    private static int Precedence(Axis axis)
    {
        if (Ordered.Contains(axis.Name))
        {
            return Array.IndexOf(Ordered, axis.Name);
        }

        return IsOrdered(axis) ? Ordered.Length : Ordered.Length + 1;
    }

    /// <summary>The subtitle names the labels that were picked, unless the title does.</summary>
    private static Plot NewPlot(ServedArray served, string? title)
    {
        var array = served.Array;
        string[] inTitle = title?.Split([' ', ',', '(', ')', ':']) ?? [];
        var picked = array.AllAxes.Where(axis => axis.Count == 1 && !inTitle.Contains(axis.Labels[0]));
        var parts = picked.Select(axis => $"{(axis.Name == "init" ? "start" : axis.Name)} {axis.Labels[0]}").ToList();
        if (served.IsAreaMean)
        {
            parts.Add("area mean");
        }

        string? firstSentence = array.Description?.Split(". ")[0].TrimEnd('.');
        return Canvas.New(title ?? firstSentence ?? array.Name, string.Join(", ", parts));
    }

    // Observations often have many more stations than were forecast.
    private static ServedArray WithoutEmptyStations(ServedArray served)
    {
        var array = served.Array;
        if (array.Places is not Stations { Names.Count: > 1 } stations || array.Size > MaxPoints || IsMap(array))
        {
            return served;
        }

        var present = array.ToArray().Index().Where(value => double.IsFinite(value.Item));
        int[] filled = [.. present.Select(value => value.Index % stations.Names.Count).Distinct()];
        if (filled.Length is 0 or > Tables.MaxRows)
        {
            return served;
        }

        return served.Narrow([.. filled.Select(cell => $"station:{stations.Names[cell]}")]);
    }

    private static RefusalException NeedsChoice(List<Axis> free, string advice)
    {
        static string Choices(Axis axis) =>
            axis.Kind == LabelKind.Date
                ? $"{axis.Labels[0]} to {axis.Labels[^1]}, or last"
                : Words.List(axis.Labels, 40);

        string choices = string.Join("; ", free.Select(axis => $"{axis.Name}: {Choices(axis)}"));
        string example = string.Join('&', free.Select(axis => $"select={axis.Name}:{axis.Labels[0]}"));
        return Refuse.Unusable($"{advice}. {choices}. For example: {example}");
    }
}

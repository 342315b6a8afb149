using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Data.Space;
using Weighvane.Server.Results;

namespace Weighvane.Server.Pictures;

/// <summary>Chooses the picture that suits an array's dimensions, or says what to select so that one does.</summary>
internal static class Picture
{
    private const int MostSeries = 200,
        MostPoints = 500_000;

    /// <summary>Dimensions that read well from left to right, the likeliest first.</summary>
    private static readonly string[] Ordered = ["time", "init", "rank", "bin", "lead", "quantile", "start_month"];

    public static bool IsMap(LabelledArray array) =>
        array.Places.CellCount() > 1
        && Enumerable
            .Range(0, array.Places.CellCount())
            .Any(cell => double.IsFinite(array.Places.Centre(cell).Lat + array.Places.Centre(cell).Lon))
        && (array.Places is not Grid || !array.Picked.Intersect(["lat", "lon"]).Any());

    /// <summary>Whether it is one map, or the three that make a tercile map.</summary>
    public static bool IsOneMap(Subject subject) =>
        subject.Array.Axes.Where(axis => axis.Count > 1).ToList() is var free
        && (
            free.Count == 0
            || (
                free is [{ Name: "category", Count: 3 }]
                && subject.Kind?.Name is null or "probability"
                && IsMap(subject.Array)
            )
        );

    public static byte[] Draw(Subject subject, string? title = null)
    {
        subject = WithoutEmptyStations(subject);
        var array = subject.Array;
        bool map = IsMap(array);
        var free = (map ? array.Axes : array.AllAxes).Where(axis => axis.Count > 1).ToList();
        if (map ? !IsOneMap(subject) : free.Count > 2)
        {
            throw NeedsChoice(
                free,
                map
                    ? "A map shows one value for each cell. Pick one label of each of these with select=, or ask for a chart with mean=area or near="
                    : "A chart shows at most two dimensions. Pick one label of the others with select="
            );
        }
        var fixedLabels = array
            .AllAxes.Where(axis =>
                axis.Count == 1 && title?.Split([' ', ',', '(', ')', ':']).Contains(axis.Labels[0]) != true
            )
            .Select(axis => $"{(axis.Name == "init" ? "start" : axis.Name)} {axis.Labels[0]}")
            .Concat(subject.IsAreaMean ? ["area mean"] : []);
        var plot = Canvas.New(
            title ?? array.Description?.Split(". ")[0].TrimEnd('.') ?? array.Name,
            string.Join(", ", fixedLabels)
        );
        if (map)
        {
            return free.Count == 0 ? Maps.Field(plot, subject) : Maps.Terciles(plot, array);
        }
        free =
        [
            .. free.OrderBy(axis =>
                    Array.IndexOf(Ordered, axis.Name) is >= 0 and int rank ? rank
                    : axis.Kind == LabelKind.Number && axis.Name != "member" ? 50
                    : 100
                )
                .ThenByDescending(axis => axis.Count),
        ];
        var (along, across) = (
            free.FirstOrDefault() ?? Axis.Text(array.Name, [array.Name]),
            free.ElementAtOrDefault(1)
        );
        bool ordered = Ordered.Contains(along.Name) || (along.Kind == LabelKind.Number && along.Name != "member");
        if (
            array.Size > MostPoints
            || across?.Count > (ordered ? MostSeries : Tables.MostColumns)
            || (!ordered && along.Count > Tables.MostRows)
        )
        {
            throw NeedsChoice(free, "There are too many lines or bars for one chart. Narrow these with select=");
        }
        var data = new ChartData(subject, along, across);
        return (along, across?.Name) switch
        {
            ({ Kind: LabelKind.Date }, "expert") => LineCharts.Weights(plot, data),
            ({ Kind: LabelKind.Date }, "quantile") => LineCharts.Fan(plot, data),
            ({ Name: "rank" }, _) => BarCharts.Histogram(plot, data),
            _ when ordered => LineCharts.Lines(plot, data),
            (_, null) => BarCharts.Bars(plot, data),
            _ => Tables.Matrix(plot, data),
        };
    }

    // Observations often have many more stations than were forecast.
    private static Subject WithoutEmptyStations(Subject subject)
    {
        if (
            subject.Array is not { Places: Stations { Names.Count: > 1 } stations, Size: <= MostPoints }
            || IsMap(subject.Array)
        )
        {
            return subject;
        }
        int[] filled =
        [
            .. subject
                .Array.ToArray()
                .Index()
                .Where(value => double.IsFinite(value.Item))
                .Select(value => value.Index % stations.Names.Count)
                .Distinct(),
        ];
        return filled.Length is 0 or > Tables.MostRows
            ? subject
            : subject.Narrow([.. filled.Select(cell => $"station:{stations.Names[cell]}")]);
    }

    private static RefusalException NeedsChoice(List<Axis> free, string advice) =>
        Refuse.Unusable(
            $"{advice}. {string.Join("; ", free.Select(axis => $"{axis.Name}: {(axis.Kind == LabelKind.Date ? $"{axis.Labels[0]} to {axis.Labels[^1]}, or last" : Words.List(axis.Labels, 40))}"))}. "
                + $"For example: {string.Join('&', free.Select(axis => $"select={axis.Name}:{axis.Labels[0]}"))}"
        );
}

using System.Globalization;
using Weighvane.Data.Quantities;
using Weighvane.Data.Space;
using Weighvane.Data.Time;

namespace Weighvane.Data.Arrays;

/// <summary>Narrower views of a labelled array. None reads a value.</summary>
public static class Selection
{
    /// <summary>Picks by <c>dimension:label</c>. A dimension may be named several times; dates and numbers also take <c>first</c>, <c>last</c> and ranges <c>a..b</c>.</summary>
    public static LabelledArray Select(this LabelledArray array, IEnumerable<string> picks)
    {
        var parsed = picks.Select(pick =>
            pick.Split(':', 2) is [var name, var label]
                ? (Name: name, Label: label)
                : throw Refuse.Malformed(
                    $"select={Words.Quote(pick)} has no colon. Write it as dimension:label, such as select=algorithm:ega."
                )
        );
        foreach (var labels in parsed.GroupBy(pick => pick.Name, pick => pick.Label))
        {
            var axis = array.AllAxes.FirstOrDefault(axis => axis.Name == labels.Key)
                ?? throw Refuse.Malformed(
                    $"There is no dimension {Words.Quote(labels.Key)} to select from. The dimensions are: {Words.List(array.AllAxes.Select(axis => axis.Name).DefaultIfEmpty("none"))}."
                );
            int[] kept = [.. labels.SelectMany(label => Find(axis, label)).Distinct().Order()];
            array = array.Axes.Any(own => own.Name == axis.Name)
                ? array.Keep(axis, kept)
                : array.KeepCells(axis.Name, kept);
            if (
                labels.Count() == 1
                && kept.Length == 1
                && (axis.Kind == LabelKind.Text || !labels.First().Contains("..", StringComparison.Ordinal))
            )
            {
                array = array with { Picked = [.. array.Picked, axis.Name] };
            }
        }
        return array;
    }

    public static LabelledArray Near(this LabelledArray array, double lat, double lon)
    {
        int cell = array.Places.Nearest(lat, lon) is >= 0 and int found
            ? found
            : throw Refuse.Unusable(
                $"near= needs latitudes and longitudes, but this is {array.Places.Describe()}. Leave it out, or pick a station with select=station:…."
            );
        var axes = array.SpaceAxes;
        array = axes is [var rows, var columns]
            ? array.KeepCells(rows.Name, [cell / columns.Count]).KeepCells(columns.Name, [cell % columns.Count])
            : array.KeepCells(axes[0].Name, [cell]);
        return array with { Picked = [.. array.Picked, .. axes.Select(axis => axis.Name)] };
    }

    /// <summary>The mean over space by area, skipping missing cells.</summary>
    public static LabelledArray AreaMean(this LabelledArray array)
    {
        var weights = new AreaWeights(array.Places);
        var count = array.Places.CellCount();
        return array.Places is Nowhere ? array : array with { Places = new Nowhere(), Read = Means };

        void Means(ReadOnlySpan<long> rows, CellSet cells, Span<double> into)
        {
            int most = Math.Clamp((4 << 20) / count, 1, rows.Length);
            double[] maps = GC.AllocateUninitializedArray<double>(most * count);
            for (int row = 0; row < rows.Length; row++)
            {
                if (row % most == 0 && Math.Min(most, rows.Length - row) is var batch)
                {
                    array.Read(rows.Slice(row, batch), CellSet.Range(0, count), maps.AsSpan(0, batch * count));
                }
                into[row] = Mean(maps.AsSpan(row % most * count, count));
            }
        }

        double Mean(ReadOnlySpan<double> map)
        {
            if (array.Circular is not { } turn)
            {
                return weights.Mean(map);
            }

            var directions = new Directions(turn);
            double sine = weights.Mean(Array.ConvertAll(map.ToArray(), directions.Sine));
            double cosine = weights.Mean(Array.ConvertAll(map.ToArray(), directions.Cosine));
            return directions.Of(sine, cosine);
        }
    }

    /// <summary>The same values with these dimensions first, where it has them.</summary>
    public static LabelledArray WithFirst(this LabelledArray array, params string[] names)
    {
        Axis[] order =
        [
            .. array.Axes.OrderBy(axis => Array.IndexOf(names, axis.Name) is >= 0 and int place ? place : names.Length),
        ];
        return array.Remapped(order, [.. order.Select(axis => Enumerable.Range(0, axis.Count).ToArray())]);
    }

    private static List<int> Find(Axis axis, string label)
    {
        var all = Enumerable.Range(0, axis.Count);
        var found = all.Where(i => axis.Labels[i] == label).ToList();
        if (found.Count == 0 && axis.Kind == LabelKind.Text)
        {
            found = [.. all.Where(i => UnicodeForm.Same(axis.Labels[i], label))];
        }

        if (found.Count == 0 && label is "first" or "last")
        {
            return [label == "first" ? 0 : axis.Count - 1];
        }
        double? Value(string text) =>
            axis.Kind == LabelKind.Date
                ? Stamp.TryParse(text, out var stamp)
                    ? stamp.Key
                    : null
                : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                    ? number
                    : null;
        if (found.Count == 0 && axis.Kind != LabelKind.Text && label.Split("..") is { Length: <= 2 } ends)
        {
            double slack = axis.Name is "lat" or "lon" ? Places.Tolerance : 1e-9;
            double? low = ends[0].Length == 0 ? double.MinValue : Value(ends[0]);
            double? high = ends[^1].Length == 0 ? double.MaxValue : Value(ends[^1]);

            // A year or a month means all of it, and so does a day that ends a range.
            if (
                axis.Kind == LabelKind.Date
                && Stamp.TryParse(ends[^1], out var last)
                && ends[^1].Count(c => c == '-') is var dashes
                && !ends[^1].Contains(':', StringComparison.Ordinal)
                && (dashes < 2 || ends.Length == 2)
            )
            {
                high =
                    last.Plus(
                        1,
                        dashes switch
                        {
                            0 => TimeUnit.Years,
                            1 => TimeUnit.Months,
                            _ => TimeUnit.Days,
                        }
                    ).Key - 1;
            }
            found =
            [
                .. all.Where(i =>
                    label.Length > 0 && Value(axis.Labels[i]) is { } own && own >= low - slack && own <= high + slack
                ),
            ];
        }
        return found.Count > 0
            ? found
            : throw Refuse.Unusable(
                $"There is no {axis.Name} {Words.Quote(label)}. Select from: {Words.List(axis.Labels, 40)}."
            );
    }

    private static LabelledArray Keep(this LabelledArray array, Axis axis, int[] kept) =>
        array.Remapped(
            [
                .. array.Axes.Select(own =>
                    own.Name == axis.Name ? own with { Labels = [.. kept.Select(i => own.Labels[i])] } : own
                ),
            ],
            [.. array.Axes.Select(own => own.Name == axis.Name ? kept : [.. Enumerable.Range(0, own.Count)])]
        );

    /// <param name="sources">For each new axis, the place of each of its labels on the old axis of that name.</param>
    private static LabelledArray Remapped(this LabelledArray array, Axis[] axes, int[][] sources)
    {
        long[] strides =
        [
            .. axes.Select(axis =>
                array
                    .Axes.SkipWhile(old => old.Name != axis.Name)
                    .Skip(1)
                    .Aggregate(1L, (stride, later) => stride * later.Count)
            ),
        ];
        return array with
        {
            Axes = axes,
            Read = (rows, cells, into) => array.Read([.. rows.ToArray().Select(Old)], cells, into),
        };

        long Old(long row)
        {
            long old = 0;
            for (int d = axes.Length - 1; d >= 0; row /= axes[d--].Count)
            {
                old += sources[d][row % axes[d].Count] * strides[d];
            }
            return old;
        }
    }

    private static LabelledArray KeepCells(this LabelledArray array, string dimension, int[] kept)
    {
        var axes = array.SpaceAxes;
        int[] Along(Axis axis) => axis.Name == dimension ? kept : [.. Enumerable.Range(0, axis.Count)];
        var rows = axes.Count == 2 ? Along(axes[0]) : [0];
        var columns = Along(axes[^1]);
        int[] cells = [.. from row in rows from column in columns select row * axes[^1].Count + column];
        static T[]? Pick<T>(IReadOnlyList<T>? values, int[] places) =>
            values is null ? null : [.. places.Select(place => values[place])];
        return array with
        {
            Places = array.Places switch
            {
                Grid grid => new Grid(Pick(grid.Lat, rows)!, Pick(grid.Lon, columns)!),
                CurvilinearGrid grid => new CurvilinearGrid(
                    rows.Length,
                    columns.Length,
                    Pick(grid.Lat, cells)!,
                    Pick(grid.Lon, cells)!,
                    [.. cells.Select(grid.Area)]
                ),
                ReducedGrid grid => grid.Subset(cells),
                Stations stations => new Stations(
                    Pick(stations.Names, cells)!,
                    Pick(stations.Lat, cells),
                    Pick(stations.Lon, cells)
                ),
                var other => other,
            },
            Read = (wanted, own, into) => array.Read(wanted, CellSet.Of(own.Cells.Select(cell => cells[cell])), into),
        };
    }
}

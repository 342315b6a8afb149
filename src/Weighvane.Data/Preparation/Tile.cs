using System.Numerics.Tensors;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation.Temporal;
using Weighvane.Data.Time;

namespace Weighvane.Data.Preparation;

/// <summary>Consecutive target cells, with their prepared values read on demand. Each call reads afresh, and its cube is the caller's to change.</summary>
/// <remarks>Cubes are <see cref="Width"/> cells wide. Without a halo that is <see cref="Count"/>; with one, the tile's own cells begin at <see cref="Offset"/>.</remarks>
public sealed class Tile
{
    private readonly Study study;
    private readonly CellSet cells;
    private readonly Dictionary<Source, SourceReader> readers = [];

    /// <param name="halo">Whether cubes also hold the cells that touch the tile's own.</param>
    public Tile(Study study, int first, int count, bool halo = false, CancellationToken cancellation = default)
    {
        (this.study, First, Count, Cancellation) = (study, first, count, cancellation);
        cells = halo
            ? CellSet.Of(Enumerable.Range(first, count).SelectMany(study.Places.Neighbours))
            : CellSet.Range(first, count);
        Offset = cells.IndexOf(first);
    }

    /// <summary>The number of its first cell among the study's places.</summary>
    public int First { get; }

    public int Count { get; }

    public int Width => cells.Count;

    public int Offset { get; }

    /// <summary>To be checked every few tens of milliseconds.</summary>
    public CancellationToken Cancellation { get; }

    /// <summary>The area of each of its own cells.</summary>
    public double[] Areas() => [.. Enumerable.Range(First, Count).Select(study.Places.Area)];

    /// <summary>The places in a cube of an own cell (0 to <see cref="Count"/>) and of those that touch it, in an order that tiling does not change. It needs the halo.</summary>
    public int[] Neighbours(int cell) => [.. study.Places.Neighbours(First + cell).Select(cells.IndexOf)];

    /// <summary>A model's values for every start at one lead.</summary>
    public Cube Forecast(Model model, int lead)
    {
        var timeline = study.Timeline;
        Term[]?[] recipes =
        [
            .. from start in Enumerable.Range(0, timeline.Count)
            let slots = timeline.Schedule.Slots(start, lead)
            from lag in Enumerable.Range(0, model.Lagged)
            select model.Source.Pairing.Terms(slots, lag, model.OwnStarts),
        ];
        return new Cube(
            timeline.Count,
            model.Samples.Count,
            Width,
            Reader(model.Source).Read(recipes, model.Index, model.StoredSamples)
        );
    }

    /// <summary>The observation for every start at one lead; missing where the start does not verify.</summary>
    public Cube Observed(int lead) =>
        Observed(
            Enumerable
                .Range(0, study.Timeline.Count)
                .Select(start =>
                    study.Timeline.Verifies(start, lead) ? study.Timeline.Schedule.Slots(start, lead) : null
                )
        );

    /// <summary>What was observed over any periods, such as those of earlier years, on the scale of this lead's observations; missing unless all of a period is there.</summary>
    public Cube Observed(IReadOnlyList<Period> periods, int lead)
    {
        var cube = Observed(periods.Select(period => new[] { new Slot(null, default, period) }));

        // A window is the mean of its leads' amounts, not their sum.
        if (study.Observations!.Pairing.Sums && study.Timeline.Schedule.Slots(0, lead).Length is > 1 and int parts)
        {
            TensorPrimitives.Divide(cube.Values, parts, cube.Values);
        }
        return cube;
    }

    private Cube Observed(IEnumerable<Slot[]?> wanted)
    {
        var source = study.Observations ?? throw new InvalidOperationException("This study has no observations.");
        Term[]?[] recipes = [.. wanted.Select(slots => slots is null ? null : source.Pairing.Terms(slots))];
        return new Cube(recipes.Length, 1, Width, Reader(source).Read(recipes, 0, [0]));
    }

    private SourceReader Reader(Source source)
    {
        Cancellation.ThrowIfCancellationRequested();
        lock (readers)
        {
            return readers.TryGetValue(source, out var reader)
                ? reader
                : readers[source] = new SourceReader(source, cells);
        }
    }
}

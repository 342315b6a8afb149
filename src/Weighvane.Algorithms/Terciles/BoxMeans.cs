using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Terciles;

/// <summary>Area means over a box around each of some cells. A box is a few runs of consecutive cells, and boxes that share a run share its mean.</summary>
internal sealed class BoxMeans
{
    private readonly List<int[]> runs = [];
    private readonly int[][] boxes;

    /// <param name="boxes">The runs of each box.</param>
    public BoxMeans(IEnumerable<IEnumerable<(int First, int Count)>> boxes)
    {
        var numbers = new Dictionary<(int First, int Count), int>();
        int NumberOf((int First, int Count) run)
        {
            if (numbers.TryAdd(run, runs.Count))
            {
                runs.Add([.. Enumerable.Range(run.First, run.Count)]);
            }

            return numbers[run];
        }

        this.boxes = [.. boxes.Select(box => box.Select(NumberOf).ToArray())];
        Order = Grouped(this.boxes, runs.Count);
    }

    /// <summary>The boxes, with those that share runs together, so that those stay in the cache. On a grid, that is column by column.</summary>
    public int[] Order { get; }

    /// <param name="weights">For each cell. Those of 0 take no part.</param>
    /// <param name="columns">Of the values that will be averaged.</param>
    public WeightedBoxes Weighted(double[] weights, int columns)
    {
        var ofRuns = new WeightedRows(columns, runs.Sum(run => run.Length));
        var ofBoxes = new WeightedRows(columns, boxes.Sum(box => box.Length));
        double[] runWeights = [.. runs.Select(run => ofRuns.AddMean(run, weights))];
        foreach (int[] box in boxes)
        {
            ofBoxes.AddMean(box, runWeights);
        }

        return new WeightedBoxes(ofRuns, ofBoxes);
    }

    /// <summary>A box joins the group of the last one that had its first run.</summary>
    private static int[] Grouped(int[][] boxes, int runs)
    {
        int?[] ofRuns = new int?[runs];
        int[] groups = new int[boxes.Length];
        foreach (var (index, box) in boxes.Index())
        {
            groups[index] = box is [var first, ..] ? ofRuns[first] ?? index : index;
            foreach (int run in box)
            {
                ofRuns[run] = groups[index];
            }
        }

        return [.. Enumerable.Range(0, boxes.Length).OrderBy(index => groups[index])];
    }
}

/// <summary>The means of the runs, and of the boxes that they make.</summary>
internal sealed class WeightedBoxes(WeightedRows runs, WeightedRows boxes) : IDisposable
{
    private readonly LaneArray runMeans = LaneArray.Rent(runs.Count * runs.Columns);

    /// <param name="values">[cell, column].</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<Vector<float>> values)
    {
        for (int run = 0; run < runs.Count; run++)
        {
            runs.Write(run, values, runMeans.Singles[(run * runs.Columns)..]);
        }
    }

    /// <summary>Writes the mean of each column that was loaded. A box with no weight gets 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(int box, Span<Vector<float>> into) => boxes.Write(box, runMeans.Singles, into);

    public void Dispose() => runMeans.Return();
}

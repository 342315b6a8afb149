using System.Numerics;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Terciles;

/// <summary>Area means over a box around each of some cells. A box is a few runs of consecutive cells, and boxes that share a run share its sum.</summary>
internal sealed class BoxMeans
{
    private readonly List<(int First, int Count)> runs = [];
    private readonly int[][] boxes;

    /// <param name="boxes">The runs of each box.</param>
    public BoxMeans(IEnumerable<IEnumerable<(int First, int Count)>> boxes)
    {
        var numbers = new Dictionary<(int First, int Count), int>();
        int NumberOf((int First, int Count) run)
        {
            if (numbers.TryAdd(run, runs.Count))
            {
                runs.Add(run);
            }

            return numbers[run];
        }

        this.boxes = [.. boxes.Select(box => box.Select(NumberOf).ToArray())];
    }

    public int Count => boxes.Length;

    /// <param name="weights">For each cell. Those of 0 take no part.</param>
    public WeightedBoxes Weighted(double[] weights)
    {
        WeightedRows.Term[] OfRun((int First, int Count) run) =>
            [
                .. Enumerable
                    .Range(run.First, run.Count)
                    .Where(cell => weights[cell] > 0)
                    .Select(cell => new WeightedRows.Term(cell, weights[cell])),
            ];
        var ofRuns = runs.ConvertAll(OfRun);
        var runWeights = ofRuns.ConvertAll(terms => terms.Sum(term => term.Weight));
        WeightedRows.Term[] OfBox(int[] box)
        {
            double share = 1 / box.Sum(run => runWeights[run]);
            return [.. box.Where(run => runWeights[run] > 0).Select(run => new WeightedRows.Term(run, share))];
        }

        return new WeightedBoxes(new WeightedRows([.. ofRuns]), new WeightedRows(Array.ConvertAll(boxes, OfBox)));
    }
}

/// <summary>The sums of the runs, and of the boxes that they make.</summary>
internal sealed record WeightedBoxes(WeightedRows Runs, WeightedRows Boxes)
{
    /// <summary>Writes [box, column]. A box with no weight gets 0.</summary>
    /// <param name="values">[cell, column].</param>
    public void Apply(ReadOnlySpan<Vector<double>> values, int columns, Span<Vector<double>> into)
    {
        var runSums = LaneArray.Rent(Runs.Count * columns);
        Runs.Write(values, columns, runSums.Span);
        Boxes.Write(runSums.Span, columns, into);
        runSums.Return();
    }
}

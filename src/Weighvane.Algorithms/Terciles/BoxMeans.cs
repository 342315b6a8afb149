using System.Numerics;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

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

    public int RunCount => runs.Count;

    /// <summary>Writes [box, column]. A box with no weight gets 0.</summary>
    /// <param name="values">[cell, column].</param>
    /// <param name="weights">For each cell. Those of 0 are not read.</param>
    /// <param name="runSums">Room for [run, column].</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(
        ReadOnlySpan<Vector<double>> values,
        int columns,
        double[] weights,
        Span<Vector<double>> runSums,
        Span<Vector<double>> into
    )
    {
        double[] runWeights = new double[runs.Count];
        for (int run = 0; run < runs.Count; run++)
        {
            var sum = runSums.Slice(run * columns, columns);
            var (first, count) = runs[run];
            sum.Clear();
            for (int cell = first; cell < first + count; cell++)
            {
                if (weights[cell] > 0)
                {
                    Add(values[(cell * columns)..], weights[cell], sum);
                    runWeights[run] += weights[cell];
                }
            }
        }

        for (int box = 0; box < boxes.Length; box++)
        {
            var mean = into.Slice(box * columns, columns);
            double total = 0;
            foreach (int run in boxes[box])
            {
                total += runWeights[run];
            }

            mean.Clear();
            foreach (int run in boxes[box])
            {
                if (runWeights[run] > 0)
                {
                    Add(runSums[(run * columns)..], 1 / total, mean);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(ReadOnlySpan<Vector<double>> values, double weight, Span<Vector<double>> sum)
    {
        var factor = Vector.Create(weight);
        values = values[..sum.Length];
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] = Fma(factor, values[i], sum[i]);
        }
    }
}

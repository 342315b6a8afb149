using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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
        var terms = new List<Term>();
        double[] runWeights = new double[runs.Count];
        for (int run = 0; run < runs.Count; run++)
        {
            var (first, count) = runs[run];
            terms.Clear();
            for (int cell = first; cell < first + count; cell++)
            {
                if (weights[cell] > 0)
                {
                    terms.Add(new Term(cell * columns, weights[cell]));
                    runWeights[run] += weights[cell];
                }
            }

            Sum(values, CollectionsMarshal.AsSpan(terms), runSums.Slice(run * columns, columns));
        }

        for (int box = 0; box < boxes.Length; box++)
        {
            double total = 0;
            foreach (int run in boxes[box])
            {
                total += runWeights[run];
            }

            double share = 1 / total;
            terms.Clear();
            foreach (int run in boxes[box])
            {
                if (runWeights[run] > 0)
                {
                    terms.Add(new Term(run * columns, share));
                }
            }

            Sum(runSums, CollectionsMarshal.AsSpan(terms), into.Slice(box * columns, columns));
        }
    }

    /// <summary>Writes a weighted sum of rows, eight columns at a time, whose sums stay in registers. The last eight may overlap those before.</summary>
    [MethodImpl(OwnCode)]
    private static void Sum(ReadOnlySpan<Vector<double>> values, ReadOnlySpan<Term> terms, Span<Vector<double>> into)
    {
        const int Block = 8;
        if (into.Length < Block)
        {
            SumFew(values, terms, into);
            return;
        }

        for (int next = 0; next < into.Length; next += Block)
        {
            int column = Math.Min(next, into.Length - Block);
            var zero = Vector<double>.Zero;
            var (s0, s1, s2, s3) = (zero, zero, zero, zero);
            var (s4, s5, s6, s7) = (zero, zero, zero, zero);
            foreach (ref readonly var term in terms)
            {
                var row = values.Slice(term.Offset + column, Block);
                var weight = Vector.Create(term.Weight);
                s0 = Fma(weight, row[0], s0);
                s1 = Fma(weight, row[1], s1);
                s2 = Fma(weight, row[2], s2);
                s3 = Fma(weight, row[3], s3);
                s4 = Fma(weight, row[4], s4);
                s5 = Fma(weight, row[5], s5);
                s6 = Fma(weight, row[6], s6);
                s7 = Fma(weight, row[7], s7);
            }

            var sums = into.Slice(column, Block);
            (sums[0], sums[1], sums[2], sums[3]) = (s0, s1, s2, s3);
            (sums[4], sums[5], sums[6], sums[7]) = (s4, s5, s6, s7);
        }
    }

    private static void SumFew(ReadOnlySpan<Vector<double>> values, ReadOnlySpan<Term> terms, Span<Vector<double>> into)
    {
        into.Clear();
        foreach (var term in terms)
        {
            for (int column = 0; column < into.Length; column++)
            {
                into[column] = Fma(Vector.Create(term.Weight), values[term.Offset + column], into[column]);
            }
        }
    }

    /// <summary>A row of a sum: where it begins, and its weight.</summary>
    private readonly record struct Term(int Offset, double Weight);
}

using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Terciles;

/// <summary>Goes through a tile's blocks in one fold, and pools their cells' sums.</summary>
/// <remarks>A block is classified when it is first needed, and its memory goes to another after its last use. So a sweep stays within the cache.</remarks>
internal sealed class FoldSweep
{
    private readonly IReadOnlyList<CellBlock> blocks;
    private readonly int[][] pools;
    private readonly int models;
    private readonly int slots;
    private readonly LaneArray pooled;

    /// <summary>By block of targets, the blocks that no later one needs.</summary>
    private readonly int[][] doneAfter;

    private readonly FoldAnomalies?[] loaded;
    private readonly Stack<FoldAnomalies> spare = [];

    /// <param name="pools">For each target, the cells that it pools. Both are counted along the blocks' lanes, where the targets come first.</param>
    /// <param name="slots">The most that any fold has.</param>
    public FoldSweep(IReadOnlyList<CellBlock> blocks, int[][] pools, int models, int slots)
    {
        this.blocks = blocks;
        this.pools = pools;
        this.models = models;
        this.slots = slots;
        pooled = new LaneArray(FoldAnomalies.SumVectors(models));
        loaded = new FoldAnomalies?[blocks.Count];

        int[] lastUse = new int[blocks.Count];
        foreach (var (target, pool) in pools.Index())
        {
            foreach (int cell in pool.Append(target))
            {
                lastUse[cell / Width] = target / Width;
            }
        }

        var byLastUse = Enumerable.Range(0, blocks.Count).ToLookup(block => lastUse[block]);
        doneAfter = [.. Enumerable.Range(0, blocks.Count).Select(block => byLastUse[block].ToArray())];
    }

    private static int Width => Vector<double>.Count;

    public FoldAnomalies Anomalies(int block, Fold fold)
    {
        if (loaded[block] is not { } anomalies)
        {
            anomalies = spare.Count > 0 ? spare.Pop() : new FoldAnomalies(models, slots);
            anomalies.Load(blocks[block], fold);
            loaded[block] = anomalies;
        }

        return anomalies;
    }

    /// <summary>A target's sums and its neighbours', [category, entry, part]. They last until the next call.</summary>
    public ReadOnlySpan<double> Pooled(int target, Fold fold)
    {
        ReadOnlySpan<Vector<double>> SumsOf(int cell) => Anomalies(cell / Width, fold).Sums(cell % Width);
        var total = pooled.Span;
        total.Clear();
        ReadOnlySpan<int> left = pools[target];
        for (; left.Length >= 3; left = left[3..])
        {
            Add(SumsOf(left[0]), SumsOf(left[1]), SumsOf(left[2]), total);
        }

        var flat = MemoryMarshal.Cast<Vector<double>, double>(total);
        foreach (int cell in left)
        {
            TensorPrimitives.Add(flat, MemoryMarshal.Cast<Vector<double>, double>(SumsOf(cell)), flat);
        }

        return flat;
    }

    /// <summary>Ends a block of targets. Every one must be ended, in order, before the next fold begins.</summary>
    public void Leave(int block)
    {
        foreach (int done in doneAfter[block])
        {
            spare.Push(loaded[done]!);
            loaded[done] = null;
        }
    }

    /// <summary>One pass over the total for three cells, which mostly are a row of the neighbourhood.</summary>
    [MethodImpl(Lanes.OwnCode)]
    private static void Add(
        ReadOnlySpan<Vector<double>> first,
        ReadOnlySpan<Vector<double>> second,
        ReadOnlySpan<Vector<double>> third,
        Span<Vector<double>> total
    )
    {
        first = first[..total.Length];
        second = second[..total.Length];
        third = third[..total.Length];
        for (int i = 0; i < total.Length; i++)
        {
            total[i] = total[i] + first[i] + second[i] + third[i];
        }
    }
}

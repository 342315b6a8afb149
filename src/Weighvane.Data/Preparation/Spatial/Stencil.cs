using Weighvane.Data.Arrays;

namespace Weighvane.Data.Preparation.Spatial;

/// <summary>How much of a stencil must have data for its mean to count.</summary>
internal enum Needs
{
    EveryCell,

    /// <summary>Half of the weight, where the weights are shares of the target cell.</summary>
    Half,
    FirstCell,
    AnyCell,
}

/// <summary>A step in space: each target cell is a weighted mean of source cells. Weights are worked out only for the cells that a tile asks for.</summary>
internal sealed record Stencil(Func<int, IEnumerable<(int Cell, double Weight)>> Weights, Needs Needs)
{
    /// <summary>Each target is one source cell, or missing where that is −1.</summary>
    public static Stencil Picking(Func<int, int> source) =>
        new(target => source(target) is >= 0 and var cell ? [(cell, 1)] : [], Needs.EveryCell);

    /// <summary>Binds a chain of steps to the cells wanted from its last. Each step gives the cells that the next one needs.</summary>
    public static List<BoundStencil> Bind(IEnumerable<Stencil> steps, CellSet targets)
    {
        var bound = new List<BoundStencil>();
        foreach (var step in steps.Reverse())
        {
            bound.Insert(0, new BoundStencil(step, targets));
            targets = bound[0].Sources;
        }

        return bound;
    }
}

/// <summary>A stencil's weights for some target cells, with the source cells that they need.</summary>
internal sealed class BoundStencil
{
    private readonly Needs needs;
    private readonly int[] firstTerm;
    private readonly int[] sources;
    private readonly double[] weights;

    public BoundStencil(Stencil stencil, CellSet targets)
    {
        var terms = new List<(int Cell, double Weight)>();
        var ends = new List<int> { 0 };
        foreach (int target in targets.Cells)
        {
            terms.AddRange(stencil.Weights(target).Where(term => term.Weight > 0));
            ends.Add(terms.Count);
        }
        Sources = CellSet.Of(terms.Select(term => term.Cell));
        needs = stencil.Needs;
        firstTerm = [.. ends];
        sources = [.. terms.Select(term => Sources.IndexOf(term.Cell))];
        weights = [.. terms.Select(term => term.Weight)];
    }

    public CellSet Sources { get; }

    public int Targets => firstTerm.Length - 1;

    /// <summary>The positions in <see cref="Sources"/> of one target's cells.</summary>
    public ReadOnlySpan<int> SourcesOf(int target) => sources.AsSpan(firstTerm[target]..firstTerm[target + 1]);

    /// <summary>Maps [row, source] to [row, target].</summary>
    public double[] Apply(ReadOnlySpan<double> values, int rows)
    {
        double[] result = GC.AllocateUninitializedArray<double>(rows * Targets);
        for (int row = 0; row < rows; row++)
        {
            var source = values.Slice(row * Sources.Count, Sources.Count);
            for (int target = 0; target < Targets; target++)
            {
                result[row * Targets + target] = Mean(source, firstTerm[target], firstTerm[target + 1]);
            }
        }
        return result;
    }

    private double Mean(ReadOnlySpan<double> source, int first, int end)
    {
        // Summing departures from the first value present keeps a constant field exactly constant.
        double pivot = double.NaN;
        double sum = 0;
        double total = 0;
        for (int term = first; term < end; term++)
        {
            double value = source[sources[term]];
            if (!double.IsNaN(value))
            {
                pivot = total == 0 ? value : pivot;
                sum += weights[term] * (value - pivot);
                total += weights[term];
            }
            else if (needs == Needs.EveryCell || (needs == Needs.FirstCell && term == first))
            {
                return double.NaN;
            }
        }
        return needs == Needs.Half && total < 0.5 - 1e-9 ? double.NaN : pivot + sum / total;
    }
}

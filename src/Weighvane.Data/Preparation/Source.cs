using System.Numerics.Tensors;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation.Spatial;
using Weighvane.Data.Preparation.Temporal;
using Weighvane.Data.Units;

namespace Weighvane.Data.Preparation;

/// <summary>A dataset with all that it takes to bring it onto a job's units, places and periods.</summary>
internal sealed record Source(
    Dataset Dataset,
    Pairing Pairing,
    IReadOnlyList<Stencil> Steps,
    Conversion? Conversion,
    Demand? Demand
);

/// <summary>Reads a <see cref="Source"/> for the cells of one tile.</summary>
internal sealed class SourceReader
{
    /// <summary>The most stored values held at once, however many it takes to make a tile's.</summary>
    private const int BatchValues = 4 << 20;

    private readonly Source source;
    private readonly CellSet cells;
    private readonly CellSet stored;
    private readonly List<BoundStencil> steps = [];

    public SourceReader(Source source, CellSet cells)
    {
        (this.source, this.cells, stored) = (source, cells, cells);
        foreach (var stencil in source.Steps.Reverse())
        {
            steps.Insert(0, stencil.For(stored));
            stored = steps[0].Sources;
        }
    }

    /// <summary>Values [recipe, sample, cell]: each the weighted sum of its recipe's terms, and missing unless all of them are there.</summary>
    public double[] Read(IReadOnlyList<Term[]?> recipes, int model, IReadOnlyList<int> samples)
    {
        long size = (long)recipes.Count * samples.Count * cells.Count;
        if (size > Array.MaxLength / 8)
        {
            throw Refuse.TooLarge(
                $"One tile of {Words.Quote(source.Dataset.Name)} would hold {size:N0} values. Narrow the job with prepare.from, to or leads."
            );
        }
        if (steps.Count == 0 && recipes.All(recipe => recipe is null or [{ Weight: 1 }]))
        {
            return Load([
                .. from recipe in recipes
                from sample in samples
                select recipe is null ? Field.Missing : new Field(model, recipe[0].Time, recipe[0].Lead, sample),
            ]);
        }

        double[] result = new double[size];
        int block = samples.Count * cells.Count;
        foreach (int recipe in Enumerable.Range(0, recipes.Count).Where(recipe => recipes[recipe] is null))
        {
            result.AsSpan(recipe * block, block).Fill(double.NaN);
        }

        // A stored map is read once however many recipes use it, and each recipe adds its terms in the same order whatever the batch size.
        var uses = recipes
            .SelectMany((terms, recipe) => (terms ?? []).Select(term => (Term: term, Recipe: recipe)))
            .GroupBy(use => (use.Term.Lead, use.Term.Time))
            .OrderBy(group => group.Key);
        var maps =
            from used in uses
            from sample in Enumerable.Range(0, samples.Count)
            select (Uses: used, Sample: sample);
        int widest = steps.Select(step => step.Sources.Count).Append(cells.Count).Max();
        foreach (var batch in maps.Chunk(Math.Clamp(BatchValues / widest, 1, 1 << 18)))
        {
            double[] values = Load([
                .. batch.Select(map => new Field(model, map.Uses.Key.Time, map.Uses.Key.Lead, samples[map.Sample])),
            ]);
            for (int row = 0; row < batch.Length; row++)
            {
                foreach (var (term, recipe) in batch[row].Uses)
                {
                    var sum = result.AsSpan(recipe * block + batch[row].Sample * cells.Count, cells.Count);
                    TensorPrimitives.MultiplyAdd(values.AsSpan(row * cells.Count, cells.Count), term.Weight, sum, sum);
                }
            }
        }
        return result;
    }

    private double[] Load(Field[] fields)
    {
        double[] values = GC.AllocateUninitializedArray<double>(fields.Length * stored.Count);
        if (stored.Count > 0)
        {
            source.Dataset.Read(fields, stored, values);
        }
        for (int row = 0; source.Conversion is not null && row < fields.Length; row++)
        {
            source.Conversion.Apply(
                values.AsSpan(row * stored.Count, stored.Count),
                fields[row].IsMissing ? null : source.Pairing.PeriodOf(fields[row].Time, fields[row].Lead)
            );
        }
        values = steps.Aggregate(values, (current, step) => step.Apply(current, fields.Length));
        source.Demand?.Apply(values, cells);
        return values;
    }
}

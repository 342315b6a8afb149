using System.Numerics.Tensors;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation.Spatial;
using Weighvane.Data.Preparation.Temporal;

namespace Weighvane.Data.Preparation;

/// <summary>Reads a <see cref="Source"/> for the cells of one tile.</summary>
internal sealed class SourceReader
{
    /// <summary>The most stored values held at once, however many it takes to make a tile's.</summary>
    public const int BatchValues = 4 << 20;

    private const int MaxBatchMaps = 1 << 18;

    private readonly Source source;
    private readonly CellSet cells;
    private readonly CellSet stored;
    private readonly List<BoundStencil> steps;

    /// <param name="isAveraged">Which cells of the target grid count in a mean over space; null for all.</param>
    public SourceReader(Source source, CellSet cells, Func<int, bool>? isAveraged = null)
    {
        this.source = source;
        this.cells = cells;
        steps = Stencil.Bind(source.Steps.Masked(isAveraged), cells);
        stored = steps.Count > 0 ? steps[0].Sources : cells;
    }

    /// <summary>Values [recipe, sample, cell]: each the weighted sum of its recipe's terms, and missing unless all of them are there.</summary>
    public double[] Read(IReadOnlyList<Term[]?> recipes, int model, IReadOnlyList<int> samples)
    {
        long size = (long)recipes.Count * samples.Count * cells.Count;
        if (size > Array.MaxLength / sizeof(double))
        {
            throw Refuse.TooLarge(
                $"One tile of {source.Name} would hold {size:N0} values. Narrow the job with prepare.from, to or leads."
            );
        }

        bool isStoredAsWanted = steps.Count == 0 && recipes.All(recipe => recipe is null or [{ Weight: 1 }]);
        if (!isStoredAsWanted)
        {
            return Combine(recipes, model, samples);
        }

        var fields =
            from recipe in recipes
            from sample in samples
            select recipe is null ? Field.Missing : new Field(model, recipe[0].Time, recipe[0].Lead, sample);
        return Load([.. fields]);
    }

    /// <summary>A stored map is read once however many recipes use it. Each recipe adds its terms in one order, whatever the batches.</summary>
    private double[] Combine(IReadOnlyList<Term[]?> recipes, int model, IReadOnlyList<int> samples)
    {
        int block = samples.Count * cells.Count;
        double[] result = new double[recipes.Count * block];
        var uses = new List<(Term Term, int Recipe)>();
        foreach (var (recipe, terms) in recipes.Index())
        {
            if (terms is null)
            {
                result.AsSpan(recipe * block, block).Fill(double.NaN);
                continue;
            }

            uses.AddRange(terms.Select(term => (term, recipe)));
        }

        var maps =
            from used in uses.GroupBy(use => (use.Term.Lead, use.Term.Time)).OrderBy(used => used.Key)
            from sample in Enumerable.Range(0, samples.Count)
            select (Field: new Field(model, used.Key.Time, used.Key.Lead, samples[sample]), Uses: used, Sample: sample);
        int widest = steps.Select(step => step.Sources.Count).Append(cells.Count).Max();
        foreach (var batch in maps.Chunk(Math.Clamp(BatchValues / widest, 1, MaxBatchMaps)))
        {
            double[] values = Load(Array.ConvertAll(batch, map => map.Field));
            for (int row = 0; row < batch.Length; row++)
            {
                var map = values.AsSpan(row * cells.Count, cells.Count);
                foreach (var (term, recipe) in batch[row].Uses)
                {
                    var sum = result.AsSpan(recipe * block + batch[row].Sample * cells.Count, cells.Count);
                    TensorPrimitives.MultiplyAdd(map, term.Weight, sum, sum);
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

        if (source.Conversion is { } conversion)
        {
            foreach (var (row, field) in fields.Index())
            {
                Time.Period? period = field.IsMissing ? null : source.Pairing.PeriodOf(field.Time, field.Lead);
                conversion.Apply(values.AsSpan(row * stored.Count, stored.Count), period);
            }
        }

        foreach (var step in steps)
        {
            values = step.Apply(values, fields.Length);
        }

        source.DegreeDays?.Apply(values, cells);
        return values;
    }
}

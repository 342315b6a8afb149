using System.Numerics.Tensors;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation.Spatial;
using Weighvane.Data.Preparation.Temporal;
using Weighvane.Data.Quantities;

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

    private delegate void Accumulate(ReadOnlySpan<double> map, double weight, Span<double> into);

    /// <inheritdoc cref="Tile.Loans"/>
    public SpareArrays.Loans? Loans { get; init; }

    /// <summary>Values [recipe, sample, cell]: each made of its recipe's terms, and missing unless all of them are there.</summary>
    public double[] Read(IReadOnlyList<Term[]?> recipes, int model, IReadOnlyList<int> samples)
    {
        long size = (long)recipes.Count * samples.Count * cells.Count;
        if (size > Array.MaxLength / sizeof(double))
        {
            throw Refuse.TooLarge(
                $"One tile of {source.Name} would hold {size:N0} values. Narrow the job with prepare.from, to or leads."
            );
        }

        var wanted = new Request([.. recipes], model, samples);
        if (steps.Count == 0 && recipes.All(recipe => recipe is null or [{ Weight: 1 }]))
        {
            var fields =
                from recipe in recipes
                from sample in samples
                select recipe is null ? Field.Missing : new Field(model, recipe[0].Time, recipe[0].Lead, sample);
            return Load([.. fields], null, Loans?.Borrow((int)size));
        }

        if (source.Directions is { } directions)
        {
            double[] sines = Sums(wanted, directions.Sine);
            double[] cosines = Sums(wanted, directions.Cosine);
            return [.. sines.Zip(cosines, directions.Of)];
        }

        return source.Pairing.TakesExtremes ? MeansOfExtremes(wanted) : Sums(wanted, null);
    }

    private double[] Sums(Request wanted, Func<double, double>? component) =>
        Combine(wanted, component, 0, (map, weight, sum) => TensorPrimitives.MultiplyAdd(map, weight, sum, sum));

    /// <summary>A window is the mean of its slots' extremes.</summary>
    private double[] MeansOfExtremes(Request wanted)
    {
        int block = wanted.Samples.Count * cells.Count;
        double[] means = new double[wanted.Recipes.Length * block];
        int slots = wanted.Recipes.Max(recipe => recipe?[^1].Slot + 1) ?? 1;
        for (int slot = 0; slot < slots; slot++)
        {
            Term[]?[] own = [.. wanted.Recipes.Select(recipe => recipe?.Where(term => term.Slot == slot).ToArray())];
            double[] extremes = Extremes(wanted with { Recipes = own });
            foreach (var (recipe, terms) in own.Index().Where(recipe => recipe.Item is not []))
            {
                var mean = means.AsSpan(recipe * block, block);
                TensorPrimitives.MultiplyAdd(extremes.AsSpan(recipe * block, block), terms?[0].Weight ?? 1, mean, mean);
            }
        }

        return means;
    }

    private double[] Extremes(Request wanted) =>
        source.Pairing.Aggregate == Aggregate.Max
            ? Combine(wanted, null, double.NegativeInfinity, (map, _, most) => TensorPrimitives.Max(map, most, most))
            : Combine(wanted, null, double.PositiveInfinity, (map, _, least) =>
                TensorPrimitives.Min(map, least, least)
            );

    /// <summary>A stored map is read once however many recipes use it. Each recipe takes its terms in one order, whatever the batches.</summary>
    private double[] Combine(Request wanted, Func<double, double>? component, double initial, Accumulate accumulate)
    {
        var (recipes, model, samples) = wanted;
        int block = samples.Count * cells.Count;
        double[] result = GC.AllocateUninitializedArray<double>(recipes.Length * block);
        var uses = new List<(Term Term, int Recipe)>();
        foreach (var (recipe, terms) in recipes.Index())
        {
            result.AsSpan(recipe * block, block).Fill(terms is null ? double.NaN : initial);
            uses.AddRange(terms?.Select(term => (term, recipe)) ?? []);
        }

        var maps =
            from used in uses.GroupBy(use => (use.Term.Lead, use.Term.Time)).OrderBy(used => used.Key)
            from sample in Enumerable.Range(0, samples.Count)
            select (Field: new Field(model, used.Key.Time, used.Key.Lead, samples[sample]), Uses: used, Sample: sample);
        int widest = steps.Select(step => step.Sources.Count).Append(cells.Count).Max();
        foreach (var batch in maps.Chunk(Math.Clamp(BatchValues / widest, 1, MaxBatchMaps)))
        {
            double[] values = Load(Array.ConvertAll(batch, map => map.Field), component);
            for (int row = 0; row < batch.Length; row++)
            {
                var map = values.AsSpan(row * cells.Count, cells.Count);
                foreach (var (term, recipe) in batch[row].Uses)
                {
                    accumulate(
                        map,
                        term.Weight,
                        result.AsSpan(recipe * block + batch[row].Sample * cells.Count, cells.Count)
                    );
                }
            }
        }

        return result;
    }

    /// <param name="component">What to take of each value before it is averaged; null for the value itself.</param>
    /// <param name="room">For the stored values; null for a new array.</param>
    private double[] Load(Field[] fields, Func<double, double>? component, double[]? room = null)
    {
        double[] values = room ?? GC.AllocateUninitializedArray<double>(fields.Length * stored.Count);
        if (stored.Count > 0 && source.IsCumulative)
        {
            Increments.Read(source.Dataset, fields, stored, values);
        }
        else if (stored.Count > 0)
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

        if (component is not null)
        {
            values = Array.ConvertAll(values, component.Invoke);
        }

        foreach (var step in steps)
        {
            values = step.Apply(values, fields.Length);
        }

        source.DegreeDays?.Apply(values, cells);
        return values;
    }

    private sealed record Request(Term[]?[] Recipes, int Model, IReadOnlyList<int> Samples);
}

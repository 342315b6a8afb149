using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Sequential;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Sequential;

/// <summary>Some cells of a tile, ready to learn from.</summary>
/// <param name="Climatologies">For each cell and start, the learning period's observed mean in the calendar month.</param>
internal sealed record CellBatch(int[] Cells, ExpertSeries[] Series, double[][] Climatologies);

/// <summary>Turns one lead of a tile into experts: each model's ensemble mean less its bias, and perhaps the climatology.</summary>
internal sealed class ExpertReader(
    Study study,
    SequentialOptions options,
    Tile tile,
    TileOutput output,
    int lead,
    int learnt
)
{
    /// <summary>Cells in a batch. A cube's rows lie far apart in memory, so each visit to one should take several values; yet the batch should stay in the cache.</summary>
    private const int Together = 16;

    private readonly Cube observed = tile.Observed(lead);
    private readonly Cube[] models = [.. study.Models.Select(model => tile.Forecast(model, lead).Mean())];
    private readonly int[] months =
    [
        .. Enumerable.Range(0, study.Timeline.Count).Select(start => study.Timeline.Valid(start, lead).Start.Month - 1),
    ];
    private readonly int[] oneGroup = new int[study.Timeline.Count];
    private readonly int experts = study.Models.Count + (options.ClimatologyExpert ? 1 : 0);
    private readonly double[] errors = new double[learnt],
        bias = new double[study.Timeline.Count];

    /// <summary>The cells that are not masked. Each batch overwrites the one before.</summary>
    public IEnumerable<CellBatch> Batches()
    {
        int[] unmasked = Learning.Unmasked(study.Timeline, lead, observed, models, output);
        double[][] Buffers(int perStart) =>
            [.. unmasked.Take(Together).Select(_ => new double[observed.Starts * perStart])];
        double[][] xs = Buffers(experts),
            ys = Buffers(1),
            climatologies = Buffers(1);
        foreach (int[] cells in unmasked.Chunk(Together))
        {
            Read([observed], cells, ys, 1);
            Read(models, cells, xs, experts);
            for (int place = 0; place < cells.Length; place++)
            {
                Prepare(xs[place], ys[place], climatologies[place]);
            }
            yield return new CellBatch(
                cells,
                [.. cells.Select((_, place) => new ExpertSeries(xs[place], ys[place], options.Quantile))],
                climatologies[..cells.Length]
            );
        }
    }

    /// <summary>Fills the first columns of each cell's array, [start, column].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Read(Cube[] cubes, int[] cells, double[][] into, int columns)
    {
        // So many starts at a time that the rows and the part being filled stay in the nearest cache.
        const int Rows = 16;
        for (int first = 0, starts = cubes[0].Starts, width = cubes[0].Cells; first < starts; first += Rows)
        {
            int end = Math.Min(first + Rows, starts);
            for (int column = 0; column < cubes.Length; column++)
            {
                double[] values = cubes[column].Values;
                for (int place = 0; place < cells.Length; place++)
                {
                    double[] own = into[place];
                    for (
                        int from = first * width + cells[place], to = first * columns + column;
                        to < end * columns;
                        from += width, to += columns
                    )
                    {
                        own[to] = values[from];
                    }
                }
            }
        }
    }

    private void Prepare(double[] x, double[] y, double[] climatology)
    {
        LearntMeans(y, months, climatology);
        for (int model = 0; options.BiasCorrection != BiasCorrection.None && model < models.Length; model++)
        {
            CorrectBias(x.AsSpan(model), y);
        }
        if (options.ClimatologyExpert)
        {
            Columns.Scatter(climatology, x, experts, experts - 1);
        }
    }

    /// <param name="x">[start, expert], from the model's first value on.</param>
    private void CorrectBias(Span<double> x, double[] y)
    {
        for (int start = 0; start < learnt; start++)
        {
            errors[start] = x[start * experts] - y[start];
        }
        LearntMeans(errors, options.BiasCorrection == BiasCorrection.Climatology ? months : oneGroup, bias);
        int lost = 0;
        for (int start = 0; start < y.Length; start++)
        {
            lost += double.IsNaN(bias[start]) && !double.IsNaN(x[start * experts]) ? 1 : 0;
            x[start * experts] -= bias[start];
        }
        output.Count(
            "Model forecasts left out because the learning period has no pair to correct their bias with",
            lost
        );
    }

    /// <summary>For each start, the mean of its group's values in the learning period; NaN if there is none.</summary>
    private void LearntMeans(double[] values, int[] groups, double[] into)
    {
        Span<double> sums = stackalloc double[12],
            counts = stackalloc double[12];
        for (int start = 0; start < learnt; start++)
        {
            if (!double.IsNaN(values[start]))
            {
                sums[groups[start]] += values[start];
                counts[groups[start]]++;
            }
        }
        TensorPrimitives.Divide<double>(sums, counts, sums);
        for (int start = 0; start < into.Length; start++)
        {
            into[start] = sums[groups[start]];
        }
    }
}

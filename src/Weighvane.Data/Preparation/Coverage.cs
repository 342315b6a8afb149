using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation.Spatial;
using Weighvane.Data.Preparation.Temporal;

namespace Weighvane.Data.Preparation;

/// <summary>
/// The cells behind one tile's means over space. A cell counts only if it is observed at some time and forecast at some
/// time, so that land-only observations are not set against a forecast's mean over land and sea.
/// </summary>
internal sealed class Coverage
{
    private const int FirstBatch = 16;

    // A cell's signature tells at which times it is observed and by which models it is forecast. Two have a meaning.
    private const long LeftOut = 0;
    private const long Mixed = -1;

    private readonly List<BoundStencil> averages;
    private readonly CellSet grid;
    private readonly long[] signatures;
    private readonly CancellationToken cancellation;

    public Coverage(Study study, CellSet targets, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        averages = Stencil.Bind(study.Observations!.Steps.Averages, targets);
        grid = averages[0].Sources;
        signatures = new long[grid.Count];
        if (grid.Count > 0)
        {
            SignObservations(study);
            SignForecasts(study);
        }
    }

    public bool LeavesOutAny => signatures.Contains(LeftOut);

    public bool IsAveraged(int cell)
    {
        int index = grid.IndexOf(cell);
        return index >= 0 && signatures[index] != LeftOut;
    }

    /// <summary>How many of these targets are means of cells that differ in when they are observed, or in who forecasts them.</summary>
    public int CountUneven(int firstTarget, int count)
    {
        long[] merged = signatures;
        foreach (var step in averages)
        {
            long[] sources = merged;
            merged = [.. Enumerable.Range(0, step.Targets).Select(target => Merge(sources, step.SourcesOf(target)))];
        }

        return merged.AsSpan(firstTarget, count).Count(Mixed);
    }

    private static long Merge(long[] signatures, ReadOnlySpan<int> sources)
    {
        long common = LeftOut;
        foreach (int source in sources)
        {
            long own = signatures[source];
            if (own != LeftOut)
            {
                common = common == LeftOut || common == own ? own : Mixed;
            }
        }

        return common;
    }

    /// <summary>Adds a number to a signature, as FNV-1a does. The result is positive.</summary>
    private static long Sign(long signature, int number) =>
        (unchecked((signature ^ (2L * number + 2)) * 0x100000001B3) & long.MaxValue) | 1;

    private void SignObservations(Study study)
    {
        var reader = new SourceReader(study.Observations!.BeforeAverages(), grid);
        foreach (int[] times in study.PairedObservations.Chunk(Math.Max(1, SourceReader.BatchValues / grid.Count)))
        {
            cancellation.ThrowIfCancellationRequested();
            double[] values = reader.Read([.. times.Select(time => new[] { new Term(time, 0, 1) })], 0, [0]);
            for (int row = 0; row < times.Length; row++)
            {
                for (int cell = 0; cell < signatures.Length; cell++)
                {
                    if (!double.IsNaN(values[row * signatures.Length + cell]))
                    {
                        signatures[cell] = Sign(signatures[cell], times[row]);
                    }
                }
            }
        }
    }

    private void SignForecasts(Study study)
    {
        // A forecast that an earlier job has averaged no longer shows its cells.
        if (study.Models.Any(model => model.Source.Steps.Averages.Count == 0))
        {
            return;
        }

        bool[] isForecast = new bool[grid.Count];
        foreach (var (index, model) in study.Models.Index())
        {
            foreach (int cell in ObservedCellsOf(model, study.Timeline))
            {
                isForecast[cell] = true;
                signatures[cell] = Sign(signatures[cell], index);
            }
        }

        for (int cell = 0; cell < signatures.Length; cell++)
        {
            signatures[cell] = isForecast[cell] ? signatures[cell] : LeftOut;
        }
    }

    /// <summary>The observed cells that a model ever forecasts. Its first few maps mostly show them all.</summary>
    private IEnumerable<int> ObservedCellsOf(Model model, Timeline timeline)
    {
        var reader = new SourceReader(model.Source.BeforeAverages(), grid);
        var observed = Enumerable.Range(0, grid.Count).Where(cell => signatures[cell] != LeftOut).ToList();
        var unseen = observed.ToList();
        int largestBatch = Math.Max(1, SourceReader.BatchValues / grid.Count / model.StoredSamples.Count);
        int batch = Math.Min(FirstBatch, largestBatch);
        for (int lead = 0; lead < timeline.LeadCount && unseen.Count > 0; lead++)
        {
            var recipes = model.Recipes(timeline, lead).OfType<Term[]>().ToList();
            for (int first = 0; first < recipes.Count && unseen.Count > 0; first += batch)
            {
                cancellation.ThrowIfCancellationRequested();
                batch = Math.Min(2 * batch, largestBatch);
                double[] values = reader.Read([.. recipes.Skip(first).Take(batch)], model.Index, model.StoredSamples);
                unseen.RemoveAll(cell => HasValue(values, cell));
            }
        }

        return observed.Except(unseen);
    }

    private bool HasValue(double[] values, int cell)
    {
        for (int i = cell; i < values.Length; i += grid.Count)
        {
            if (!double.IsNaN(values[i]))
            {
                return true;
            }
        }

        return false;
    }
}

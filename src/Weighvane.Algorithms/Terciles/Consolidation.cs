using System.Numerics;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Terciles.ConsolidationResult;

namespace Weighvane.Algorithms.Terciles;

/// <summary>Weights several models' tercile probabilities, cell by cell and category by category, under leave-three-out cross-validation.</summary>
/// <remarks>Chen and van den Dool (2017), Weather and Forecasting 32. A target's numbers depend only on the cells pooled with it.</remarks>
public static class Consolidation
{
    /// <summary>Consolidates one season: the starts of one time of year, at one lead.</summary>
    public static ConsolidationResult Run(
        TercileData data,
        IReadOnlyList<TercileStart> starts,
        TercileSettings settings,
        CancellationToken cancellation = default
    ) => Run(data, starts, settings, mayInform: null, cancellation);

    /// <inheritdoc cref="Fold.All" path="/param"/>
    internal static ConsolidationResult Run(
        TercileData data,
        IReadOnlyList<TercileStart> starts,
        TercileSettings settings,
        Func<int, int, bool>? mayInform,
        CancellationToken cancellation
    )
    {
        Check(data, starts, settings);
        var folds = Fold.All(starts, settings.Seed, mayInform);
        var result = new ConsolidationResult(starts.Count, data.Models.Count, data.Targets.Count);
        var statuses = Enumerable
            .Range(0, data.Cells)
            .Select(cell => Screen(data, cell, starts, folds, settings))
            .ToList();
        for (int target = 0; target < data.Targets.Count; target++)
        {
            result.Statuses[target] = statuses[data.Targets[target].Cell];
        }

        // Masked cells are packed out. The targets come first, so that the blocks after theirs only have sums to give.
        int[] targets =
        [
            .. Enumerable.Range(0, data.Targets.Count).Where(target => result.Statuses[target] == TercileStatus.Fitted),
        ];
        int[] own = [.. targets.Select(target => data.Targets[target].Cell)];
        int[] cells =
        [
            .. own,
            .. targets
                .SelectMany(target => data.Targets[target].Pooled)
                .Where(cell => statuses[cell] == TercileStatus.Fitted)
                .Except(own),
        ];
        var places = cells
            .Index()
            .DistinctBy(place => place.Item)
            .ToDictionary(place => place.Item, place => place.Index);
        int[][] pools =
        [
            .. targets.Select(target =>
                data.Targets[target].Pooled.Where(places.ContainsKey).Select(cell => places[cell]).ToArray()
            ),
        ];

        var blocks = new List<CellBlock>();
        foreach (var lanes in CellLanes.Deal(cells, data.Cells))
        {
            cancellation.ThrowIfCancellationRequested();
            blocks.Add(new CellBlock(data, lanes, starts, folds, settings.Distribution));
        }
        var recorders = CellLanes
            .Deal(targets, data.Targets.Count)
            .Select((lanes, block) => new BlockRecorder(blocks[block], lanes, result))
            .ToList();
        var sweep = new FoldSweep(blocks, pools, data.Models.Count, folds.Max(fold => fold.Slots.Length));
        var fitter = new WeightFitter(data.Models.Count, settings.MinSkill);
        foreach (var fold in folds)
        {
            for (int block = 0; block < recorders.Count; block++)
            {
                cancellation.ThrowIfCancellationRequested();
                int first = block * Vector<double>.Count;
                int count = Math.Min(Vector<double>.Count, targets.Length - first);
                for (int lane = 0; lane < count; lane++)
                {
                    fitter.Add(lane, sweep.Pooled(first + lane, fold));
                }

                fitter.Solve(blocks[block], count);
                recorders[block].Record(fold, sweep.Anomalies(block, fold), fitter);
                sweep.Leave(block);
            }
        }

        Scoring.Finish(result);
        return result;
    }

    private static TercileStatus Screen(
        TercileData data,
        int cell,
        IReadOnlyList<TercileStart> starts,
        Fold[] folds,
        TercileSettings settings
    )
    {
        int years = 0,
            values = 0,
            dry = 0;
        foreach (var fold in folds.AsSpan(..^1))
        {
            int before = values;
            foreach (int start in fold.Targets)
            {
                double observed = data.Observed.Span[starts[start].Row * data.Cells + cell];
                values += double.IsFinite(observed) ? 1 : 0;
                dry += double.IsFinite(observed) && observed <= 0 ? 1 : 0;
            }
            years += values > before ? 1 : 0;
        }
        return years == 0 ? TercileStatus.NoObservations
            : years < settings.MinYears ? TercileStatus.TooFewYears
            : settings.Distribution == TercileDistribution.Gamma && 3 * dry >= values ? TercileStatus.Dry
            : TercileStatus.Fitted;
    }

    private static void Check(TercileData data, IReadOnlyList<TercileStart> starts, TercileSettings settings)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(settings.MinYears, TercileSettings.FewestYears);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(data.Cells);
        if (!Enum.IsDefined(settings.Distribution) || settings.MinSkill is not >= 0)
        {
            throw new ArgumentException(
                "The distribution must be one of those defined, and MinSkill 0 or more.",
                nameof(settings)
            );
        }
        if (
            data.Models.Count == 0
            || data.Observed.Length % data.Cells != 0
            || data.Models.Any(model =>
                model.Samples < 1
                || model.Values.Length != (long)data.Observed.Length * model.Samples
                || (model.IsProbabilities && model.Samples != Categories)
            )
        )
        {
            throw new ArgumentException(
                "There must be a model, and each must be [row, sample, cell] on the observations' rows and cells, with 3 samples for probabilities.",
                nameof(data)
            );
        }
        if (
            data.Targets.Any(target =>
                !target.Pooled.Contains(target.Cell) || target.Pooled.Any(cell => (uint)cell >= data.Cells)
            )
        )
        {
            throw new ArgumentException("A target pools its own cell, and only cells that the data has.", nameof(data));
        }
        if (starts.Any(start => (uint)start.Row >= data.Observed.Length / data.Cells))
        {
            throw new ArgumentException("A start's row lies outside the data.", nameof(starts));
        }
    }
}

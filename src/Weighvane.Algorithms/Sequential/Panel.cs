using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Sequential;

/// <summary>As many series as a vector has lanes, side by side. Spare lanes repeat the last series.</summary>
internal sealed class Panel : IDisposable
{
    // Each step's row is its experts, then its observation and its two masks.
    private const int Extras = 3;

    /// <summary>Steps packed at a time: few enough to stay in the nearest cache until every lane has been written.</summary>
    private const int Together = 16;

    private readonly LaneArray rows;

    /// <param name="steps">How many of the series' first steps to take.</param>
    public Panel(IReadOnlyList<ExpertSeries> series, int steps)
    {
        (Count, Experts) = (series.Count, series[0].Experts);
        rows = LaneArray.Rent(steps * (Experts + Extras));
        ExpertSeries[] lanes = [.. series, .. Enumerable.Repeat(series[^1], Vector<double>.Count - Count)];
        Level = new Vector<double>(Array.ConvertAll(lanes, lane => lane.Level));

        // The levels of a quantile forecast often share their experts.
        bool alike = Array.TrueForAll(lanes, lane =>
            lane.Forecasts.Equals(lanes[0].Forecasts) && lane.Observed.Equals(lanes[0].Observed)
        );
        for (int first = 0; first < steps; first += Together)
        {
            var block = rows.Slice(first * (Experts + Extras), Math.Min(Together, steps - first) * (Experts + Extras));
            if (alike)
            {
                Repeat(lanes[0], first, block);
            }
            for (int lane = 0; !alike && lane < lanes.Length; lane++)
            {
                Pack(lanes[lane], first, MemoryMarshal.Cast<Vector<double>, double>(block)[lane..]);
            }
            Mark(block);
        }
    }

    private Panel(ExpertMaps maps, int count)
    {
        Count = count;
        Experts = maps.Experts.Count;
        Level = Vector.Create(maps.Level);
        rows = LaneArray.Rent(maps.Steps * (Experts + Extras));
    }

    /// <summary>The lanes that hold a series of their own.</summary>
    public int Count { get; }

    public int Experts { get; }

    public Vector<double> Level { get; }

    public Step this[int step]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var row = rows.Slice(step * (Experts + Extras), Experts + Extras);
            return new Step(row[..^Extras], row[^3], row[^2], row[^1]);
        }
    }

    /// <summary>The panels of neighbouring cells. Filled together, they fetch each row of the maps from memory only once.</summary>
    public static Panel[] Of(ExpertMaps maps, CellLanes[] cells)
    {
        var panels = Array.ConvertAll(cells, lanes => new Panel(maps, lanes.Cells.Length));
        double[][] columns = [.. maps.Experts, maps.Observed];
        int stride = maps.Experts.Count + Extras;
        for (int first = 0; first < maps.Steps; first += Together)
        {
            int steps = Math.Min(Together, maps.Steps - first);
            for (int column = 0; column < columns.Length; column++)
            {
                var values = columns[column].AsSpan(first * maps.Width, steps * maps.Width);
                for (int panel = 0; panel < panels.Length; panel++)
                {
                    cells[panel].Gather(values, panels[panel].rows.Span[(first * stride + column)..], stride);
                }
            }

            foreach (var panel in panels)
            {
                panel.Mark(panel.rows.Slice(first * stride, steps * stride));
            }
        }

        return panels;
    }

    /// <summary>The mean of a loss over the experts and the first steps, wherever there is a pair; NaN if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector<double> MeanLoss(PointLoss kind, int steps)
    {
        var loss = new LaneLoss(kind, Level);
        Vector<double> sum = default,
            count = default;
        for (int t = 0; t < steps; t++)
        {
            var step = this[t];
            for (int k = 0; k < Experts; k++)
            {
                var paired = step.Learns & step.Awake(k);
                sum += loss.Of(step.Experts[k], step.Observed) & paired;
                count += Vector<double>.One & paired;
            }
        }
        return sum / count;
    }

    public void Dispose() => rows.Return();

    /// <summary>Writes a series from the step <paramref name="first"/> on to the first lane of some rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pack(ExpertSeries series, int first, Span<double> into)
    {
        ReadOnlySpan<double> forecasts = series.Forecasts.Span,
            observed = series.Observed.Span;
        for (
            int step = first, at = 0, experts = series.Experts;
            at < into.Length;
            step++, at += Extras * Vector<double>.Count
        )
        {
            foreach (double forecast in forecasts.Slice(step * experts, experts))
            {
                into[at] = forecast;
                at += Vector<double>.Count;
            }
            into[at] = observed[step];
        }
    }

    /// <summary>Writes a series from the step <paramref name="first"/> on to every lane of some rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Repeat(ExpertSeries series, int first, Span<Vector<double>> into)
    {
        ReadOnlySpan<double> forecasts = series.Forecasts.Span,
            observed = series.Observed.Span;
        for (int step = first, at = 0, experts = series.Experts; at < into.Length; step++, at += Extras)
        {
            foreach (double forecast in forecasts.Slice(step * experts, experts))
            {
                into[at++] = Vector.Create(forecast);
            }
            into[at] = Vector.Create(observed[step]);
        }
    }

    /// <summary>Fills in the masks of some rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Mark(Span<Vector<double>> block)
    {
        for (int first = 0; first < block.Length; first += Experts + Extras)
        {
            var row = block.Slice(first, Experts + Extras);
            Vector<double> anyAsleep = default,
                allAsleep = Vector<double>.AllBitsSet;
            foreach (var expert in row[..^Extras])
            {
                anyAsleep |= Vector.IsNaN(expert);
                allAsleep &= Vector.IsNaN(expert);
            }
            (row[^2], row[^1]) = (~anyAsleep, ~(allAsleep | Vector.IsNaN(row[^3])));
        }
    }
}

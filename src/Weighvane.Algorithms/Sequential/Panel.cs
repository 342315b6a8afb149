using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Weighvane.Algorithms.Sequential;

/// <summary>One step of a <see cref="Panel"/>.</summary>
/// <param name="complete">The lanes in which no expert sleeps.</param>
/// <param name="learns">The lanes that have an observation and an expert awake.</param>
internal readonly ref struct Step(ReadOnlySpan<Vector<double>> experts, Vector<double> observed, Vector<double> complete, Vector<double> learns)
{
    public ReadOnlySpan<Vector<double>> Experts { get; } = experts;

    public Vector<double> Observed { get; } = observed;

    public Vector<double> Complete { get; } = complete;

    public Vector<double> Learns { get; } = learns;

    public bool HasSleepers { get; } = !Vector.AllWhereAllBitsSet(complete);

    /// <summary>The lanes in which this expert is awake.</summary>
    public Vector<double> Awake(int expert) => ~Vector.IsNaN(Experts[expert]);

    /// <summary>The mean of the experts that are awake.</summary>
    public Vector<double> Mean()
    {
        Vector<double> sum = default, count = default;
        for (int k = 0; k < Experts.Length; k++)
        {
            sum += Experts[k] & Awake(k);
            count += Vector<double>.One & Awake(k);
        }
        return sum / count;
    }

    /// <summary>The experts, with <paramref name="standIn"/> for each sleeper.</summary>
    public ReadOnlySpan<Vector<double>> With(Vector<double> standIn, Span<Vector<double>> buffer)
    {
        if (!HasSleepers)
        {
            return Experts;
        }
        for (int k = 0; k < buffer.Length; k++)
        {
            buffer[k] = Vector.ConditionalSelect(Awake(k), Experts[k], standIn);
        }
        return buffer;
    }
}

/// <summary>As many series as a vector has lanes, side by side. Spare lanes repeat the last series.</summary>
internal sealed class Panel : IDisposable
{
    // Each step's row is its experts, then its observation and its two masks.
    private const int Extras = 3;

    private readonly Vector<double>[] rows;

    /// <param name="steps">How many of the series' first steps to take.</param>
    public Panel(IReadOnlyList<ExpertSeries> series, int steps)
    {
        (Count, Experts) = (series.Count, series[0].Experts);
        rows = ArrayPool<Vector<double>>.Shared.Rent(steps * (Experts + Extras));
        Span<double> levels = stackalloc double[Vector<double>.Count];
        for (int lane = 0; lane < levels.Length; lane++)
        {
            var own = series[Math.Min(lane, Count - 1)];
            levels[lane] = own.Level;
            Pack(own, lane, steps);
        }
        Level = new Vector<double>(levels);
        for (int step = 0; step < steps; step++)
        {
            Mark(Row(step));
        }
    }

    /// <summary>The lanes that hold a series of their own.</summary>
    public int Count { get; }

    public int Experts { get; }

    public Vector<double> Level { get; }

    public Step this[int step]
    {
        get
        {
            var row = Row(step);
            return new Step(row[..^Extras], row[^3], row[^2], row[^1]);
        }
    }

    /// <summary>The mean of a loss over the experts and the first steps, wherever there is a pair; NaN if there is none.</summary>
    public Vector<double> MeanLoss(PointLoss kind, int steps)
    {
        var loss = new LaneLoss(kind, Level);
        Vector<double> sum = default, count = default;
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

    public void Dispose() => ArrayPool<Vector<double>>.Shared.Return(rows);

    private static void Mark(Span<Vector<double>> row)
    {
        Vector<double> anyAsleep = default, allAsleep = Vector<double>.AllBitsSet;
        foreach (var expert in row[..^Extras])
        {
            anyAsleep |= Vector.IsNaN(expert);
            allAsleep &= Vector.IsNaN(expert);
        }
        (row[^2], row[^1]) = (~anyAsleep, ~(allAsleep | Vector.IsNaN(row[^3])));
    }

    private Span<Vector<double>> Row(int step) => rows.AsSpan(step * (Experts + Extras), Experts + Extras);

    private void Pack(ExpertSeries series, int lane, int steps)
    {
        var values = MemoryMarshal.Cast<Vector<double>, double>(rows.AsSpan());
        ReadOnlySpan<double> forecasts = series.Forecasts.Span, observed = series.Observed.Span;
        for (int step = 0, at = lane; step < steps; step++, at += Extras * Vector<double>.Count)
        {
            foreach (double forecast in forecasts.Slice(step * Experts, Experts))
            {
                values[at] = forecast;
                at += Vector<double>.Count;
            }
            values[at] = observed[step];
        }
    }
}

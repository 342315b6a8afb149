using System.Numerics;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Shrinkage;

/// <summary>The pairs that train a fit, lane by lane, in groups of one lead and start month.</summary>
internal sealed class GroupedSample(HindcastShape shape)
{
    /// <summary>Each group's training positions, from the start of its range to its end in <see cref="ends"/>.</summary>
    private readonly int[] chosen = new int[shape.Rows.Length];
    private readonly int[] ends = new int[shape.Groups.Length];

    /// <summary>For each position.</summary>
    public Vector<double>[] Observed { get; private set; } = [];

    /// <summary>A mask for each position: whether it has a forecast and an observation.</summary>
    public Vector<double>[] IsComplete { get; } = new Vector<double>[shape.Rows.Length];

    /// <summary>For each group.</summary>
    public GroupMeans[] Means { get; } = new GroupMeans[shape.Groups.Length];

    public Vector<double> Total { get; private set; }

    /// <summary>The pairs less the groups that have any.</summary>
    public Vector<double> Freedom { get; private set; }

    /// <param name="models">[model][position].</param>
    /// <param name="observed">For each position.</param>
    public void Load(Vector<double>[][] models, Vector<double>[] observed)
    {
        Observed = observed;
        Array.Clear(IsComplete);
        foreach (var model in models)
        {
            for (int i = 0; i < observed.Length; i++)
            {
                IsComplete[i] |= Vector.IsFinite(model[i] + observed[i]);
            }
        }
    }

    /// <param name="rows">Of [lead, start], each at most once.</param>
    [MethodImpl(OwnCode)]
    public void Select(ReadOnlySpan<int> rows)
    {
        for (int group = 0; group < ends.Length; group++)
        {
            ends[group] = shape.Groups[group].Start.Value;
        }

        // Rows mostly come group by group, so the end of the one at hand stays in a register.
        var (positions, groups, into) = (shape.Positions, shape.GroupOf, chosen);
        int current = 0;
        int end = 0;
        foreach (int row in rows)
        {
            int position = positions[row];
            if (groups[position] != current)
            {
                ends[current] = end;
                current = groups[position];
                end = ends[current];
            }

            into[end++] = position;
        }

        ends[current] = end;
    }

    /// <summary>The positions that train, in the lanes where they are complete.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> PositionsOf(int group) => chosen.AsSpan(shape.Groups[group].Start.Value..ends[group]);

    /// <summary>Counts and averages the selected pairs.</summary>
    /// <param name="forecasts">For each position.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Average(Vector<double>[] forecasts)
    {
        var total = Vector<double>.Zero;
        var freedom = Vector<double>.Zero;
        for (int group = 0; group < Means.Length; group++)
        {
            Average(group, forecasts);
            total += Means[group].Count;
            freedom += Vector.MaxNative(Means[group].Count - Vector<double>.One, Vector<double>.Zero);
        }

        Total = total;
        Freedom = freedom;
    }

    [MethodImpl(OwnCode)]
    private void Average(int group, Vector<double>[] forecasts)
    {
        var (isComplete, times, observed) = (IsComplete, shape.Times, Observed);
        var zero = Vector<double>.Zero;
        var (count, time, forecast, truth) = (zero, zero, zero, zero);
        foreach (int position in PositionsOf(group))
        {
            var used = isComplete[position];
            count += Counted(used);
            time += used & Vector.Create(times[position]);
            forecast += used & forecasts[position];
            truth += used & observed[position];
        }

        ref var means = ref Means[group];
        means.Count = count;
        means.Time = time / count;
        means.Forecast = forecast / count;
        means.Observed = truth / count;
    }
}

/// <summary>Of one group's training pairs; NaN where there are none.</summary>
internal struct GroupMeans
{
    public Vector<double> Count;
    public Vector<double> Time;
    public Vector<double> Forecast;
    public Vector<double> Observed;
}

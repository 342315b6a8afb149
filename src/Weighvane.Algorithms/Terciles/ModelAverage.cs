using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Terciles;

/// <summary>The standardised mean of a cell's standardised models. Each counts once, whatever its bias, variance or number of members, and an absent one is passed over.</summary>
internal sealed class ModelAverage
{
    private readonly SeasonMaps maps;

    /// <summary>For each cell, whether every model has every start. That only spares the counting.</summary>
    private readonly bool[] isComplete;

    /// <summary>Room for one model, with the same values in every lane.</summary>
    private readonly Vector<double>[] own;
    private readonly Vector<double>[] counts;

    public ModelAverage(SeasonMaps maps)
    {
        this.maps = maps;
        own = new Vector<double>[maps.Starts];
        counts = new Vector<double>[maps.Starts];
        bool Has(double[] model, int cell) => TensorPrimitives.IsFiniteAll(SeriesOf(model, cell));
        isComplete = [.. maps.Areas.Select((_, cell) => Array.TrueForAll(maps.Means, model => Has(model, cell)))];
    }

    /// <param name="mean">One for each start; 0 where no model has it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(FoldLanes lanes, int cell, Span<Vector<double>> mean)
    {
        mean.Clear();
        counts.AsSpan().Fill(Vector.Create(isComplete[cell] ? maps.Means.Length : 0.0));
        foreach (double[] model in maps.Means)
        {
            Load(SeriesOf(model, cell));
            if (isComplete[cell])
            {
                Add(lanes.ScaleOf(own), mean);
            }
            else
            {
                AddPresent(lanes.ScaleOf(own), mean);
            }
        }

        for (int start = 0; start < mean.Length; start++)
        {
            mean[start] /= counts[start];
        }

        var scale = lanes.ScaleOf(mean);
        foreach (ref var value in mean)
        {
            value = OrZero(scale.Apply(value));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> SeriesOf(double[] model, int cell) => model.AsSpan(cell * own.Length, own.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Load(ReadOnlySpan<double> values)
    {
        var into = own.AsSpan(0, values.Length);
        for (int start = 0; start < values.Length; start++)
        {
            into[start] = Vector.Create(values[start]);
        }
    }

    [MethodImpl(OwnCode)]
    private void Add(FoldScale scale, Span<Vector<double>> sums)
    {
        var model = own.AsSpan(0, sums.Length);
        for (int start = 0; start < sums.Length; start++)
        {
            sums[start] += scale.Apply(model[start]);
        }
    }

    [MethodImpl(OwnCode)]
    private void AddPresent(FoldScale scale, Span<Vector<double>> sums)
    {
        for (int start = 0; start < sums.Length; start++)
        {
            var value = scale.Apply(own[start]);
            var isPresent = Vector.IsFinite(value);
            sums[start] += isPresent & value;
            counts[start] += Counted(isPresent);
        }
    }
}

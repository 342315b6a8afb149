using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Shrinkage;

/// <summary>The mean of the models' standardised anomalies, times their mean size. Each model counts once, whatever its bias, variance or number of members, and may be absent from any start.</summary>
internal sealed class PooledAnomalies(HindcastShape shape, GroupedSample sample)
{
    private readonly LaneArray values = new(shape.Rows.Length);
    private Vector<double>[][] anomalies = [];

    /// <summary>For each position, less its group's training mean.</summary>
    public Span<Vector<double>> Values => values.Span;

    /// <summary>Their root mean square in training.</summary>
    public Vector<double> Size { get; private set; }

    private GroupedSample OfModel => field ??= new GroupedSample(shape);

    private Vector<double>[] Present => field ??= new Vector<double>[shape.Rows.Length];

    /// <param name="models">[model][position]: the ensemble means.</param>
    public void Make(Vector<double>[][] models)
    {
        if (models.Length > 1)
        {
            Average(Centre(models));
        }

        Size = sample.Centre(models.Length > 1 ? Values : models[0], Values);
    }

    /// <returns>The size of each model's anomalies.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double>[] Centre(Vector<double>[][] models)
    {
        if (anomalies.Length != models.Length)
        {
            anomalies = Array.ConvertAll(models, model => new Vector<double>[model.Length]);
        }

        var sizes = new Vector<double>[models.Length];
        var used = sample.Used;
        var own = OfModel.Used;
        for (int model = 0; model < models.Length; model++)
        {
            for (int i = 0; i < used.Length; i++)
            {
                own[i] = used[i] & Vector.IsFinite(models[model][i]);
            }

            OfModel.Recount();
            sizes[model] = OfModel.Centre(models[model], anomalies[model]);
        }

        return sizes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Average(Vector<double>[] sizes)
    {
        var varying = Vector<double>.Zero;
        var totalSize = Vector<double>.Zero;
        foreach (var size in sizes)
        {
            varying += Counted(IsPositive(size));
            totalSize += size;
        }

        var meanSize = Ratio(totalSize, varying);
        var far = meanSize * Extrapolation.Far;
        var pooled = Values;
        var present = Present;
        pooled.Clear();
        Array.Clear(present);
        for (int model = 0; model < sizes.Length; model++)
        {
            var factor = Ratio(meanSize, sizes[model]);
            var own = anomalies[model];
            for (int i = 0; i < own.Length; i++)
            {
                // A model that hardly varied in training is not magnified without end.
                var isPresent = Vector.IsFinite(own[i]);
                var bound = Vector.MaxNative(far, Vector.Abs(own[i]));
                pooled[i] += isPresent & Vector.ClampNative(own[i] * factor, -bound, bound);
                present[i] += Counted(isPresent);
            }
        }

        for (int i = 0; i < present.Length; i++)
        {
            pooled[i] /= present[i];
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Shrinkage;

/// <summary>The mean of the models' standardised anomalies, times their mean size. Each model counts once, whatever its bias, variance or number of members, and may be absent from any start.</summary>
internal sealed class PooledAnomalies(HindcastShape shape, GroupedSample sample)
{
    private Vector<double>[][] anomalies = [];

    private Vector<double>[] Values => field ??= new Vector<double>[shape.Rows.Length];

    private Vector<double>[] Present => field ??= new Vector<double>[shape.Rows.Length];

    /// <param name="models">[model][position]: the ensemble means.</param>
    /// <returns>For each position, up to a constant in each group.</returns>
    public Vector<double>[] Of(Vector<double>[][] models)
    {
        if (models.Length == 1)
        {
            return models[0];
        }

        Average(Centre(models));
        return Values;
    }

    /// <returns>The size of each model's anomalies.</returns>
    private Vector<double>[] Centre(Vector<double>[][] models)
    {
        if (anomalies.Length != models.Length)
        {
            anomalies = Array.ConvertAll(models, model => new Vector<double>[model.Length]);
        }

        var sizes = new Vector<double>[models.Length];
        for (int model = 0; model < models.Length; model++)
        {
            sizes[model] = Centre(models[model], anomalies[model]);
        }

        return sizes;
    }

    /// <summary>Writes every value of a model less its group's training mean.</summary>
    /// <returns>The root mean square of what is left of the training values.</returns>
    [MethodImpl(OwnCode)]
    private Vector<double> Centre(Vector<double>[] model, Vector<double>[] into)
    {
        var isComplete = sample.IsComplete;
        var total = Vector<double>.Zero;
        var squares = Vector<double>.Zero;
        for (int group = 0; group < shape.Groups.Length; group++)
        {
            var count = Vector<double>.Zero;
            var sum = Vector<double>.Zero;
            foreach (int position in sample.PositionsOf(group))
            {
                var used = isComplete[position] & Vector.IsFinite(model[position]);
                count += Counted(used);
                sum += used & model[position];
            }

            var mean = sum / count;
            var range = shape.Groups[group];
            for (int position = range.Start.Value; position < range.End.Value; position++)
            {
                into[position] = Centred(model[position], mean);
            }

            total += count;
            foreach (int position in sample.PositionsOf(group))
            {
                var rest = isComplete[position] & Vector.IsFinite(model[position]) & into[position];
                squares += rest * rest;
            }
        }

        return Vector.SquareRoot(Ratio(squares, total));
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
        Array.Clear(pooled);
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

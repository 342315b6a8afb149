using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Terciles;

/// <summary>The standardised mean of a cell's standardised models. Each counts once, whatever its bias, variance or number of members, and an absent one is passed over.</summary>
/// <remarks>A model may be in any units, so it is standardised in double precision: the lower half of the folds, and the upper.</remarks>
internal sealed class ModelAverage(SeasonMaps maps, FoldLanes lanes)
{
    /// <summary>Variation under this share of the mean is rounding.</summary>
    private const double Rounding = 1e-12;

    /// <summary>A mask for each start.</summary>
    private readonly Halves[] trains = Array.ConvertAll(lanes.Trains, Halves.OfMask);

    /// <summary>Room for the same without one model's gaps.</summary>
    private readonly Halves[] withoutGaps = new Halves[maps.Starts];

    /// <summary>For each start, how many of the models that train a fold lack it.</summary>
    private readonly Vector<float>[] absent = new Vector<float>[maps.Starts];

    /// <param name="mean">One for each start; 0 where no model has it.</param>
    [MethodImpl(OwnCode)]
    public void Write(int cell, Span<Vector<float>> mean)
    {
        mean.Clear();
        var models = Vector<float>.Zero;
        foreach (double[] model in maps.Means)
        {
            var series = model.AsSpan(cell * maps.Starts, maps.Starts);
            if (TensorPrimitives.IsFiniteAll<double>(series))
            {
                Add(series, ScaleOf(series, trains, lanes.Count), mean);
                models += Vector<float>.One;
            }
            else
            {
                models += AddWithGaps(series, mean);
            }
        }

        var lacking = absent.AsSpan(0, mean.Length);
        for (int start = 0; start < mean.Length; start++)
        {
            mean[start] /= models - lacking[start];
            lacking[start] = Vector<float>.Zero;
        }

        var scale = lanes.ScaleOf(mean);
        foreach (ref var value in mean)
        {
            var standardised = scale.Apply(value);
            value = IsNumber(standardised) & standardised;
        }
    }

    /// <summary>It takes a constant to 0, and everything to 0 in a fold that has no value.</summary>
    [MethodImpl(OwnCode)]
    private static Scale ScaleOf(ReadOnlySpan<double> model, ReadOnlySpan<Halves> used, Vector<float> count)
    {
        used = used[..model.Length];
        var (low, high) = (Vector<double>.Zero, Vector<double>.Zero);
        for (int start = 0; start < model.Length; start++)
        {
            var value = Vector.Create(model[start]);
            low += used[start].Low & value;
            high += used[start].High & value;
        }

        var lowShare = Ratio(Vector<double>.One, Vector.WidenLower(count));
        var highShare = Ratio(Vector<double>.One, Vector.WidenUpper(count));
        var (lowMean, highMean) = (low * lowShare, high * highShare);
        (low, high) = (Vector<double>.Zero, Vector<double>.Zero);
        for (int start = 0; start < model.Length; start++)
        {
            var value = Vector.Create(model[start]);
            var lowGap = used[start].Low & (value - lowMean);
            var highGap = used[start].High & (value - highMean);
            low += lowGap * lowGap;
            high += highGap * highGap;
        }

        var factor = new Halves(InverseSd(low * lowShare, lowMean), InverseSd(high * highShare, highMean));
        return new Scale(factor, new Halves(-lowMean * factor.Low, -highMean * factor.High));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> InverseSd(Vector<double> variance, Vector<double> mean)
    {
        var sd = Vector.SquareRoot(variance);
        return IsAbove(sd, Vector.Abs(mean) * Rounding) & (Vector<double>.One / sd);
    }

    [MethodImpl(OwnCode)]
    private static void Add(ReadOnlySpan<double> model, in Scale scale, Span<Vector<float>> sums)
    {
        var (lowFactor, highFactor) = scale.Factor;
        var (lowShift, highShift) = scale.Shift;
        sums = sums[..model.Length];
        for (int start = 0; start < model.Length; start++)
        {
            var value = Vector.Create(model[start]);
            var standardised = Vector.Narrow(Fma(value, lowFactor, lowShift), Fma(value, highFactor, highShift));
            sums[start] += FoldScale.Held(standardised);
        }
    }

    /// <returns>1 in the folds that the model trains.</returns>
    [MethodImpl(OwnCode)]
    private Vector<float> AddWithGaps(ReadOnlySpan<double> model, Span<Vector<float>> sums)
    {
        var count = Vector<float>.Zero;
        for (int start = 0; start < model.Length; start++)
        {
            bool has = double.IsFinite(model[start]);
            withoutGaps[start] = has ? trains[start] : default;
            count += has ? Counted(lanes.Trains[start]) : Vector<float>.Zero;
        }

        var scale = ScaleOf(model, withoutGaps, count);
        var isTrained = Counted(Vector.GreaterThan<float>(count, Vector<float>.Zero));
        for (int start = 0; start < model.Length; start++)
        {
            if (double.IsFinite(model[start]))
            {
                Add(model.Slice(start, 1), scale, sums[start..]);
            }
            else
            {
                absent[start] += isTrained;
            }
        }

        return isTrained;
    }

    private readonly record struct Scale(Halves Factor, Halves Shift);

    private readonly record struct Halves(Vector<double> Low, Vector<double> High)
    {
        public static Halves OfMask(Vector<float> mask)
        {
            Vector.Widen(Vector.AsVectorInt32(mask), out var low, out var high);
            return new Halves(Vector.AsVectorDouble(low), Vector.AsVectorDouble(high));
        }
    }
}

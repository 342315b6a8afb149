using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Shrinkage;

/// <summary>The pooled forecast of every pair, and the terms that may correct it: time, forecast, their product and the detrended forecast.</summary>
internal sealed class ShrinkagePredictors(HindcastShape shape, GroupedSample sample)
{
    /// <summary>Each enters twice: as it is, and times the lead's tilt.</summary>
    public const int Terms = 4;

    /// <summary>A lead with fewer training pairs gets its mean bias alone.</summary>
    private const double FewestPairs = 5;

    /// <summary>A detrended forecast under this is rounding.</summary>
    private const double NoSignal = 1e-6;

    private readonly GroupedSample ofModel = new(shape);
    private readonly Vector<double>[] work = new Vector<double>[shape.Rows.Length];
    private readonly Vector<double>[] present = new Vector<double>[shape.Rows.Length];
    private readonly Vector<double>[] time = new Vector<double>[shape.Rows.Length];
    private readonly Vector<double>[] standard = new Vector<double>[shape.Rows.Length];
    private readonly Vector<double>[] product = new Vector<double>[shape.Rows.Length];
    private readonly Vector<double>[] signal = new Vector<double>[shape.Rows.Length];
    private Vector<double>[][] anomalies = [];

    /// <summary>For each position, the mean of the models' standardised anomalies, times their mean size.</summary>
    public Vector<double>[] Forecast { get; } = new Vector<double>[shape.Rows.Length];

    /// <summary>How many leads have a training pair; at least 1.</summary>
    public Vector<double> Leads { get; private set; }

    /// <summary>[term][position].</summary>
    public Vector<double>[][] Values => field ??= [time, standard, product, signal];

    /// <summary>The lanes in which a forecast lies so far outside the training that its terms were held back.</summary>
    public Vector<double> IsFar(int position) =>
        IsAtMost(Vector.Create(Extrapolation.Far), Vector.Abs(standard[position]));

    /// <param name="models">[model][position]: the ensemble means.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Make(Vector<double>[][] models)
    {
        Pool(models);
        Standardise(Forecast, standard);
        Standardise(shape.Times, time);
        var leads = Vector<double>.Zero;
        for (int lead = 0; lead < shape.Tilts.Length; lead++)
        {
            leads += Counted(IsPositive(Detrend(shape.OfLead(lead))));
        }

        Leads = Vector.Max(leads, Vector<double>.One);
        sample.Centre(work, product);
        for (int i = 0; i < product.Length; i++)
        {
            product[i] = OrZero(product[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Held(Vector<double> value, Vector<double> bound) =>
        Vector.ClampNative(value, -bound, bound);

    /// <summary>Each model counts once, whatever its bias, variance or number of members, and may be absent from any start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pool(Vector<double>[][] models)
    {
        if (models.Length == 1)
        {
            sample.Centre(models[0], Forecast);
            return;
        }

        if (anomalies.Length != models.Length)
        {
            anomalies = Array.ConvertAll(models, model => new Vector<double>[model.Length]);
        }

        var sizes = new Vector<double>[models.Length];
        var varying = Vector<double>.Zero;
        var meanSize = Vector<double>.Zero;
        for (int model = 0; model < models.Length; model++)
        {
            for (int i = 0; i < work.Length; i++)
            {
                ofModel.Used[i] = sample.Used[i] & Vector.IsFinite(models[model][i]);
            }

            ofModel.Recount();
            sizes[model] = ofModel.Centre(models[model], anomalies[model]);
            varying += Counted(IsPositive(sizes[model]));
            meanSize += sizes[model];
        }

        Average(sizes, Ratio(meanSize, varying));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Average(Vector<double>[] sizes, Vector<double> meanSize)
    {
        Array.Clear(Forecast);
        Array.Clear(present);
        var far = meanSize * Extrapolation.Far;
        for (int model = 0; model < sizes.Length; model++)
        {
            var factor = Ratio(meanSize, sizes[model]);
            var own = anomalies[model];
            for (int i = 0; i < own.Length; i++)
            {
                // A model that hardly varied in training is not magnified without end.
                var isPresent = Vector.IsFinite(own[i]);
                Forecast[i] += isPresent & Held(own[i] * factor, Vector.MaxNative(far, Vector.Abs(own[i])));
                present[i] += Counted(isPresent);
            }
        }

        for (int i = 0; i < present.Length; i++)
        {
            Forecast[i] /= present[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Standardise(Vector<double>[] values, Vector<double>[] into)
    {
        var inverse = Ratio(Vector<double>.One, sample.Centre(values, into));
        foreach (ref var value in into.AsSpan())
        {
            value = Held(OrZero(value) * inverse, Vector.Create(Extrapolation.Far));
        }
    }

    /// <summary>Finishes one lead's terms, but leaves their product uncentred in <see cref="work"/>.</summary>
    /// <returns>The lead's training pairs.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double> Detrend(Range lead)
    {
        var used = sample.Used.AsSpan(lead);
        var t = time.AsSpan(lead)[..used.Length];
        var x = standard.AsSpan(lead)[..used.Length];
        var rest = signal.AsSpan(lead)[..used.Length];
        var products = work.AsSpan(lead)[..used.Length];
        var count = Vector<double>.Zero;
        var earliest = Vector<double>.Zero;
        var latest = Vector<double>.Zero;
        var together = Vector<double>.Zero;
        var timeSquares = Vector<double>.Zero;
        for (int i = 0; i < used.Length; i++)
        {
            var trained = used[i] & t[i];
            count += Counted(used[i]);
            earliest = Vector.MinNative(earliest, trained);
            latest = Vector.MaxNative(latest, trained);
            together = Fma(trained, x[i], together);
            timeSquares = Fma(trained, trained, timeSquares);
        }

        var hasTerms = IsAtMost(Vector.Create(FewestPairs), count);
        var trend = Ratio(together, timeSquares);
        var squares = Vector<double>.Zero;
        for (int i = 0; i < used.Length; i++)
        {
            // No trend is carried beyond the starts that were seen.
            t[i] = hasTerms & Vector.ClampNative(t[i], earliest, latest);
            x[i] &= hasTerms;
            products[i] = x[i] * t[i];
            rest[i] = x[i] - trend * t[i];
            squares += used[i] & (rest[i] * rest[i]);
        }

        var size = Vector.SquareRoot(Ratio(squares, count - Vector.Create(2.0)));
        var inverse = IsAbove(size, Vector.Create(NoSignal)) & (Vector<double>.One / size);
        foreach (ref var value in rest)
        {
            value = Held(value * inverse, Vector.Create(Extrapolation.Far));
        }

        return count;
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Shrinkage;

/// <summary>Corrects a hindcast's mean bias, and its trend and slope only as far as the record supports that. It keeps its last fit, so one thread may use it at a time.</summary>
internal sealed class ShrinkageRegression
{
    private const int Size = PenaltyLadder.Size;

    private readonly HindcastShape shape;
    private readonly GroupedSample sample;
    private readonly PooledAnomalies anomalies;
    private readonly ShrinkagePredictors predictors;
    private readonly PenaltyLadder ladder = new();
    private readonly ShrunkFit[] fits;

    /// <summary>Room for one pair's terms, as they are and then times the tilt; and for the same after their rotation.</summary>
    private readonly Vector<double>[] terms = new Vector<double>[Size];
    private readonly Vector<double>[] rotated = new Vector<double>[Size];

    /// <summary>Room for one lead's sums of the terms times each one of them.</summary>
    private readonly Terms[] products = new Terms[Terms.Count];
    private Vector<double>[][] models = [];

    /// <param name="priors">Their fits are averaged by their evidence.</param>
    public ShrinkageRegression(HindcastShape shape, IReadOnlyList<SlopePrior> priors)
    {
        this.shape = shape;
        sample = new GroupedSample(shape);
        anomalies = new PooledAnomalies(shape, sample);
        predictors = new ShrinkagePredictors(shape, sample);
        fits = [.. priors.Select(prior => new ShrunkFit(shape, sample, predictors, prior))];
        Shares = new Vector<double>[fits.Length];
    }

    /// <summary>The weight of each prior in the last fit.</summary>
    public Vector<double>[] Shares { get; }

    /// <summary>Takes the next cells, one in each lane.</summary>
    /// <param name="means">[model][lead, start]: the ensemble means.</param>
    /// <param name="observations">[lead, start].</param>
    public void Load(IEnumerable<Vector<double>[]> means, Vector<double>[] observations)
    {
        Vector<double>[] InOrder(Vector<double>[] values) => Array.ConvertAll(shape.Rows, row => values[row]);
        models = [.. means.Select(InOrder)];
        sample.Load(models, InOrder(observations));
    }

    /// <param name="rows">Of [lead, start].</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fit(ReadOnlySpan<int> rows)
    {
        sample.Select(rows);
        var forecasts = anomalies.Of(models);
        sample.Average(forecasts);
        predictors.Make(forecasts);
        SumProducts();
        ladder.Factorise(predictors.Leads);
        var most = Vector.Create(double.MinValue);
        foreach (var fit in fits)
        {
            fit.Fit(ladder);
            most = Vector.MaxNative(most, fit.LogEvidence);
        }

        var total = Vector<double>.Zero;
        for (int prior = 0; prior < fits.Length; prior++)
        {
            Shares[prior] = Powers.OfE(fits[prior].LogEvidence - most);
            total += Shares[prior];
        }

        foreach (ref var share in Shares.AsSpan())
        {
            share /= total;
        }
    }

    /// <summary>A normal distribution; NaN without a forecast, or without a training pair of its lead and start month and one more.</summary>
    /// <returns>It also gives the lanes whose forecast lay so far outside the training that its correction was held back.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Vector<double> Mean, Vector<double> Sd, Vector<double> IsWild) Predict(int row)
    {
        int position = shape.Positions[row];
        var both = MemoryMarshal.Cast<Vector<double>, Terms>(terms.AsSpan());
        both[0] = predictors.At(position);
        both[1] = default;
        both[1].Add(both[0], Vector.Create(shape.Tilts[position / shape.Starts]));
        terms.AsSpan().CopyTo(rotated);
        ladder.Rotate(rotated);
        var mean = Vector<double>.Zero;
        var sd = Vector<double>.Zero;
        for (int prior = 0; prior < fits.Length; prior++)
        {
            var own = fits[prior].Predict(position, terms, rotated);
            mean += Shares[prior] * own.Mean;
            sd += Shares[prior] * own.Sd;
        }

        var isKnown = Vector.IsFinite(mean + sd);
        var isFar = IsAtMost(Vector.Create(Extrapolation.Far), Vector.Abs(both[0].Forecast));
        return (OrMissing(isKnown, mean), OrMissing(isKnown, sd), isKnown & isFar);
    }

    /// <summary>Fills the Gram matrix, whose rows are in two halves: the terms as they are, and times the tilt.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumProducts()
    {
        ladder.Gram.Clear();
        var halves = MemoryMarshal.Cast<Vector<double>, Terms>(ladder.Gram);
        for (int lead = 0; lead < shape.Tilts.Length; lead++)
        {
            predictors.Scales[lead].Apply(predictors.OfLeads[lead], products);
            var tilt = Vector.Create(shape.Tilts[lead]);
            for (int row = 0; row < Terms.Count; row++)
            {
                halves[2 * row].Add(products[row], Vector<double>.One);
                halves[2 * (Terms.Count + row)].Add(products[row], tilt);
                halves[2 * (Terms.Count + row) + 1].Add(products[row], tilt * tilt);
            }
        }
    }
}

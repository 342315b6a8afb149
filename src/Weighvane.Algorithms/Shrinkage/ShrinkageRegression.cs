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
    private Vector<double>[][] models = [];
    private Vector<double>[] observed = [];

    /// <summary>A mask for each position: whether it has a forecast and an observation.</summary>
    private Vector<double>[] isComplete = [];

    /// <param name="priors">Their fits are averaged by their evidence.</param>
    public ShrinkageRegression(HindcastShape shape, IReadOnlyList<SlopePrior> priors)
    {
        this.shape = shape;
        sample = new GroupedSample(shape);
        anomalies = new PooledAnomalies(shape, sample);
        predictors = new ShrinkagePredictors(shape, sample, anomalies);
        fits = [.. priors.Select(prior => new ShrunkFit(shape, sample, anomalies, predictors, prior))];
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
        observed = InOrder(observations);
        isComplete = new Vector<double>[observed.Length];
        foreach (var model in models)
        {
            for (int i = 0; i < observed.Length; i++)
            {
                isComplete[i] |= Vector.IsFinite(model[i] + observed[i]);
            }
        }
    }

    /// <param name="rows">Of [lead, start].</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fit(ReadOnlySpan<int> rows)
    {
        Select(rows);
        anomalies.Make(models);
        predictors.Make();
        SumProducts();
        ladder.Factorise(predictors.Leads);
        var most = Vector.Create(double.MinValue);
        foreach (var fit in fits)
        {
            fit.Fit(observed, ladder);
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

    [MethodImpl(OwnCode)]
    private void Select(ReadOnlySpan<int> rows)
    {
        var used = sample.Used;
        int[] positions = shape.Positions;
        var complete = isComplete;
        used.Clear();
        foreach (int row in rows)
        {
            int position = positions[row];
            used[position] = complete[position];
        }

        sample.Recount();
    }

    private void SumProducts()
    {
        ladder.Gram.Clear();
        for (int lead = 0; lead < shape.Tilts.Length; lead++)
        {
            AddProducts(predictors.Training[shape.OfLead(lead)], shape.Tilts[lead]);
        }
    }

    /// <summary>Adds one lead to the Gram matrix. </summary>
    [MethodImpl(OwnCode)]
    private void AddProducts(ReadOnlySpan<Terms> pairs, double tilt)
    {
        var zero = Vector<double>.Zero;
        var (tt, ft, ff, pt, pf) = (zero, zero, zero, zero, zero);
        var (pp, st, sf, sp, ss) = (zero, zero, zero, zero, zero);
        foreach (ref readonly var pair in pairs)
        {
            var (time, forecast, product, signal) = (pair.Time, pair.Forecast, pair.Product, pair.Signal);
            tt = Fma(time, time, tt);
            ft = Fma(forecast, time, ft);
            ff = Fma(forecast, forecast, ff);
            pt = Fma(product, time, pt);
            pf = Fma(product, forecast, pf);
            pp = Fma(product, product, pp);
            st = Fma(signal, time, st);
            sf = Fma(signal, forecast, sf);
            sp = Fma(signal, product, sp);
            ss = Fma(signal, signal, ss);
        }

        var halves = MemoryMarshal.Cast<Vector<double>, Terms>(ladder.Gram);
        AddTilted(halves, 0, new Terms(tt, ft, pt, st), tilt);
        AddTilted(halves, 1, new Terms(ft, ff, pf, sf), tilt);
        AddTilted(halves, 2, new Terms(pt, pf, pp, sp), tilt);
        AddTilted(halves, 3, new Terms(st, sf, sp, ss), tilt);
    }

    /// <param name="halves">The two halves of each row of the Gram matrix.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTilted(Span<Terms> halves, int row, in Terms sums, double tilt)
    {
        halves[2 * row].Add(sums, Vector<double>.One);
        halves[2 * (Terms.Count + row)].Add(sums, Vector.Create(tilt));
        halves[2 * (Terms.Count + row) + 1].Add(sums, Vector.Create(tilt * tilt));
    }
}

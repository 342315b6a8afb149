using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Shrinkage;

/// <summary>Corrects a hindcast's mean bias, and its trend and slope only as far as the record supports that. It keeps its last fit, so one thread may use it at a time.</summary>
internal sealed class ShrinkageRegression
{
    private const int Terms = ShrinkagePredictors.Terms;

    private readonly HindcastShape shape;
    private readonly GroupedSample sample;
    private readonly ShrinkagePredictors predictors;
    private readonly PenaltyLadder ladder = new();
    private readonly ShrunkFit[] fits;
    private readonly Vector<double>[] masked;
    private Vector<double>[][] models = [];
    private Vector<double>[] observed = [];

    /// <summary>A mask for each position: whether it has a forecast and an observation.</summary>
    private Vector<double>[] isComplete = [];

    /// <param name="priors">Their fits are averaged by their evidence.</param>
    public ShrinkageRegression(HindcastShape shape, IReadOnlyList<SlopePrior> priors)
    {
        this.shape = shape;
        sample = new GroupedSample(shape);
        predictors = new ShrinkagePredictors(shape, sample);
        fits = [.. priors.Select(prior => new ShrunkFit(shape, sample, predictors, prior))];
        masked = new Vector<double>[shape.Starts];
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
        Array.Clear(sample.Used);
        foreach (int row in rows)
        {
            int position = shape.Positions[row];
            sample.Used[position] = isComplete[position];
        }

        sample.Recount();
        predictors.Make(models);
        SumProducts();
        ladder.Invert(predictors.Leads);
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
    public (Vector<double> Mean, Vector<double> Sd, Vector<double> IsWild) Predict(int row)
    {
        int position = shape.Positions[row];
        var mean = Vector<double>.Zero;
        var sd = Vector<double>.Zero;
        for (int prior = 0; prior < fits.Length; prior++)
        {
            var own = fits[prior].Predict(position);
            mean += Shares[prior] * own.Mean;
            sd += Shares[prior] * own.Sd;
        }

        var isKnown = Vector.IsFinite(mean + sd);
        return (OrMissing(isKnown, mean), OrMissing(isKnown, sd), isKnown & predictors.IsFar(position));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumProducts()
    {
        Array.Clear(ladder.Gram);
        var terms = predictors.Values;
        for (int lead = 0; lead < shape.Tilts.Length; lead++)
        {
            var range = shape.OfLead(lead);
            var used = sample.Used.AsSpan(range);
            for (int k = 0; k < Terms; k++)
            {
                var term = terms[k].AsSpan(range);
                for (int i = 0; i < masked.Length; i++)
                {
                    masked[i] = used[i] & term[i];
                }

                for (int j = 0; j <= k; j++)
                {
                    var sum = Dot(masked, terms[j].AsSpan(range));
                    AddTilted(k, j, sum, shape.Tilts[lead]);
                    if (j != k)
                    {
                        AddTilted(j, k, sum, shape.Tilts[lead]);
                    }
                }
            }
        }
    }

    private void AddTilted(int row, int column, Vector<double> sum, double tilt)
    {
        const int Size = PenaltyLadder.Size;
        ladder.Gram[row * Size + column] += sum;
        ladder.Gram[row * Size + Terms + column] += sum * tilt;
        ladder.Gram[(Terms + row) * Size + column] += sum * tilt;
        ladder.Gram[(Terms + row) * Size + Terms + column] += sum * (tilt * tilt);
    }
}

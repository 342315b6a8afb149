using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Shrinkage;

/// <summary>What is believed of a forecast before the record is seen: its slope, and the odds of that belief.</summary>
internal readonly record struct SlopePrior(double Slope, double Odds)
{
    /// <summary>The forecast is right, apart from its bias.</summary>
    public static SlopePrior Trusting => new(1, 1);

    /// <summary>The forecast says nothing.</summary>
    public static SlopePrior Doubting => new(0, 4);
}

/// <summary>The correction of a hindcast under one <see cref="SlopePrior"/>.</summary>
internal sealed class ShrunkFit(
    HindcastShape shape,
    GroupedSample sample,
    PooledAnomalies anomalies,
    ShrinkagePredictors predictors,
    SlopePrior prior
)
{
    private const int Size = PenaltyLadder.Size;

    /// <summary>The pairs' worth of the overall error variance that each group borrows.</summary>
    private const double Borrowed = 2;

    private readonly LaneArray errors = new(shape.Rows.Length);
    private readonly Vector<double>[] biases = new Vector<double>[shape.Groups.Length];
    private readonly Vector<double>[] variances = new Vector<double>[shape.Groups.Length];
    private readonly Vector<double>[] gain = new Vector<double>[Size * Size];
    private readonly Vector<double>[] along = new Vector<double>[Size];

    /// <summary>Of the terms, then of the terms times the tilt.</summary>
    private readonly Vector<double>[] coefficients = new Vector<double>[Size];

    public Vector<double> LogEvidence { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fit(Vector<double>[] observed, PenaltyLadder ladder)
    {
        var squares = Project(observed);
        ladder.Rotate(along);
        var evidence = ladder.Average(along, squares, sample.Freedom / predictors.Leads, gain);
        LogEvidence = Vector.Create(Math.Log(prior.Odds)) + evidence;
        Tridiagonal.Multiply(gain, Size, along, coefficients);
        ladder.RotateBack(coefficients);
        EstimateVariances();
    }

    /// <param name="terms">The position's, as they are and then times the tilt.</param>
    /// <param name="rotated">The same after <see cref="PenaltyLadder.Rotate"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Vector<double> Mean, Vector<double> Sd) Predict(
        int position,
        ReadOnlySpan<Vector<double>> terms,
        ReadOnlySpan<Vector<double>> rotated
    )
    {
        var half = Vector<double>.Zero;
        for (int row = 0; row < Size; row++)
        {
            var entries = gain.AsSpan(row * Size, Size);
            half = Fma(rotated[row], Fma(entries[row], rotated[row] * 0.5, Dot(rotated[..row], entries)), half);
        }

        int group = shape.GroupOf[position];
        var leverage = Ratio(Vector<double>.One, sample.Counts[group]) + predictors.Leads * half * 2;
        var mean = anomalies.Values[position] * prior.Slope + biases[group] + Dot(terms, coefficients);
        return (mean, Vector.SquareRoot(variances[group] * (Vector<double>.One + leverage)));
    }

    /// <summary>Writes the errors that the prior and the mean bias leave, and sums them times each term.</summary>
    /// <returns>The sum of their squares.</returns>
    [MethodImpl(OwnCode)]
    private Vector<double> Project(Vector<double>[] observed)
    {
        Array.Clear(along);
        var slope = Vector.Create(-prior.Slope);
        var squares = Vector<double>.Zero;
        for (int group = 0; group < biases.Length; group++)
        {
            // The anomalies' mean is 0.
            var bias = sample.Mean(group, observed);
            biases[group] = bias;
            var range = shape.Groups[group];
            var terms = predictors.Training[range];
            var used = sample.Used[range][..terms.Length];
            var forecasts = anomalies.Values[range][..terms.Length];
            var truths = observed.AsSpan(range)[..terms.Length];
            var own = errors.Span[range][..terms.Length];
            Terms sums = default;
            for (int i = 0; i < terms.Length; i++)
            {
                var error = used[i] & Centred(Fma(slope, forecasts[i], truths[i]), bias);
                own[i] = error;
                squares = Fma(error, error, squares);
                sums.Add(terms[i], error);
            }

            double tilt = shape.Tilts[range.Start.Value / shape.Starts];
            var both = MemoryMarshal.Cast<Vector<double>, Terms>(along.AsSpan());
            both[0].Add(sums, Vector<double>.One);
            both[1].Add(sums, Vector.Create(tilt));
        }

        return squares;
    }

    [MethodImpl(OwnCode)]
    private void EstimateVariances()
    {
        var both = MemoryMarshal.Cast<Vector<double>, Terms>(coefficients.AsSpan());
        var overall = Vector<double>.Zero;
        for (int group = 0; group < variances.Length; group++)
        {
            var range = shape.Groups[group];
            var atLead = both[0];
            atLead.Add(both[1], Vector.Create(shape.Tilts[range.Start.Value / shape.Starts]));
            var terms = predictors.Training[range];
            var own = errors.Span[range][..terms.Length];
            var squares = Vector<double>.Zero;
            for (int i = 0; i < terms.Length; i++)
            {
                var rest = own[i] - atLead.Dot(terms[i]);
                squares += rest * rest;
            }

            variances[group] = squares;
            overall += squares;
        }

        overall = Ratio(overall, sample.Freedom, double.NaN);
        for (int group = 0; group < variances.Length; group++)
        {
            variances[group] =
                (variances[group] + overall * Borrowed) / (sample.Counts[group] + Vector.Create(Borrowed - 1));
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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
    ShrinkagePredictors predictors,
    SlopePrior prior
)
{
    private const int Size = PenaltyLadder.Size;

    /// <summary>The pairs' worth of the overall error variance that each group borrows.</summary>
    private const double Borrowed = 2;

    /// <summary>For each group, the sums of the errors that the prior and the mean bias leave: times each term, and squared.</summary>
    private readonly RawTerms[] errorProducts = new RawTerms[shape.Groups.Length];
    private readonly Vector<double>[] errorSquares = new Vector<double>[shape.Groups.Length];

    private readonly Vector<double>[] variances = new Vector<double>[shape.Groups.Length];
    private readonly Vector<double>[] gain = new Vector<double>[Size * Size];
    private readonly Vector<double>[] along = new Vector<double>[Size];

    /// <summary>Of the terms, then of the terms times the tilt.</summary>
    private readonly Vector<double>[] coefficients = new Vector<double>[Size];

    public Vector<double> LogEvidence { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fit(PenaltyLadder ladder)
    {
        var squares = Project();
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
        ref readonly var means = ref sample.Means[group];
        var leverage = Ratio(Vector<double>.One, means.Count) + predictors.Leads * half * 2;
        var mean = predictors.AnomalyAt(position) * prior.Slope + means.Observed + Dot(terms, coefficients);
        return (mean, Vector.SquareRoot(variances[group] * (Vector<double>.One + leverage)));
    }

    /// <summary>Sums the errors times each term, over all groups.</summary>
    /// <returns>The sum of their squares.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double> Project()
    {
        Array.Clear(along);
        var both = MemoryMarshal.Cast<Vector<double>, Terms>(along.AsSpan());
        var squares = Vector<double>.Zero;
        for (int group = 0; group < errorSquares.Length; group++)
        {
            SumErrors(group);
            int lead = shape.LeadOf(group);
            var sums = predictors.Scales[lead].Apply(errorProducts[group]);
            both[0].Add(sums, Vector<double>.One);
            both[1].Add(sums, Vector.Create(shape.Tilts[lead]));
            squares += errorSquares[group];
        }

        return squares;
    }

    [MethodImpl(OwnCode)]
    private void SumErrors(int group)
    {
        // The centred forecasts' mean is 0.
        var bias = sample.Means[group].Observed;
        var slope = Vector.Create(-prior.Slope);
        var positions = sample.PositionsOf(group);
        var times = predictors.TrainingTimes[shape.Groups[group]][..positions.Length];
        var forecasts = predictors.TrainingForecasts[shape.Groups[group]][..positions.Length];
        var (isComplete, observed) = (sample.IsComplete, sample.Observed);
        var zero = Vector<double>.Zero;
        var (squares, byTime, byForecast, byProduct) = (zero, zero, zero, zero);
        for (int i = 0; i < positions.Length; i++)
        {
            var error = isComplete[positions[i]] & Centred(Fma(slope, forecasts[i], observed[positions[i]]), bias);
            var timed = error * times[i];
            squares = Fma(error, error, squares);
            byTime += timed;
            byForecast = Fma(error, forecasts[i], byForecast);
            byProduct = Fma(timed, forecasts[i], byProduct);
        }

        errorSquares[group] = squares;
        errorProducts[group] = new RawTerms(byTime, byForecast, byProduct);
    }

    [MethodImpl(OwnCode)]
    private void EstimateVariances()
    {
        var both = MemoryMarshal.Cast<Vector<double>, Terms>(coefficients.AsSpan());
        var overall = Vector<double>.Zero;
        for (int group = 0; group < variances.Length; group++)
        {
            int lead = shape.LeadOf(group);
            var atLead = both[0];
            atLead.Add(both[1], Vector.Create(shape.Tilts[lead]));
            var raw = predictors.Scales[lead].Unscaled(atLead);
            var explained = raw.Dot(errorProducts[group]) * 2 - predictors.OfGroups[group].SquaresOf(raw);
            variances[group] = Vector.Max(errorSquares[group] - explained, Vector<double>.Zero);
            overall += variances[group];
        }

        overall = Ratio(overall, sample.Freedom, double.NaN);
        for (int group = 0; group < variances.Length; group++)
        {
            variances[group] =
                (variances[group] + overall * Borrowed) / (sample.Means[group].Count + Vector.Create(Borrowed - 1));
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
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
    private const int Terms = ShrinkagePredictors.Terms;
    private const int Size = PenaltyLadder.Size;

    /// <summary>The pairs' worth of the overall error variance that each group borrows.</summary>
    private const double Borrowed = 2;

    private readonly Vector<double>[] residuals = new Vector<double>[shape.Rows.Length];
    private readonly Vector<double>[] biases = new Vector<double>[shape.Groups.Length];
    private readonly Vector<double>[] variances = new Vector<double>[shape.Groups.Length];
    private readonly Vector<double>[] gain = new Vector<double>[Size * Size];
    private readonly Vector<double>[] along = new Vector<double>[Size];
    private readonly Vector<double>[] coefficients = new Vector<double>[Size];

    public Vector<double> LogEvidence { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fit(Vector<double>[] observed, PenaltyLadder ladder)
    {
        var forecast = predictors.Forecast;
        for (int i = 0; i < residuals.Length; i++)
        {
            residuals[i] = observed[i] - forecast[i] * prior.Slope;
        }

        var size = sample.Centre(residuals, residuals);
        sample.Means.CopyTo(biases, 0);
        Project();
        LogEvidence =
            Vector.Create(Math.Log(prior.Odds))
            + ladder.Average(along, size * size * sample.Total, sample.Freedom / predictors.Leads, gain);
        for (int k = 0; k < Size; k++)
        {
            coefficients[k] = Dot(along, gain.AsSpan(k * Size));
        }

        EstimateVariances();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Vector<double> Mean, Vector<double> Sd) Predict(int position)
    {
        Span<Vector<double>> terms = stackalloc Vector<double>[Size];
        for (int k = 0; k < Terms; k++)
        {
            terms[k] = predictors.Values[k][position];
            terms[Terms + k] = terms[k] * shape.Tilts[position / shape.Starts];
        }

        int group = shape.GroupOf[position];
        var leverage =
            Ratio(Vector<double>.One, sample.Counts[group]) + predictors.Leads * PenaltyLadder.Quadratic(gain, terms);
        var mean = predictors.Forecast[position] * prior.Slope + biases[group] + Dot(terms, coefficients);
        return (mean, Vector.SquareRoot(variances[group] * (Vector<double>.One + leverage)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Project()
    {
        Array.Clear(along);
        for (int i = 0; i < residuals.Length; i++)
        {
            residuals[i] &= sample.Used[i];
        }

        for (int lead = 0; lead < shape.Tilts.Length; lead++)
        {
            var range = shape.OfLead(lead);
            for (int k = 0; k < Terms; k++)
            {
                var sum = Dot(residuals.AsSpan(range), predictors.Values[k].AsSpan(range));
                along[k] += sum;
                along[Terms + k] += sum * shape.Tilts[lead];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EstimateVariances()
    {
        var overall = Vector<double>.Zero;
        var terms = predictors.Values;
        for (int group = 0; group < variances.Length; group++)
        {
            var (first, length) = shape.Groups[group].GetOffsetAndLength(residuals.Length);
            double tilt = shape.Tilts[first / shape.Starts];
            for (int k = 0; k < Terms; k++)
            {
                var coefficient = -(coefficients[k] + coefficients[Terms + k] * tilt);
                var errors = residuals.AsSpan(first, length);
                var term = terms[k].AsSpan(first, length);
                for (int i = 0; i < errors.Length; i++)
                {
                    errors[i] = Fma(coefficient, term[i], errors[i]);
                }
            }

            var squares = Vector<double>.Zero;
            for (int i = first; i < first + length; i++)
            {
                squares += sample.Used[i] & (residuals[i] * residuals[i]);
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

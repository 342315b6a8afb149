using System.Numerics;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Recalibration;

/// <summary>EMOS on standardised data. The search runs on γ = √c and δ = √d, which need no bounds.</summary>
internal sealed class EmosRegression(TrainingPairs pairs, int models) : GaussianRegression(pairs, 1 + models, 2)
{
    /// <summary>A mean spread within this factor of the last floor has collapsed onto it.</summary>
    private const double CollapsedFactor = 10;

    /// <summary>The least standard deviations of <see cref="MinimiseAtBound"/>, in units of the observations' own.</summary>
    private static readonly double[] Floors = [0.1, 0.01, 0.001];

    private readonly Vector<double>[][] predictors =
    [
        .. Enumerable.Range(0, models).Select(_ => new Vector<double>[pairs.Rows.Length]),
    ];
    private readonly Vector<double>[] spreads = new Vector<double>[pairs.Rows.Length],
        slopes = new Vector<double>[models + 3];
    private Scaling[] scalings = new Scaling[models];
    private Scaling observed;
    private Scaling spread;

    /// <summary>Whether the last two parameters are c and d themselves. A small step in those changes the forecasts in proportion, even at 0.</summary>
    private bool holdsVariances;

    /// <summary>What is added to c; 0 but in <see cref="MinimiseAtBound"/>.</summary>
    private double floorVariance;

    /// <summary>Writes a, each b, c and d in the units of the data, and gives the lanes that converged.</summary>
    public Vector<double> Fit(CellBlock block, Span<Vector<double>> parameters)
    {
        Array.ForEach(block.ModelMeans, Pairs.Require);
        if (!Any(Pairs.Enough))
        {
            return default;
        }

        var converged = Search(block, parameters);
        ToDataUnits(parameters);
        return converged;
    }

    /// <param name="remaining">Of the same pairs as its own.</param>
    public FoldFit PrepareFolds(CellBlock block, RemainingPairs remaining)
    {
        Array.ForEach(block.ModelMeans, Pairs.Require);
        var best = new Vector<double>[slopes.Length];
        var converged = Search(block, best);
        holdsVariances = true;
        var folds = new NewtonFolds(this, best, converged)
        {
            Floors = [Vector.Min(best[^2], Vector.Create(Floors[^1] * Floors[^1])), Vector<double>.Zero],
        };
        return parameters =>
        {
            var leftOut = new EmosRegression(remaining.LeftOut, models)
            {
                scalings = scalings,
                observed = observed,
                spread = spread,
                holdsVariances = true,
            };
            leftOut.Load(block);
            var outcome = folds.Without(leftOut, parameters);
            ToDataUnits(parameters);
            return outcome;
        };
    }

    protected override void Predict(ReadOnlySpan<Vector<double>> parameters)
    {
        var c = holdsVariances ? parameters[^2] : parameters[^2] * parameters[^2] + Vector.Create(floorVariance);
        var d = holdsVariances ? parameters[^1] : parameters[^1] * parameters[^1];
        for (int i = 0; i < Terms.Length; i++)
        {
            var error = Target[i] - parameters[0];
            for (int model = 0; model < predictors.Length; model++)
            {
                error -= parameters[1 + model] * predictors[model][i];
            }
            (Terms[i].Error, Terms[i].Sd) = (error, Vector.SquareRoot(Fma(d, spreads[i] * spreads[i], c)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Differentiate(ReadOnlySpan<Vector<double>> parameters, NewtonStep into)
    {
        into.Clear();
        Span<Vector<double>> gradient = into.Gradient,
            gammaRow = into.Row(models + 1),
            deltaRow = into.Row(models + 2);
        slopes[0] = Vector<double>.One;

        // The variance's first derivatives by the last two parameters are twice these, and its second twice the third.
        var ofConstant = holdsVariances ? Vector.Create(0.5) : parameters[^2];
        var ofSpread = holdsVariances ? Vector.Create(0.5) : parameters[^1];
        var second = holdsVariances ? Vector<double>.Zero : Vector<double>.One;
        for (int i = 0; i < Terms.Length; i++)
        {
            ref readonly var pair = ref Terms[i];
            gradient[0] += pair.ByMean;
            for (int model = 0; model < predictors.Length; model++)
            {
                slopes[1 + model] = predictors[model][i];
                gradient[1 + model] += pair.ByMean * predictors[model][i];
            }
            Vector<double> inverse = Vector<double>.One / pair.Sd,
                variance = spreads[i] * spreads[i];
            Vector<double> byGamma = ofConstant * inverse,
                byDelta = ofSpread * variance * inverse,
                bend = pair.BySd * inverse;
            gradient[^2] += pair.BySd * byGamma;
            gradient[^1] += pair.BySd * byDelta;
            gammaRow[^1] += bend * (second - byGamma * byGamma);
            deltaRow[^2] -= bend * byGamma * byDelta;
            deltaRow[^1] += bend * (second * variance - byDelta * byDelta);
            (slopes[^2], slopes[^1]) = (pair.Z * byGamma, pair.Z * byDelta);
            AddOuterProduct(pair.Curvature, slopes, into);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddOuterProduct(Vector<double> weight, ReadOnlySpan<Vector<double>> values, NewtonStep into)
    {
        for (int k = 0; k < values.Length; k++)
        {
            var row = into.Row(k);
            var weighted = weight * values[k];
            for (int j = 0; j < row.Length; j++)
            {
                row[j] = Fma(weighted, values[j], row[j]);
            }
        }
    }

    /// <summary>
    /// Dry days that every member foresaw put the least CRPS at c = 0, where it has a corner that Newton's method cannot
    /// settle in. A floor under the spread rounds the corner, and is lowered step by step.
    /// </summary>
    /// <param name="search">Where to begin. It is overwritten.</param>
    /// <returns>Those of the <paramref name="stuck"/> lanes whose <paramref name="parameters"/> now hold a minimum.</returns>
    private Vector<double> MinimiseAtBound(
        Vector<double>[] search,
        Vector<double> stuck,
        Span<Vector<double>> parameters
    )
    {
        var converged = Vector<double>.Zero;
        foreach (double floor in Floors)
        {
            floorVariance = floor * floor;
            converged = MinimiseCrps(search, stuck);
        }

        Predict(search);
        converged &= Vector.GreaterThan<double>(MeanSpread(), Vector.Create(CollapsedFactor * Floors[^1]));
        search[^2] = Vector.SquareRoot(search[^2] * search[^2] + Vector.Create(floorVariance));
        floorVariance = 0;
        for (int k = 0; k < search.Length; k++)
        {
            parameters[k] = Vector.ConditionalSelect(converged, search[k], parameters[k]);
        }

        return converged;
    }

    /// <summary>Finds a, each b, c and d for scaled data.</summary>
    private Vector<double> Search(CellBlock block, Span<Vector<double>> parameters)
    {
        observed = Pairs.Standardising(block.Observed);
        scalings = Array.ConvertAll(block.ModelMeans, Pairs.Standardising);

        // A constant spread could stand in for c, so it is left out.
        spread = new Scaling(default, Pairs.Normalising(block.Sd).Size & Pairs.Standardising(block.Sd).Varies);
        Load(block);
        LeastSquares(parameters);
        var error = RootMeanSquareError(parameters);
        parameters[^1] = spread.Varies & (error * Math.Sqrt(0.5));
        parameters[^2] = Vector.ConditionalSelect(spread.Varies, parameters[^1], error);
        Vector<double>[] first = [.. parameters];
        var searching = Pairs.Enough & observed.Varies;
        var converged = MinimiseCrps(parameters, searching);
        var stuck = Vector.AndNot(searching, converged) & spread.Varies;
        if (Any(stuck))
        {
            converged |= MinimiseAtBound(first, stuck, parameters);
        }

        parameters[^2] *= parameters[^2];
        parameters[^1] *= parameters[^1];
        return converged;
    }

    private void Load(CellBlock block)
    {
        Pairs.Copy(block.Observed, observed, Target);
        for (int model = 0; model < models; model++)
        {
            Pairs.Copy(block.ModelMeans[model], scalings[model], predictors[model]);
        }

        Pairs.Copy(block.Sd, spread, spreads, filler: 1);
    }

    private void ToDataUnits(Span<Vector<double>> parameters)
    {
        parameters[0] = observed.Centre + observed.Size * parameters[0];
        for (int model = 0; model < models; model++)
        {
            parameters[1 + model] *= observed.Size * scalings[model].Inverse;
            parameters[0] -= parameters[1 + model] * scalings[model].Centre;
        }
        var perSpread = observed.Size * spread.Inverse;
        parameters[^2] *= observed.Size * observed.Size;
        parameters[^1] *= perSpread * perSpread;
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Recalibration;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Regression;

/// <summary>The normal prior of one coefficient.</summary>
internal readonly record struct Prior(double Mean, double Sd)
{
    /// <summary>The same for each of the <see cref="Harmonics"/>.</summary>
    public static IEnumerable<Prior> OfHarmonics(double sd) => Enumerable.Repeat(new Prior(0, sd), Harmonics.Count);
}

/// <summary>A regression of a location and of the log of a scale, fitted at the posterior's mode by Newton steps from the priors' means. Each lane is fitted by itself.</summary>
internal sealed class PosteriorMode<TLikelihood>(Prior[] location, Prior[] logScale)
    where TLikelihood : struct, ILikelihood
{
    private const int MaxEvaluations = 150;

    /// <summary>The search ends once step · gradient is under this.</summary>
    private const double Tolerance = 1e-8;

    private readonly Prior[] priors = [.. location, .. logScale];
    private readonly NewtonStep newton = new(location.Length + logScale.Length);
    private readonly Vector<double>[] coefficients = new Vector<double>[location.Length + logScale.Length];

    /// <summary>The rows of the Hessian, then the gradient, then the Hessian's rows of the scale, if they are not 0.</summary>
    private readonly WeightedSums locationSums = new(
        location.Length + 1 + (TLikelihood.HasCrossCurvature ? logScale.Length : 0),
        location.Length
    );
    private readonly WeightedSums scaleSums = new(logScale.Length + 1, logScale.Length);

    /// <summary>For each pair its target, then the location's features, then the scale's.</summary>
    private LaneArray design;

    public int FeatureCount => priors.Length;

    /// <summary>The first coefficient of the log of the scale.</summary>
    public Vector<double> ScaleIntercept => coefficients[location.Length];

    private int Stride => priors.Length + 1;

    /// <summary>Makes room for this many pairs.</summary>
    public void Reserve(int pairs)
    {
        int length = pairs * Stride + WeightedSums.Slack;
        if (design.Length < length)
        {
            design = new LaneArray(Math.Max(length, 2 * design.Length));
        }
    }

    /// <summary>Sets one pair's target, and gives its features to fill. All must be finite, also in lanes that do not use the pair.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector<double>> Pair(int pair, Vector<double> target)
    {
        var row = design.Slice(pair * Stride, Stride);
        row[0] = target;
        return row[1..];
    }

    public (Vector<double> Location, Vector<double> LogScale) Predict(ReadOnlySpan<Vector<double>> features) =>
        Predict(coefficients, features);

    /// <summary>Fits the lanes of a mask, halving each step that raises the loss. The other lanes get the priors' means.</summary>
    /// <param name="usable">A mask for each pair.</param>
    public void Fit(ReadOnlySpan<Vector<double>> usable, Vector<double> searching)
    {
        var trial = Array.ConvertAll(priors, prior => Vector.Create(prior.Mean));
        var step = new Vector<double>[trial.Length];
        var proposed = new Vector<double>[trial.Length];
        var least = Vector.Create(double.MaxValue);
        trial.CopyTo(coefficients, 0);
        for (int evaluation = 0; evaluation < MaxEvaluations && Any(searching); evaluation++)
        {
            var loss = Evaluate(trial, usable);
            var accepted = searching & IsAtMost(loss, least);
            least = Vector.ConditionalSelect(accepted, loss, least);
            newton.Solve(proposed);
            searching = Vector.AndNot(
                searching,
                accepted & IsAbove(Vector.Create(Tolerance), -Dot(proposed, newton.Gradient))
            );
            for (int k = 0; k < trial.Length; k++)
            {
                coefficients[k] = Vector.ConditionalSelect(accepted, trial[k], coefficients[k]);
                step[k] = Vector.ConditionalSelect(accepted, proposed[k], step[k] * 0.5);
                trial[k] = coefficients[k] + step[k];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector<double> Location, Vector<double> LogScale) Predict(
        ReadOnlySpan<Vector<double>> at,
        ReadOnlySpan<Vector<double>> features
    ) => (Dot(at[..location.Length], features), Dot(at[location.Length..], features[location.Length..]));

    /// <summary>Minus the log of the posterior. It leaves the derivatives in <see cref="newton"/>.</summary>
    private Vector<double> Evaluate(Vector<double>[] at, ReadOnlySpan<Vector<double>> usable)
    {
        locationSums.Clear();
        scaleSums.Clear();
        var loss = Vector<double>.Zero;
        for (int first = 0; first < usable.Length; first += WeightedSums.Batch)
        {
            var batch = usable.Slice(first, Math.Min(WeightedSums.Batch, usable.Length - first));
            var rows = design.Span[(first * Stride)..];
            loss += Weigh(at, rows, batch);
            locationSums.Add(rows[1..], Stride, batch.Length);
            scaleSums.Add(rows[(1 + location.Length)..], Stride, batch.Length);
        }

        CollectDerivatives();
        for (int k = 0; k < at.Length; k++)
        {
            double precision = 1 / (priors[k].Sd * priors[k].Sd);
            var gap = at[k] - Vector.Create(priors[k].Mean);
            loss += gap * gap * (precision / 2);
            newton.Gradient[k] += gap * precision;
            newton.Row(k)[k] += Vector.Create(precision);
        }

        return loss;
    }

    /// <summary>Fills in the weights of one batch, and gives its loss.</summary>
    [MethodImpl(OwnCode)]
    private Vector<double> Weigh(
        ReadOnlySpan<Vector<double>> at,
        ReadOnlySpan<Vector<double>> rows,
        ReadOnlySpan<Vector<double>> usable
    )
    {
        // A loop of its own, so that one pair's long chain of steps overlaps with the next pairs'.
        Span<Vector<double>> locations = stackalloc Vector<double>[WeightedSums.Batch];
        Span<Vector<double>> logScales = stackalloc Vector<double>[WeightedSums.Batch];
        for (int pair = 0; pair < usable.Length; pair++)
        {
            (locations[pair], logScales[pair]) = Predict(at, rows[(pair * Stride + 1)..]);
        }

        Span<LossTerms> terms = stackalloc LossTerms[WeightedSums.Batch];
        Derive(rows, locations[..usable.Length], logScales, terms);
        var loss = Vector<double>.Zero;
        for (int pair = 0; pair < usable.Length; pair++)
        {
            ref readonly var own = ref terms[pair];
            var mask = usable[pair];
            var ofLocation = rows.Slice(pair * Stride + 1, location.Length);
            var ofScale = rows.Slice(pair * Stride + 1 + location.Length, logScale.Length);
            var locationWeights = locationSums.Weights(pair);
            var scaleWeights = scaleSums.Weights(pair);
            loss += mask & own.Loss;
            Multiply(ofLocation, mask & own.LocationCurvature, locationWeights);
            Multiply(ofScale, mask & own.ScaleCurvature, scaleWeights);
            locationWeights[ofLocation.Length] = mask & own.ByLocation;
            scaleWeights[ofScale.Length] = mask & own.ByScale;
            if (TLikelihood.HasCrossCurvature)
            {
                Multiply(ofScale, mask & own.CrossCurvature, locationWeights[(ofLocation.Length + 1)..]);
            }
        }

        return loss;
    }

    [MethodImpl(OwnCode)]
    private void Derive(
        ReadOnlySpan<Vector<double>> rows,
        ReadOnlySpan<Vector<double>> locations,
        ReadOnlySpan<Vector<double>> logScales,
        Span<LossTerms> terms
    )
    {
        for (int pair = 0; pair < locations.Length; pair++)
        {
            terms[pair] = TLikelihood.At(rows[pair * Stride], locations[pair], logScales[pair]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Multiply(ReadOnlySpan<Vector<double>> values, Vector<double> factor, Span<Vector<double>> into)
    {
        into = into[..values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            into[i] = values[i] * factor;
        }
    }

    private void CollectDerivatives()
    {
        int split = location.Length;
        newton.Clear();
        locationSums.Row(split).CopyTo(newton.Gradient);
        scaleSums.Row(logScale.Length).CopyTo(newton.Gradient.AsSpan(split));
        for (int k = 0; k < split; k++)
        {
            locationSums.Row(k).CopyTo(newton.Row(k));
        }

        for (int k = 0; k < logScale.Length; k++)
        {
            scaleSums.Row(k).CopyTo(newton.Row(split + k)[split..]);
            if (TLikelihood.HasCrossCurvature)
            {
                locationSums.Row(split + 1 + k).CopyTo(newton.Row(split + k));
            }
        }
    }
}

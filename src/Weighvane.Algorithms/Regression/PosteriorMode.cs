using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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

    /// <summary>Few enough pairs to stay in the processor's nearest cache.</summary>
    private const int Batch = ILikelihood.Batch;

    /// <summary>Pairs are located this many at a time, so the design has room for as many beyond its last.</summary>
    private const int PairsAtOnce = 4;

    /// <summary>The search ends once step · gradient is under this.</summary>
    private const double Tolerance = 1e-8;

    private readonly Prior[] priors = [.. location, .. logScale];
    private readonly NewtonStep newton = new(location.Length + logScale.Length);
    private readonly Vector<double>[] coefficients = new Vector<double>[location.Length + logScale.Length];

    /// <summary>The rows of the Hessian, then the gradient, then the Hessian's rows of the scale, if they are not 0.</summary>
    private readonly WeightedSums locationSums = new(
        [
            .. Triangle(LossTerms.Position.LocationCurvature, 1, location.Length),
            new SumRow(LossTerms.Position.ByLocation, 1, location.Length),
            .. Enumerable
                .Range(1 + location.Length, TLikelihood.BendsWithScale ? logScale.Length : 0)
                .Select(column => new SumRow(LossTerms.Position.CrossCurvature, column, location.Length)),
        ],
        firstColumn: 1
    );
    private readonly WeightedSums scaleGradient = new(
        [new SumRow(LossTerms.Position.ByScale, 1, logScale.Length)],
        1 + location.Length
    );
    private readonly WeightedSums scaleHessian = new(
        [.. Triangle(LossTerms.Position.ScaleCurvature, 1 + location.Length, logScale.Length)],
        1 + location.Length
    );
    private readonly LaneArray batchTerms = new(Batch * LossTerms.Count);

    /// <summary>For each pair its target, then the location's features, of which the first is 1, then the scale's.</summary>
    private LaneArray design;

    public int FeatureCount => priors.Length;

    /// <summary>The first coefficient of the log of the scale.</summary>
    public Vector<double> ScaleIntercept => coefficients[location.Length];

    private int Stride => priors.Length + 1;

    /// <summary>Makes room for this many pairs.</summary>
    public void Reserve(int pairs)
    {
        int length = (pairs + PairsAtOnce) * Stride;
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fit(ReadOnlySpan<Vector<double>> usable, Vector<double> searching)
    {
        var trial = Array.ConvertAll(priors, prior => Vector.Create(prior.Mean));
        var step = new Vector<double>[trial.Length];
        var proposed = new Vector<double>[trial.Length];
        var least = Vector.Create(double.MaxValue);
        trial.CopyTo(coefficients, 0);
        for (int evaluation = 0; evaluation < MaxEvaluations && Any(searching); evaluation++)
        {
            var loss = Evaluate(trial, usable, sumsScaleHessian: evaluation == 0 || TLikelihood.BendsWithScale);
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

    private static IEnumerable<SumRow> Triangle(int term, int firstColumn, int size) =>
        Enumerable.Range(0, size).Select(row => new SumRow(term, firstColumn + row, row + 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector<double> Location, Vector<double> LogScale) Predict(
        ReadOnlySpan<Vector<double>> at,
        ReadOnlySpan<Vector<double>> features
    ) => (Dot(at[..location.Length], features), Dot(at[location.Length..], features[location.Length..]));

    /// <summary>Minus the log of the posterior. It leaves the derivatives in <see cref="newton"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double> Evaluate(Vector<double>[] at, ReadOnlySpan<Vector<double>> usable, bool sumsScaleHessian)
    {
        locationSums.Clear();
        scaleGradient.Clear();
        if (sumsScaleHessian)
        {
            scaleHessian.Clear();
        }

        var loss = Vector<double>.Zero;
        for (int first = 0; first < usable.Length; first += Batch)
        {
            var batch = usable.Slice(first, Math.Min(Batch, usable.Length - first));
            var terms = MemoryMarshal.Cast<Vector<double>, LossTerms>(batchTerms.Span)[..batch.Length];
            var rows = design.Span[(first * Stride)..];
            Locate(at, rows, terms);
            loss += TLikelihood.Derive(batch, terms);
            locationSums.Add(terms, rows, Stride);
            scaleGradient.Add(terms, rows, Stride);
            if (sumsScaleHessian)
            {
                scaleHessian.Add(terms, rows, Stride);
            }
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

    /// <summary>Leaves each pair's target, location and log scale where <see cref="ILikelihood.Derive"/> takes them from.</summary>
    [MethodImpl(OwnCode)]
    private void Locate(ReadOnlySpan<Vector<double>> at, ReadOnlySpan<Vector<double>> rows, Span<LossTerms> terms)
    {
        int stride = Stride;
        for (int first = 0; first < terms.Length; first += PairsAtOnce)
        {
            var own = rows.Slice(first * stride, PairsAtOnce * stride);
            var locations = FourDots(at[..location.Length], own[1..], stride);
            var logScales = FourDots(at[location.Length..], own[(1 + location.Length)..], stride);
            var into = MemoryMarshal.Cast<Vector<double>, LossTerms>(batchTerms.Span).Slice(first, PairsAtOnce);
            into[0].Begin(own[0], locations.First, logScales.First);
            into[1].Begin(own[stride], locations.Second, logScales.Second);
            into[2].Begin(own[2 * stride], locations.Third, logScales.Third);
            into[3].Begin(own[3 * stride], locations.Fourth, logScales.Fourth);
        }
    }

    /// <summary>The products of some coefficients with four rows, whose chains of steps overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<double> First, Vector<double> Second, Vector<double> Third, Vector<double> Fourth) FourDots(
        ReadOnlySpan<Vector<double>> at,
        ReadOnlySpan<Vector<double>> rows,
        int stride
    )
    {
        var first = rows[..at.Length];
        var second = rows.Slice(stride, at.Length);
        var third = rows.Slice(2 * stride, at.Length);
        var fourth = rows.Slice(3 * stride, at.Length);
        var zero = Vector<double>.Zero;
        var (s0, s1, s2, s3) = (zero, zero, zero, zero);
        for (int k = 0; k < at.Length; k++)
        {
            var coefficient = at[k];
            s0 = Fma(coefficient, first[k], s0);
            s1 = Fma(coefficient, second[k], s1);
            s2 = Fma(coefficient, third[k], s2);
            s3 = Fma(coefficient, fourth[k], s3);
        }

        return (s0, s1, s2, s3);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CollectDerivatives()
    {
        int split = location.Length;
        newton.Clear();
        locationSums.Row(split).CopyTo(newton.Gradient);
        scaleGradient.Row(0).CopyTo(newton.Gradient.AsSpan(split));
        for (int k = 0; k < split; k++)
        {
            locationSums.Row(k).CopyTo(newton.Row(k));
        }

        for (int k = 0; k < logScale.Length; k++)
        {
            scaleHessian.Row(k).CopyTo(newton.Row(split + k)[split..]);
            if (TLikelihood.BendsWithScale)
            {
                locationSums.Row(split + 1 + k).CopyTo(newton.Row(split + k));
            }
        }
    }
}

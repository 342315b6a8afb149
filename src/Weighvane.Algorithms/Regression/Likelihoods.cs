using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Regression;

/// <summary>One pair's place in a fit, and the derivatives of its loss by the location and by the log of the scale. The second ones are never indefinite.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct LossTerms
{
    public const int Count = 9;

    public Vector<double> ByLocation;
    public Vector<double> ByScale;
    public Vector<double> LocationCurvature;
    public Vector<double> CrossCurvature;
    public Vector<double> ScaleCurvature;
    public Vector<double> Observed;

    /// <summary>The observation less the location.</summary>
    public Vector<double> Error;
    public Vector<double> LogScale;

    /// <summary>One over the scale, with 0 in the lanes that do not use the pair.</summary>
    public Vector<double> Inverse;

    /// <summary>Fills in each <see cref="Inverse"/>.</summary>
    /// <remarks>An exponential has a loop of its own, so that one pair's long chain of steps overlaps with the next pairs'.</remarks>
    [MethodImpl(OwnCode)]
    public static void InvertScales(ReadOnlySpan<Vector<double>> usable, Span<LossTerms> terms)
    {
        usable = usable[..terms.Length];
        for (int index = 0; index < terms.Length; index++)
        {
            ref var pair = ref terms[index];
            var power = Vector.MinNative(pair.LogScale * -Powers.Log2E, Vector.Create(Powers.MostOfTwo));
            pair.Inverse = usable[index] & Powers.OfTwoToTenDigits(power);
        }
    }
}

/// <summary>Minus the log of a likelihood with a location and a scale, and the model of those two.</summary>
internal interface ILikelihood
{
    static abstract SeasonalModel Model { get; }

    /// <summary>The length of the model's <see cref="SeasonalModel.Location"/>, as a constant for the compiler.</summary>
    static abstract int LocationTerms { get; }

    /// <summary>False where <see cref="LossTerms.CrossCurvature"/> is always 0, and <see cref="LossTerms.ScaleCurvature"/> always the same.</summary>
    static abstract bool BendsWithScale { get; }

    /// <summary>Fills in the derivatives of some pairs, with 0 in the lanes that do not use one, and adds their loss.</summary>
    static abstract void Derive(ReadOnlySpan<Vector<double>> usable, Span<LossTerms> terms, ref LossSum total);
}

/// <summary>The normal distribution, with Fisher's information in place of the second derivatives.</summary>
internal readonly struct NormalLikelihood : ILikelihood
{
    public static SeasonalModel Model =>
        new()
        {
            Intercept = new(0, 10),
            Mean = new(0, 10),
            Guess = new(0.5, 0.3),
            Waves = 0.3,
            SlopeWaves = 0.1,
            ScaleIntercept = new(0, 10),
            Spread = new(0.2, 0.2),
            ScaleWaves = 0.1,
        };

    public static int LocationTerms => SeasonalModel.TermsWithSeasonalSlope;

    public static bool BendsWithScale => false;

    [MethodImpl(OwnCode)]
    public static void Derive(ReadOnlySpan<Vector<double>> usable, Span<LossTerms> terms, ref LossSum total)
    {
        var loss = Vector<double>.Zero;
        for (int index = 0; index < terms.Length; index++)
        {
            ref var pair = ref terms[index];
            var isUsed = usable[index];
            var inverse = pair.Inverse;
            var z = pair.Error * inverse;
            var square = z * z;
            loss += isUsed & (pair.LogScale + square * 0.5);
            pair.ByLocation = -z * inverse;
            pair.ByScale = Counted(isUsed) - square;
            pair.LocationCurvature = inverse * inverse;
            pair.ScaleCurvature = isUsed & Vector.Create(2.0);
        }

        total.Add(loss);
    }
}

/// <summary>The logistic distribution, with all that lies under 0 observed as 0.</summary>
internal readonly struct CensoredLogisticLikelihood : ILikelihood
{
    public static SeasonalModel Model =>
        new()
        {
            Intercept = new(0.5, 1),
            Mean = new(1, 0.3),
            Guess = new(0, 0.3),
            Waves = 0.07,
            ScaleIntercept = new(-1.2, 0.5),
            Spread = new(0.3, 0.2),
            ScaleWaves = 0.07,
        };

    public static int LocationTerms => SeasonalModel.TermsWithFixedSlope;

    public static bool BendsWithScale => true;

    public static void Derive(ReadOnlySpan<Vector<double>> usable, Span<LossTerms> terms, ref LossSum total)
    {
        Decay(terms);
        Finish(usable, terms, ref total);
    }

    /// <summary>Leaves exp(−|z|) in <see cref="LossTerms.ByScale"/>.</summary>
    [MethodImpl(OwnCode)]
    private static void Decay(Span<LossTerms> terms)
    {
        foreach (ref var pair in terms)
        {
            pair.ByScale = Powers.OfTwoToTenDigits(Vector.Abs(pair.Error * pair.Inverse) * -Powers.Log2E);
        }
    }

    [MethodImpl(OwnCode)]
    private static void Finish(ReadOnlySpan<Vector<double>> usable, Span<LossTerms> terms, ref LossSum total)
    {
        var one = Vector<double>.One;
        var loss = Vector<double>.Zero;

        // Each factor lies between 1 and 4.
        var product = one;
        for (int index = 0; index < terms.Length; index++)
        {
            ref var pair = ref terms[index];
            var isUsed = usable[index];
            var isWet = isUsed & IsPositive(pair.Observed);
            var wet = Counted(isWet);
            var inverse = pair.Inverse;
            var z = pair.Error * inverse;
            var decay = isUsed & pair.ByScale;
            var below = Vector.ConditionalSelect(IsPositive(z), one, decay) / (one + decay);
            var tail = Vector.MaxNative(Vector<double>.Zero, -z);
            loss += tail + (isWet & (pair.LogScale + z + tail));
            product *= Fma(isWet & decay, one + decay, one + decay);

            var lifted = Fma(wet, below, below);
            var fall = one - lifted;
            var bend = lifted * (one - below);
            var bendByLocation = bend * inverse;
            pair.ByLocation = fall * inverse;
            pair.ByScale = Fma(fall, z, wet);
            pair.LocationCurvature = bendByLocation * inverse;
            pair.CrossCurvature = bendByLocation * z;
            pair.ScaleCurvature = Fma(bend * z, z, isWet & Vector.Create(0.5));
        }

        total.Add(loss);
        total.AddLog(product);
    }
}

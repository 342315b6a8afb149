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
    public const int Count = 8;

    public Vector<double> ByLocation;
    public Vector<double> ByScale;
    public Vector<double> LocationCurvature;
    public Vector<double> CrossCurvature;
    public Vector<double> ScaleCurvature;
    public Vector<double> Observed;
    public Vector<double> Location;
    public Vector<double> LogScale;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(Vector<double> observed, Vector<double> location, Vector<double> logScale)
    {
        Observed = observed;
        Location = location;
        LogScale = logScale;
    }

    /// <summary>The position of each among the vectors of the struct.</summary>
    public static class Position
    {
        public const int ByLocation = 0;
        public const int ByScale = 1;
        public const int LocationCurvature = 2;
        public const int CrossCurvature = 3;
        public const int ScaleCurvature = 4;
    }
}

/// <summary>Minus the log of a likelihood with a location and a scale.</summary>
internal interface ILikelihood
{
    /// <summary>The most pairs that <see cref="Derive"/> takes.</summary>
    const int Batch = 32;

    /// <summary>False where <see cref="LossTerms.CrossCurvature"/> is always 0, and <see cref="LossTerms.ScaleCurvature"/> always the same.</summary>
    static abstract bool BendsWithScale { get; }

    /// <summary>Fills in the derivatives of some pairs, with 0 in the lanes that do not use one, and gives their loss.</summary>
    static abstract Vector<double> Derive(ReadOnlySpan<Vector<double>> usable, Span<LossTerms> terms);
}

/// <summary>The normal distribution, with Fisher's information in place of the second derivatives.</summary>
internal readonly struct NormalLikelihood : ILikelihood
{
    public static bool BendsWithScale => false;

    [MethodImpl(OwnCode)]
    public static Vector<double> Derive(ReadOnlySpan<Vector<double>> usable, Span<LossTerms> terms)
    {
        var loss = Vector<double>.Zero;
        for (int index = 0; index < terms.Length; index++)
        {
            ref var pair = ref terms[index];
            var isUsed = usable[index];
            var inverse = isUsed & Powers.OfE(-pair.LogScale);
            var z = (pair.Observed - pair.Location) * inverse;
            var square = z * z;
            loss += isUsed & (pair.LogScale + square * 0.5);
            pair.ByLocation = -z * inverse;
            pair.ByScale = Counted(isUsed) - square;
            pair.LocationCurvature = inverse * inverse;
            pair.ScaleCurvature = isUsed & Vector.Create(2.0);
        }

        return loss;
    }
}

/// <summary>The logistic distribution, with all that lies under 0 observed as 0.</summary>
internal readonly struct CensoredLogisticLikelihood : ILikelihood
{
    public static bool BendsWithScale => true;

    /// <remarks>Each exponential has a loop of its own, so that one pair's long chain of steps overlaps with the next pairs'.</remarks>
    [MethodImpl(OwnCode)]
    public static Vector<double> Derive(ReadOnlySpan<Vector<double>> usable, Span<LossTerms> terms)
    {
        Span<Vector<double>> inverses = stackalloc Vector<double>[ILikelihood.Batch];
        Span<Vector<double>> decays = stackalloc Vector<double>[ILikelihood.Batch];
        for (int index = 0; index < terms.Length; index++)
        {
            inverses[index] = usable[index] & Powers.OfE(-terms[index].LogScale);
        }

        for (int index = 0; index < terms.Length; index++)
        {
            var z = (terms[index].Observed - terms[index].Location) * inverses[index];
            decays[index] = Powers.OfE(-Vector.Abs(z));
        }

        return Finish(usable, inverses, decays, terms);
    }

    [MethodImpl(OwnCode)]
    private static Vector<double> Finish(
        ReadOnlySpan<Vector<double>> usable,
        ReadOnlySpan<Vector<double>> inverses,
        ReadOnlySpan<Vector<double>> decays,
        Span<LossTerms> terms
    )
    {
        var one = Vector<double>.One;
        var loss = Vector<double>.Zero;

        // The losses' logs are taken once, of their product. Each factor lies between 1 and 4.
        var product = one;
        for (int index = 0; index < terms.Length; index++)
        {
            ref var pair = ref terms[index];
            var isWet = usable[index] & IsPositive(pair.Observed);
            var wet = Counted(isWet);
            var inverse = inverses[index];
            var z = (pair.Observed - pair.Location) * inverse;
            var decay = usable[index] & decays[index];
            var below = Vector.ConditionalSelect(IsPositive(z), one, decay) / (one + decay);
            var tail = Vector.MaxNative(Vector<double>.Zero, -z);
            loss += tail + (isWet & (pair.LogScale + z + tail));
            product *= (one + decay) * (one + (isWet & decay));

            var slope = (one + wet) * below - one;
            var bend = (one + wet) * below * (one - below);
            pair.ByLocation = -slope * inverse;
            pair.ByScale = wet - slope * z;
            pair.LocationCurvature = bend * inverse * inverse;
            pair.CrossCurvature = bend * z * inverse;
            pair.ScaleCurvature = bend * z * z + wet * 0.5;
        }

        return loss + Vector.Log(product);
    }
}

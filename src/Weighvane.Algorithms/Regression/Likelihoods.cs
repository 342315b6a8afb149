using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Regression;

/// <summary>One pair's loss, with its derivatives by the location and by the log of the scale. The second ones are never indefinite.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct LossTerms(
    Vector<double> Loss,
    Vector<double> ByLocation,
    Vector<double> ByScale,
    Vector<double> LocationCurvature,
    Vector<double> CrossCurvature,
    Vector<double> ScaleCurvature
)
{
    public const int Count = 6;

    /// <summary>The same in the lanes of a mask, and 0 in the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LossTerms In(Vector<double> lanes) =>
        new(
            lanes & Loss,
            lanes & ByLocation,
            lanes & ByScale,
            lanes & LocationCurvature,
            lanes & CrossCurvature,
            lanes & ScaleCurvature
        );

    /// <summary>The position of each among the vectors of the struct.</summary>
    public static class Position
    {
        public const int ByLocation = 1;
        public const int ByScale = 2;
        public const int LocationCurvature = 3;
        public const int CrossCurvature = 4;
        public const int ScaleCurvature = 5;
    }
}

/// <summary>Minus the log of a likelihood with a location and a scale.</summary>
internal interface ILikelihood
{
    /// <summary>False where <see cref="LossTerms.CrossCurvature"/> is always 0, and <see cref="LossTerms.ScaleCurvature"/> always the same.</summary>
    static abstract bool BendsWithScale { get; }

    static abstract LossTerms At(Vector<double> observed, Vector<double> location, Vector<double> logScale);
}

/// <summary>The normal distribution, with Fisher's information in place of the second derivatives.</summary>
internal readonly struct NormalLikelihood : ILikelihood
{
    public static bool BendsWithScale => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LossTerms At(Vector<double> observed, Vector<double> location, Vector<double> logScale)
    {
        var inverse = Powers.OfE(-logScale);
        var z = (observed - location) * inverse;
        var square = z * z;
        return new LossTerms(
            logScale + square * 0.5,
            -z * inverse,
            Vector<double>.One - square,
            inverse * inverse,
            Vector<double>.Zero,
            Vector.Create(2.0)
        );
    }
}

/// <summary>The logistic distribution, with all that lies under 0 observed as 0.</summary>
internal readonly struct CensoredLogisticLikelihood : ILikelihood
{
    public static bool BendsWithScale => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LossTerms At(Vector<double> observed, Vector<double> location, Vector<double> logScale)
    {
        var one = Vector<double>.One;
        var wet = Counted(IsPositive(observed));
        var inverse = Powers.OfE(-logScale);
        var z = (observed - location) * inverse;
        var decay = Powers.OfE(-Vector.Abs(z));
        var below = Vector.ConditionalSelect(IsPositive(z), one, decay) / (one + decay);
        var tail = Vector.MaxNative(Vector<double>.Zero, -z) + Powers.LogOfOnePlus(decay);
        var slope = (one + wet) * below - one;
        var bend = (one + wet) * below * (one - below);
        return new LossTerms(
            tail + wet * (logScale + z + tail),
            -slope * inverse,
            wet - slope * z,
            bend * inverse * inverse,
            bend * z * inverse,
            bend * z * z + wet * 0.5
        );
    }
}

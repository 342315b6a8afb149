using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Weighvane.Algorithms.Regression;

/// <summary>What a seasonal regression is told of one start, centred and scaled. All must be finite, also in lanes that do not use the start.</summary>
internal readonly record struct SeasonalPredictors(Vector<double> Mean, Vector<double> Guess, Vector<double> Spread);

/// <summary>One training pair.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct DesignRow
{
    public Vector<double> Mean;
    public Vector<double> Guess;
    public Vector<double> Spread;
    public Vector<double> Target;
    public Harmonics Season;

    /// <summary>The room that one takes, rounded up.</summary>
    public static int Vectors => (Unsafe.SizeOf<DesignRow>() + Vector<byte>.Count - 1) / Vector<byte>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(Vector<double> target, SeasonalPredictors predictors, in Harmonics season)
    {
        (Mean, Guess, Spread) = predictors;
        Target = target;
        Season = season;
    }
}

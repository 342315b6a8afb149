using System.Numerics;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Regression;

/// <summary>A coefficient that follows the year. A loop keeps it in registers.</summary>
/// <param name="waves">In the order of <see cref="Wave.Seasonal"/>.</param>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct SeasonalCoefficient(Vector<double> constant, ReadOnlySpan<Vector<double>> waves)
{
    private readonly Vector<double> ofCos1 = waves[0];
    private readonly Vector<double> ofSin1 = waves[1];
    private readonly Vector<double> ofCos2 = waves[2];
    private readonly Vector<double> ofSin2 = waves[3];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> At(in Harmonics season)
    {
        var sum = Fma(ofCos1, Vector.Create(season.Cos1), constant);
        sum = Fma(ofSin1, Vector.Create(season.Sin1), sum);
        sum = Fma(ofCos2, Vector.Create(season.Cos2), sum);
        return Fma(ofSin2, Vector.Create(season.Sin2), sum);
    }
}

/// <summary>The location of a <see cref="SeasonalModel"/>, from the coefficients of its features.</summary>
internal readonly struct Location<TLikelihood>
    where TLikelihood : struct, ILikelihood
{
    private readonly SeasonalCoefficient intercept;
    private readonly SeasonalCoefficient seasonalSlope;
    private readonly Vector<double> fixedSlope;
    private readonly Vector<double> ofGuess;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Location(ReadOnlySpan<Vector<double>> coefficients)
    {
        intercept = new SeasonalCoefficient(coefficients[0], coefficients[3..]);
        fixedSlope = coefficients[1];
        ofGuess = coefficients[2];
        if (HasSeasonalSlope)
        {
            seasonalSlope = new SeasonalCoefficient(fixedSlope, coefficients[SeasonalModel.TermsWithFixedSlope..]);
        }
    }

    private static bool HasSeasonalSlope => TLikelihood.LocationTerms == SeasonalModel.TermsWithSeasonalSlope;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> At(Vector<double> mean, Vector<double> guess, in Harmonics season)
    {
        var slope = HasSeasonalSlope ? seasonalSlope.At(season) : fixedSlope;
        return Fma(slope, mean, Fma(ofGuess, guess, intercept.At(season)));
    }
}

/// <summary>Likewise the log of its scale.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct LogScale(ReadOnlySpan<Vector<double>> coefficients)
{
    private readonly SeasonalCoefficient intercept = new(coefficients[0], coefficients[2..]);
    private readonly Vector<double> ofSpread = coefficients[1];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> At(Vector<double> spread, in Harmonics season) => Fma(ofSpread, spread, intercept.At(season));
}

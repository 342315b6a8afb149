using System.Numerics;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Regression;

/// <summary>Sums the first derivatives of the pairs' loss by the coefficients, in the order of <see cref="SeasonalModel.Features"/>.</summary>
internal static class GradientSums
{
    public static void Add(ReadOnlySpan<LossTerms> terms, ReadOnlySpan<DesignRow> rows, Span<Vector<double>> gradient)
    {
        var location = gradient[..^SeasonalModel.ScaleTerms];
        AddFixedSlopeAndScale(terms, rows, location, gradient[^SeasonalModel.ScaleTerms..]);
        if (location.Length > SeasonalModel.TermsWithFixedSlope)
        {
            AddSlopeWaves(terms, rows, location[SeasonalModel.TermsWithFixedSlope..]);
        }
    }

    [MethodImpl(OwnCode)]
    private static void AddFixedSlopeAndScale(
        ReadOnlySpan<LossTerms> terms,
        ReadOnlySpan<DesignRow> rows,
        Span<Vector<double>> location,
        Span<Vector<double>> scale
    )
    {
        var (a0, aMean, aGuess) = (location[0], location[1], location[2]);
        var (a1, a2, a3, a4) = (location[3], location[4], location[5], location[6]);
        var (b0, bSpread) = (scale[0], scale[1]);
        var (b1, b2, b3, b4) = (scale[2], scale[3], scale[4], scale[5]);
        int pair = 0;
        foreach (ref readonly var row in rows)
        {
            ref readonly var term = ref terms[pair++];
            var (a, b) = (term.ByLocation, term.ByScale);
            a0 += a;
            b0 += b;
            aMean = Fma(a, row.Mean, aMean);
            aGuess = Fma(a, row.Guess, aGuess);
            bSpread = Fma(b, row.Spread, bSpread);
            var wave = Vector.Create(row.Season.Cos1);
            a1 = Fma(a, wave, a1);
            b1 = Fma(b, wave, b1);
            wave = Vector.Create(row.Season.Sin1);
            a2 = Fma(a, wave, a2);
            b2 = Fma(b, wave, b2);
            wave = Vector.Create(row.Season.Cos2);
            a3 = Fma(a, wave, a3);
            b3 = Fma(b, wave, b3);
            wave = Vector.Create(row.Season.Sin2);
            a4 = Fma(a, wave, a4);
            b4 = Fma(b, wave, b4);
        }

        (location[0], location[1], location[2]) = (a0, aMean, aGuess);
        (location[3], location[4], location[5], location[6]) = (a1, a2, a3, a4);
        (scale[0], scale[1]) = (b0, bSpread);
        (scale[2], scale[3], scale[4], scale[5]) = (b1, b2, b3, b4);
    }

    [MethodImpl(OwnCode)]
    private static void AddSlopeWaves(
        ReadOnlySpan<LossTerms> terms,
        ReadOnlySpan<DesignRow> rows,
        Span<Vector<double>> sums
    )
    {
        var (cos1, sin1, cos2, sin2) = (sums[0], sums[1], sums[2], sums[3]);
        int pair = 0;
        foreach (ref readonly var row in rows)
        {
            var value = terms[pair++].ByLocation * row.Mean;
            cos1 = Fma(value, Vector.Create(row.Season.Cos1), cos1);
            sin1 = Fma(value, Vector.Create(row.Season.Sin1), sin1);
            cos2 = Fma(value, Vector.Create(row.Season.Cos2), cos2);
            sin2 = Fma(value, Vector.Create(row.Season.Sin2), sin2);
        }

        (sums[0], sums[1], sums[2], sums[3]) = (cos1, sin1, cos2, sin2);
    }
}

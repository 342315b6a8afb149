using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Weighvane.Algorithms.Regression;

/// <summary>A predictor or a product of two, numbered as the vectors of a <see cref="TwinRow"/> are.</summary>
internal enum Column
{
    One,
    Mean,
    Guess,
    Spread,
    MeanMean,
    MeanGuess,
    MeanSpread,
    GuessGuess,
    GuessSpread,
    SpreadSpread,
}

/// <summary>A second derivative of a pair's loss, numbered as the vectors of <see cref="TwinCurvatures"/> are.</summary>
internal enum Curvature
{
    Location,
    Cross,
    Scale,
}

/// <summary>Two training pairs in single precision, one in each half of the lanes. A Hessian only steers the search, so it needs no more digits.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct TwinRow
{
    public Vector<float> One;
    public Vector<float> Mean;
    public Vector<float> Guess;
    public Vector<float> Spread;
    public Vector<float> MeanMean;
    public Vector<float> MeanGuess;
    public Vector<float> MeanSpread;
    public Vector<float> GuessGuess;
    public Vector<float> GuessSpread;
    public Vector<float> SpreadSpread;

    /// <summary>The products of two <see cref="Harmonics"/> reach to the fourth order.</summary>
    public Vector<float> Cos1;
    public Vector<float> Sin1;
    public Vector<float> Cos2;
    public Vector<float> Sin2;
    public Vector<float> Cos3;
    public Vector<float> Sin3;
    public Vector<float> Cos4;
    public Vector<float> Sin4;

    /// <summary>The room that one takes.</summary>
    public static int Vectors => Unsafe.SizeOf<TwinRow>() / Vector<byte>.Count;

    /// <summary>The column that holds the product of two predictors.</summary>
    public static Column Product(Column first, Column second) =>
        (first, second) switch
        {
            (Column.One, _) => second,
            (Column.Mean, Column.Mean) => Column.MeanMean,
            (Column.Mean, Column.Guess) => Column.MeanGuess,
            (Column.Mean, Column.Spread) => Column.MeanSpread,
            (Column.Guess, Column.Guess) => Column.GuessGuess,
            (Column.Guess, Column.Spread) => Column.GuessSpread,
            (Column.Spread, Column.Spread) => Column.SpreadSpread,
            _ => Product(second, first),
        };

    /// <summary>Takes the rows two by two. The last of an odd number has zeros for its twin.</summary>
    /// <param name="usable">A mask for each row. The other lanes get 0, since a wild value there could overflow.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pack(ReadOnlySpan<DesignRow> rows, ReadOnlySpan<Vector<double>> usable, Span<TwinRow> into)
    {
        for (int first = 0; first < rows.Length; first += 2)
        {
            bool hasTwin = first + 1 < rows.Length;
            ref readonly var low = ref rows[first];
            ref readonly var high = ref rows[hasTwin ? first + 1 : first];
            var ofLow = usable[first];
            var ofHigh = hasTwin ? usable[first + 1] : Vector<double>.Zero;
            ref var twins = ref into[first / 2];
            twins.SetColumns(
                Vector.Narrow(ofLow & low.Mean, ofHigh & high.Mean),
                Vector.Narrow(ofLow & low.Guess, ofHigh & high.Guess),
                Vector.Narrow(ofLow & low.Spread, ofHigh & high.Spread)
            );
            twins.SetWaves(low.Season, high.Season);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Both(double low, double high) =>
        Vector.Narrow(Vector.Create(low), Vector.Create(high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetColumns(Vector<float> mean, Vector<float> guess, Vector<float> spread)
    {
        One = Vector<float>.One;
        Mean = mean;
        Guess = guess;
        Spread = spread;
        MeanMean = mean * mean;
        MeanGuess = mean * guess;
        MeanSpread = mean * spread;
        GuessGuess = guess * guess;
        GuessSpread = guess * spread;
        SpreadSpread = spread * spread;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetWaves(in Harmonics low, in Harmonics high)
    {
        Cos1 = Both(low.Cos1, high.Cos1);
        Sin1 = Both(low.Sin1, high.Sin1);
        Cos2 = Both(low.Cos2, high.Cos2);
        Sin2 = Both(low.Sin2, high.Sin2);
        Cos3 = Cos2 * Cos1 - Sin2 * Sin1;
        Sin3 = Sin2 * Cos1 + Cos2 * Sin1;
        Cos4 = Cos2 * Cos2 - Sin2 * Sin2;
        Sin4 = 2 * Sin2 * Cos2;
    }
}

/// <summary>The second derivatives of the two pairs of a <see cref="TwinRow"/>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct TwinCurvatures
{
    public const int Vectors = 3;

    public Vector<float> Location;
    public Vector<float> Cross;
    public Vector<float> Scale;

    /// <param name="terms">An even number.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pack(ReadOnlySpan<LossTerms> terms, Span<TwinCurvatures> into)
    {
        int pair = 0;
        foreach (ref var twins in into)
        {
            ref readonly var low = ref terms[pair++];
            ref readonly var high = ref terms[pair++];
            twins.Location = Vector.Narrow(low.LocationCurvature, high.LocationCurvature);
            twins.Cross = Vector.Narrow(low.CrossCurvature, high.CrossCurvature);
            twins.Scale = Vector.Narrow(low.ScaleCurvature, high.ScaleCurvature);
        }
    }
}

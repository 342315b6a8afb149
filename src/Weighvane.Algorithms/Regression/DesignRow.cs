using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Weighvane.Algorithms.Regression;

/// <summary>A column of a <see cref="DesignRow"/>, numbered as its vectors are.</summary>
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

/// <summary>What a seasonal regression is told of one start, centred and scaled. All must be finite, also in lanes that do not use the start.</summary>
internal readonly record struct SeasonalPredictors(Vector<double> Mean, Vector<double> Guess, Vector<double> Spread);

/// <summary>One training pair, with the products of its predictors.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct DesignRow
{
    public Vector<double> One;
    public Vector<double> Mean;
    public Vector<double> Guess;
    public Vector<double> Spread;
    public Vector<double> MeanMean;
    public Vector<double> MeanGuess;
    public Vector<double> MeanSpread;
    public Vector<double> GuessGuess;
    public Vector<double> GuessSpread;
    public Vector<double> SpreadSpread;
    public Vector<double> Target;
    public Harmonics Season;

    /// <summary>The room that one takes.</summary>
    public static int Vectors => Unsafe.SizeOf<DesignRow>() / Vector<byte>.Count;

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(Vector<double> target, SeasonalPredictors predictors, in Harmonics season)
    {
        var (mean, guess, spread) = predictors;
        One = Vector<double>.One;
        Mean = mean;
        Guess = guess;
        Spread = spread;
        MeanMean = mean * mean;
        MeanGuess = mean * guess;
        MeanSpread = mean * spread;
        GuessGuess = guess * guess;
        GuessSpread = guess * spread;
        SpreadSpread = spread * spread;
        Target = target;
        Season = season;
    }
}

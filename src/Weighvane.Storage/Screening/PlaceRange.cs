namespace Weighvane.Storage.Screening;

/// <summary>The values that one place is known to take. Both ends are NaN where too little is known.</summary>
/// <param name="IsSkewed">Whether it has peaks far above its usual level, as rain, rivers and epidemics do.</param>
internal readonly record struct PlaceRange(double Low, double High, bool IsSkewed)
{
    public const int MinValues = 20;

    /// <summary>A value is wild if it lies this many widths outside the range.</summary>
    private const double Widths = 5;

    private const double WidthsAbovePeaks = 30;

    /// <summary>An amount is not wild before it is this many times the greatest known.</summary>
    private const double AmountFactor = 8;

    private const double RiseFactor = 4;

    /// <summary>Packing and interpolation leave amounts under 0 by up to this share of their range.</summary>
    private const double RoundingShare = 0.001;

    /// <summary>Positive values are amounts if the greatest is this many times the least.</summary>
    private const double AmountSpread = 1.5;

    /// <summary>A place is skewed if its range reaches this many times further above the median than below.</summary>
    private const double Skew = 3;

    /// <summary>This share of a sample at each end may be wild without moving the range.</summary>
    private const double TailShare = 0.05;

    /// <summary>A place that mostly has one value needs this many others to show a range.</summary>
    private const int MinOthers = 5;

    public static PlaceRange Unknown => new(double.NaN, double.NaN, false);

    public double Width => High - Low;

    private bool IsAmount => Low >= -RoundingShare * Width && High >= AmountSpread * Low;

    /// <summary>Begins with the middle of a sample, and takes in its tails for as long as each next value is not wild.</summary>
    /// <param name="sorted">Ascending, with none missing.</param>
    public static PlaceRange Of(ReadOnlySpan<double> sorted, bool mayBeAmount)
    {
        if (sorted.Length < MinValues)
        {
            return Unknown;
        }

        int first = (int)(TailShare * sorted.Length);
        int last = sorted.Length - 1 - first;
        double median = sorted[sorted.Length / 2];
        if (sorted[first] == sorted[last])
        {
            bool showsRange = sorted.Length - sorted.Count(median) >= MinOthers;
            return showsRange ? Around(median, sorted[0], sorted[^1]) : Unknown;
        }

        var range = Around(median, sorted[first], sorted[last]);
        while (last + 1 < sorted.Length && !range.IsWild(sorted[last + 1], mayBeAmount))
        {
            last++;
            range = Around(median, sorted[first], sorted[last]);
        }

        while (first > 0 && !range.IsWild(sorted[first - 1], mayBeAmount))
        {
            first--;
            range = range.With(sorted[first]);
        }

        return range;
    }

    /// <param name="mayBeAmount">False for a quantity whose zero is arbitrary, so that ratios mean nothing.</param>
    public bool IsWild(double value, bool mayBeAmount)
    {
        if (value < Low)
        {
            return value < Low - Widths * Width;
        }

        bool isFar = value > High + (IsSkewed ? WidthsAbovePeaks : Widths) * Width;
        return isFar && !(mayBeAmount && IsAmount && value <= AmountFactor * High);
    }

    /// <summary>Whether a value above the range is a peak, or the next step of a rise, and so no sign of other units.</summary>
    public bool ExplainsRise(double value, bool mayBeAmount) =>
        IsSkewed || (mayBeAmount && IsAmount && value <= RiseFactor * High);

    public PlaceRange With(double value) => this with { Low = Math.Min(Low, value), High = Math.Max(High, value) };

    private static PlaceRange Around(double median, double low, double high) =>
        new(low, high, high - median > Skew * (median - low));
}

using MathNet.Numerics.Distributions;
using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Data.Quantities;

namespace Weighvane.Server.Results;

/// <summary>The distribution that some quantiles describe. It runs straight between them against the standard normal quantiles of their levels, and so has normal tails.</summary>
internal sealed class QuantileCurve
{
    private readonly double[] normals;
    private readonly Bounds bounds;

    public QuantileCurve(Axis levels, Bounds bounds)
    {
        this.bounds = bounds;
        normals =
        [
            .. Enumerable
                .Range(0, levels.Count)
                .Select(level => Normal.InvCDF(0, 1, Math.Clamp(levels.Number(level), 0, 1))),
        ];
        if (normals.Count(double.IsFinite) < 2)
        {
            throw Refuse.Unusable(
                "above= and below= need two quantiles or more between 0 and 1. Run the job with more options.quantiles."
            );
        }
    }

    /// <summary>The chance of a value strictly between two thresholds; NaN with under two quantiles.</summary>
    /// <param name="quantiles">One for each level. They are overwritten.</param>
    public double Between(Span<double> quantiles, double? above, double? below)
    {
        Span<double> z = quantiles.Length <= 256 ? stackalloc double[quantiles.Length] : new double[quantiles.Length];
        int count = 0;
        for (int level = 0; level < quantiles.Length; level++)
        {
            quantiles[count] = quantiles[level];
            z[count] = normals[level];
            count += double.IsFinite(quantiles[count] + z[count]) ? 1 : 0;
        }

        if (count < 2)
        {
            return double.NaN;
        }

        var sorted = quantiles[..count];
        sorted.Sort();
        double upTo = below is { } high ? ShareUnder(sorted, z, high, withEqual: false) : 1;
        double from = above is { } low ? ShareUnder(sorted, z, low, withEqual: true) : 0;
        return Math.Max(0, upTo - from);
    }

    private double ShareUnder(ReadOnlySpan<double> sorted, ReadOnlySpan<double> z, double threshold, bool withEqual)
    {
        bool IsUnder(double value) => value < threshold || (withEqual && value == threshold);
        if (bounds.Lower is { } lower && !IsUnder(lower))
        {
            return 0;
        }

        if (bounds.Upper is { } upper && IsUnder(upper))
        {
            return 1;
        }

        int under = 0;
        while (under < sorted.Length && IsUnder(sorted[under]))
        {
            under++;
        }

        // Equal quantiles at an end are a value on which the forecast piles up, with nothing beyond it.
        int left = Math.Clamp(under - 1, 0, sorted.Length - 2);
        double rise = sorted[left + 1] - sorted[left];
        if (rise == 0)
        {
            return under == 0 ? 0 : 1;
        }

        return Normal.CDF(0, 1, z[left] + (threshold - sorted[left]) / rise * (z[left + 1] - z[left]));
    }
}

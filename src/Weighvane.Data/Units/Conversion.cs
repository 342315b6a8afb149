using System.Numerics.Tensors;
using System.Text.RegularExpressions;
using Weighvane.Data.Time;

namespace Weighvane.Data.Units;

/// <summary>Turns values in one unit into another.</summary>
public sealed partial class Conversion
{
    private readonly Unit from;
    private readonly Unit to;

    private Conversion(Unit from, Unit to) => (this.from, this.to) = (from, to);

    /// <summary>Null where there is nothing to do: the units are the same, or one is missing or unknown.</summary>
    /// <exception cref="RefusalException">Both are known, and measure different things.</exception>
    public static Conversion? Between(string? from, string fromOwner, string? to, string toOwner)
    {
        if (Unit.Parse(from) is not { } source || Unit.Parse(to) is not { } target || source == target)
        {
            return null;
        }
        return source.Powers == target.Powers
            ? new Conversion(source, target)
            : throw Refuse.Unusable(
                $"The units of {fromOwner}, {Words.Quote(from)}, do not convert to those of {toOwner}, {Words.Quote(to)}. "
                    + "Check that it is the right variable; if a file's units are wrong, upload it again with units=…."
            );
    }

    /// <summary>Whether values add up over time, as a depth of rain does, where others average.</summary>
    /// <remarks>Metres also measure heights, so they are an amount only if the variable is named like rain.</remarks>
    public static bool IsAmount(string? units, string? variable) =>
        Unit.Parse(units) is { IsLength: true } unit
        && (unit.Scale is < 0.002 or 0.0254 || RainName().IsMatch(variable ?? ""));

    /// <summary>Converts values that cover a period, whose months give rates by the month their true length.</summary>
    public void Apply(Span<double> values, Period? period = null)
    {
        TensorPrimitives.Multiply(values, Scale(from, period) / Scale(to, period), values);
        if (from.Offset != to.Offset)
        {
            TensorPrimitives.Add(values, (from.Offset - to.Offset) / to.Scale, values);
        }
    }

    private static double Scale(Unit unit, Period? period)
    {
        if (!unit.PerMonth || period is not { } covered)
        {
            return unit.Scale;
        }
        var months = covered.IsWholeMonths
            ? covered
            : new Period(covered.Start.MonthStart, covered.Start.MonthStart.Plus(1, TimeUnit.Months));
        return unit.Scale * Unit.SecondsPerMonth * (months.End.Months - months.Start.Months) / months.Seconds;
    }

    [GeneratedRegex("^(tp|cp|lsp|pr|rr|ppt|sf|e|ro)$|prec|prcp|rain|snowfall|runoff|evap", RegexOptions.IgnoreCase)]
    private static partial Regex RainName();
}

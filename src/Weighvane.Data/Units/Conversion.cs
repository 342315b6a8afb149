using System.Numerics.Tensors;
using Weighvane.Data.Time;

namespace Weighvane.Data.Units;

/// <summary>Turns values in one unit into another.</summary>
public sealed class Conversion
{
    private const double Rounding = 1e-14;

    private readonly Unit from;
    private readonly Unit to;

    private Conversion(Unit from, Unit to) => (this.from, this.to) = (from, to);

    /// <summary>Null where there is nothing to do: the units are the same, or one is missing or unknown.</summary>
    /// <param name="isDifference">Whether the values are differences, which convert without a scale's offset.</param>
    /// <exception cref="RefusalException">Both are known, and measure different things.</exception>
    public static Conversion? Between(
        string? from,
        string fromOwner,
        string? to,
        string toOwner,
        bool isDifference = false
    )
    {
        if (!IsKnown(from, to))
        {
            return null;
        }

        var source = Unit.Parse(from)!.Value;
        var target = Unit.Parse(to)!.Value;
        if (source.Powers != target.Powers)
        {
            throw Refuse.Unusable(
                $"The units of {fromOwner}, {Words.Quote(from)}, do not convert to those of {toOwner}, {Words.Quote(to)}. "
                    + "Check that it is the right variable; if a file's units are wrong, upload it again with units=…."
            );
        }

        if (isDifference)
        {
            source = source with { Offset = target.Offset };
        }

        bool isSameScale = Math.Abs(source.Scale / target.Scale - 1) < Rounding;
        return isSameScale && source with { Scale = target.Scale } == target ? null : new Conversion(source, target);
    }

    /// <summary>Whether both units are known well enough to convert between them, or to refuse that.</summary>
    public static bool IsKnown(string? from, string? to) =>
        Unit.Parse(from) is { } source
        && Unit.Parse(to) is { } target
        && (source.Powers == target.Powers || !(source.IsVague || target.IsVague));

    public double Of(double value)
    {
        Span<double> one = [value];
        Apply(one);
        return one[0];
    }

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
}

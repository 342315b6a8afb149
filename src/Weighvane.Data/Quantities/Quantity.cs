using System.Numerics.Tensors;
using System.Text.Json.Serialization;
using Weighvane.Data.Units;

namespace Weighvane.Data.Quantities;

/// <summary>How finer values make a coarser one.</summary>
public enum Aggregate
{
    Mean,
    Sum,
    Max,
    Min,

    /// <summary>A value at a moment, which pairs with that moment.</summary>
    Instant,

    /// <summary>A total since the start, which is differenced.</summary>
    RunningTotal,
}

public static class Aggregates
{
    /// <summary>As the upload's parameter spells it.</summary>
    public static string Name(this Aggregate aggregate) =>
        System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(aggregate.ToString());
}

/// <summary>Where a part of a quantity comes from. Each overrules those before it.</summary>
public enum Basis
{
    Guess,

    /// <summary>The table of names and units.</summary>
    Table,

    /// <summary>What the file declares, or what its values show.</summary>
    File,
    Parameter,
}

/// <summary>One part of a quantity, with how it is known.</summary>
public readonly record struct Known<T>(T Value, Basis Basis)
{
    /// <summary>The better founded of the two. Of equals this one stays, unless the user has said otherwise since.</summary>
    public Known<T> Or(Known<T> later) => later.Basis > Basis || later.Basis == Basis.Parameter ? later : this;
}

/// <summary>The least and the most that a value can be; null where there is no limit.</summary>
public readonly record struct Bounds(double? Lower, double? Upper)
{
    [JsonIgnore]
    public bool IsOpen => Lower is null && Upper is null;

    /// <summary>Moves values onto the bound that they are past. Missing ones stay missing.</summary>
    public void Clip(Span<double> values)
    {
        if (Lower is { } lower)
        {
            TensorPrimitives.Max(values, lower, values);
        }

        if (Upper is { } upper)
        {
            TensorPrimitives.Min(values, upper, values);
        }
    }

    /// <summary>As the upload's parameter has them.</summary>
    public override string ToString() => IsOpen ? "none" : $"{Lower},{Upper}";
}

/// <summary>What kind of value a dataset holds.</summary>
public sealed record Quantity
{
    public Known<Aggregate> Aggregate { get; init; }

    public Known<Bounds> Bounds { get; init; }

    /// <summary>For a direction, the size of a full turn.</summary>
    public Known<double?> Circular { get; init; }

    /// <summary>Whether the values are differences, such as anomalies.</summary>
    public Known<bool> Difference { get; init; }

    /// <summary>Whether a running total begins again each midnight, as ERA5-Land's do.</summary>
    public bool RestartsDaily { get; init; }

    /// <summary>Part by part, the better founded of the two.</summary>
    public Quantity Or(Quantity later) =>
        new()
        {
            Aggregate = Aggregate.Or(later.Aggregate),
            Bounds = Bounds.Or(later.Bounds),
            Circular = Circular.Or(later.Circular),
            Difference = Difference.Or(later.Difference),
            RestartsDaily = RestartsDaily || later.RestartsDaily,
        };

    /// <summary>Values whose leads are single hours or minutes are instants, unless something says what else they are.</summary>
    public Quantity AtMoments(bool leadsAreMoments) =>
        leadsAreMoments && Aggregate is { Value: Quantities.Aggregate.Mean, Basis: <= Basis.Table }
            ? this with
            {
                Aggregate = Aggregate with { Value = Quantities.Aggregate.Instant },
            }
            : this;

    /// <summary>The same in other units.</summary>
    public Quantity Converted(Conversion? conversion)
    {
        double? Of(double? value) => value is { } given && conversion is not null ? conversion.Of(given) : value;
        return this with
        {
            Bounds = Bounds with { Value = new Bounds(Of(Bounds.Value.Lower), Of(Bounds.Value.Upper)) },
            Circular = Circular with { Value = Of(Circular.Value) },
        };
    }
}

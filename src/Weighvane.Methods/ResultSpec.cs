using System.Text.Json.Serialization;
using Weighvane.Data.Arrays;

namespace Weighvane.Methods;

/// <summary>How a result's values are to be coloured and read.</summary>
public enum Scale
{
    /// <summary>From low to high.</summary>
    Plain,

    /// <summary>Good above zero and bad below, as skill is.</summary>
    Skill,

    /// <summary>Either side of zero, as a bias is.</summary>
    Diverging,

    /// <summary>From 0 to 1.</summary>
    Share,

    /// <summary>−1, 0 and 1 for below, near and above normal.</summary>
    Tercile,
}

/// <summary>A result that a method can give, whatever the data.</summary>
/// <param name="Name">In snake_case. Pictures take <c>name_low</c> and <c>name_high</c> as its interval, and <c>name_p</c> as its significance.</param>
public sealed record ResultKind(string Name, string Description, Scale Scale = Scale.Plain)
{
    /// <summary>Maps dot the cells where <c>name_p</c> is under this.</summary>
    public double SignificantBelow { get; init; } = 0.05;

    /// <summary>One job's array of this kind, with these dimensions between lead and space.</summary>
    public ResultSpec Over(params IEnumerable<Axis> dimensions) => new(this, [.. dimensions]);
}

/// <summary>Who writes an array, and whether it has the space dimensions.</summary>
public enum Extent
{
    /// <summary>Each tile writes its own cells.</summary>
    Cells,

    /// <summary>The finish writes it, for all cells.</summary>
    Map,

    /// <summary>The finish writes it, and it has no space dimension.</summary>
    Overall,

    /// <summary>Each tile writes its part of a sum, with no space dimension, for the finish to read. It is never published.</summary>
    Sum,
}

/// <summary>One array of a job, ordered [lead, dimensions…, cell]. The lead and space dimensions are added for it.</summary>
public sealed record ResultSpec(ResultKind Kind, IReadOnlyList<Axis> Dimensions)
{
    public string? Units { get; init; }

    public Extent Extent { get; init; }

    /// <summary>False for an array that has no lead dimension, such as coefficients fitted on all leads together. Its lead is then always 0.</summary>
    public bool ByLead { get; init; } = true;

    /// <summary>Only for the finish to read; deleted afterwards.</summary>
    public bool Scratch { get; init; }

    [JsonIgnore]
    public string Name => Kind.Name;

    /// <summary>The product of the dimensions' lengths.</summary>
    [JsonIgnore]
    public long RowsPerLead => Dimensions.Aggregate(1L, (rows, axis) => rows * axis.Count);

    [JsonIgnore]
    public bool IsPublished => !Scratch && Extent != Extent.Sum;

    [JsonIgnore]
    public bool HasSpace => Extent is Extent.Cells or Extent.Map;

    public long Rows(int leads) => RowsPerLead * (ByLead ? leads : 1);
}

using Weighvane.Data.Arrays;
using Weighvane.Methods;

namespace Weighvane.Server.Results;

/// <summary>An array to serve, with what a picture of it may draw on.</summary>
/// <param name="FileName">Without extension; a checked name, never a user's free text.</param>
internal sealed record Subject(LabelledArray Array, string FileName)
{
    /// <summary>Null for a dataset.</summary>
    public ResultKind? Kind { get; init; }

    /// <summary>Another result of the same job, narrowed in the same way; null if there is none of that name.</summary>
    public Func<string, LabelledArray?> Sibling { get; init; } = _ => null;

    public bool IsAreaMean { get; init; }

    /// <summary>The values of the result whose name is this one's and a suffix, such as its interval; null if there is none.</summary>
    public double[]? Companion(string suffix) =>
        Sibling(Array.Name + suffix) is { } other && other.Size == Array.Size && !(IsAreaMean && suffix == "_p")
            ? other.ToArray()
            : null;

    /// <summary>Narrows the array, and its siblings along the dimensions that they share with it.</summary>
    public Subject Narrow(IReadOnlyList<string> select, (double Lat, double Lon)? near = null, bool areaMean = false)
    {
        LabelledArray Apply(LabelledArray array, IEnumerable<string> picks)
        {
            array = array.Select(picks);
            array = near is var (lat, lon) ? array.Near(lat, lon) : array;
            return areaMean ? array.AreaMean() : array;
        }
        return this with
        {
            Array = Apply(Array, select),
            IsAreaMean = IsAreaMean || (areaMean && Array.Places.CellCount() > 1),
            Sibling = name =>
                Sibling(name) is { } other
                && other.Places.GetType() == Array.Places.GetType()
                && other.Axes.All(axis => Array.Axes.Any(own => own.Labels.SequenceEqual(axis.Labels)))
                    ? Apply(
                        other,
                        select.Where(pick =>
                            other.AllAxes.Any(axis => pick.StartsWith($"{axis.Name}:", StringComparison.Ordinal))
                        )
                    )
                    : null,
        };
    }
}

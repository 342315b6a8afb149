using System.Text.Json.Serialization;

namespace Weighvane.Data.Space;

/// <summary>Where a dataset's values lie. Its cells are numbered from 0, row by row.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(Nowhere), "none")]
[JsonDerivedType(typeof(Grid), "grid")]
[JsonDerivedType(typeof(CurvilinearGrid), "curvilinear")]
[JsonDerivedType(typeof(ReducedGrid), "reduced")]
[JsonDerivedType(typeof(Stations), "stations")]
public abstract class Places
{
    /// <summary>Coordinates this close, in degrees, are the same.</summary>
    public const double Tolerance = 1e-4;

    public abstract int CellCount();

    /// <summary>A cell's centre; NaN where it has none.</summary>
    public abstract (double Lat, double Lon) Centre(int cell);

    /// <summary>A cell's weight in an area mean.</summary>
    public virtual double Area(int cell) => 1;

    /// <summary>The cell and those that touch it: its 3 × 3 neighbourhood on a grid, and only itself otherwise.</summary>
    public virtual IEnumerable<int> Neighbours(int cell) => [cell];

    /// <summary>The extent, for messages.</summary>
    public abstract string Describe();

    /// <summary>The cell whose centre is closest on the sphere, or −1 if none has a position.</summary>
    public int Nearest(double lat, double lon) => Sphere.Closest(this, Enumerable.Range(0, CellCount()), lat, lon);

    protected string Extent()
    {
        var centres = Enumerable
            .Range(0, CellCount())
            .Select(Centre)
            .Where(centre => !double.IsNaN(centre.Lat + centre.Lon))
            .ToList();
        return centres.Count == 0
            ? "no positions"
            : $"latitude {centres.Min(c => c.Lat):0.###} to {centres.Max(c => c.Lat):0.###}, longitude {centres.Min(c => c.Lon):0.###} to {centres.Max(c => c.Lon):0.###}";
    }
}

/// <summary>A single series, with no space dimension.</summary>
public sealed class Nowhere : Places
{
    public override int CellCount() => 1;

    public override (double Lat, double Lon) Centre(int cell) => (double.NaN, double.NaN);

    public override string Describe() => "a single series";
}

/// <summary>Named places. A position that is not known is NaN.</summary>
public sealed class Stations(
    IReadOnlyList<string> names,
    IReadOnlyList<double>? lat = null,
    IReadOnlyList<double>? lon = null
) : Places
{
    public IReadOnlyList<string> Names { get; } = names;

    public IReadOnlyList<double>? Lat { get; } = lat;

    public IReadOnlyList<double>? Lon { get; } = lon;

    public override int CellCount() => Names.Count;

    public override (double Lat, double Lon) Centre(int cell) => (Lat?[cell] ?? double.NaN, Lon?[cell] ?? double.NaN);

    public override string Describe() => $"{Words.Count(Names.Count, "station")} ({Words.List(Names, 5)}; {Extent()})";
}

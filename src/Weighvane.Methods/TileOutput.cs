namespace Weighvane.Methods;

/// <summary>What one tile writes, for its own cells.</summary>
public sealed class TileOutput(int leads, int cells) : ResultBuffers(leads, cells)
{
    private readonly Dictionary<string, long> counts = [];

    public IReadOnlyDictionary<string, long> Counts => counts;

    public override bool Writes(ResultSpec result) => result.Extent is Extent.Cells or Extent.Sum;

    /// <summary>Counts cases for a warning. The job shows "{what}: {the total over all tiles}."</summary>
    /// <param name="what">A plural phrase such as "Cells and leads with too few starts to fit, left missing".</param>
    public void Count(string what, long cases = 1)
    {
        if (cases > 0)
        {
            counts[what] = counts.GetValueOrDefault(what) + cases;
        }
    }
}

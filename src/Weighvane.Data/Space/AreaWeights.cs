namespace Weighvane.Data.Space;

/// <summary>The areas of all the cells, for taking many means.</summary>
public sealed class AreaWeights(Places places)
{
    private readonly double[] areas = [.. Enumerable.Range(0, places.CellCount()).Select(places.Area)];

    /// <summary>The area mean of one map, skipping missing cells; NaN if all are.</summary>
    public double Mean(ReadOnlySpan<double> map)
    {
        double sum = 0;
        double total = 0;
        for (int cell = 0; cell < map.Length; cell++)
        {
            if (!double.IsNaN(map[cell]) && areas[cell] > 0)
            {
                sum += areas[cell] * map[cell];
                total += areas[cell];
            }
        }
        return sum / total;
    }
}

namespace Weighvane.Methods;

/// <summary>The arrays that one step of a job writes. They begin missing, except sums, which begin at 0.</summary>
public abstract class ResultBuffers(int leads, int cells)
{
    private readonly Dictionary<string, double[]> arrays = [];

    /// <summary>The values to fill for one lead: [dimensions…, cell], or [dimensions…] without space. Indices pick along the first dimensions.</summary>
    public Span<double> At(ResultSpec result, int lead, params ReadOnlySpan<int> indices)
    {
        int length = (int)result.RowsPerLead * Width(result),
            offset = lead * length;
        for (int i = 0; i < indices.Length; i++)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)indices[i], (uint)result.Dimensions[i].Count);
            length /= result.Dimensions[i].Count;
            offset += indices[i] * length;
        }
        return All(result).AsSpan(offset, length);
    }

    /// <summary>The whole array: [lead, dimensions…, cell].</summary>
    public double[] All(ResultSpec result)
    {
        if (!arrays.TryGetValue(result.Name, out double[]? values))
        {
            if (!Writes(result))
            {
                throw new InvalidOperationException($"The result {result.Name} is written by another step.");
            }
            values = arrays[result.Name] = GC.AllocateUninitializedArray<double>(
                checked((int)(result.Rows(leads) * Width(result)))
            );
            values.AsSpan().Fill(result.Extent == Extent.Sum ? 0 : double.NaN);
        }
        return values;
    }

    /// <summary>Whether this step is the one that writes the result.</summary>
    public abstract bool Writes(ResultSpec result);

    private int Width(ResultSpec result) => result.HasSpace ? cells : 1;
}

using System.Numerics.Tensors;
using Weighvane.Data.Preparation;
using Weighvane.Data.Space;

namespace Weighvane.Methods;

/// <summary>Reads rows [row, cell] of what the tiles wrote. A sum has one cell for each tile.</summary>
public delegate void ReadRows(ResultSpec result, int firstRow, int rows, Span<double> into);

/// <summary>What the finish of a job sees: every tile's output to read, and its own arrays to write.</summary>
public sealed class WholeResults(Study study, int tiles, ReadRows read)
    : ResultBuffers(study.Timeline.LeadCount, study.Places.CellCount())
{
    private readonly List<string> warnings = [];

    public IReadOnlyList<string> Warnings => warnings;

    public override bool Writes(ResultSpec result) => result.Extent is Extent.Map or Extent.Overall;

    public void Warn(string message) => warnings.Add(message);

    /// <summary>What the tiles wrote for one lead: [dimensions…, cell], or [dimensions…] added up for a sum.</summary>
    public double[] Read(ResultSpec result, int lead)
    {
        int rows = (int)result.RowsPerLead;
        if (result.Extent == Extent.Sum)
        {
            return Reduce(result, lead, tiles, row => TensorPrimitives.Sum(row));
        }
        double[] values = new double[checked(rows * study.Places.CellCount())];
        read(result, lead * rows, rows, values);
        return values;
    }

    /// <summary>The area mean of what the tiles wrote for one lead, [dimensions…], skipping missing cells.</summary>
    public double[] AreaMean(ResultSpec result, int lead)
    {
        var weights = new AreaWeights(study.Places);
        return Reduce(result, lead, study.Places.CellCount(), weights.Mean);
    }

    private double[] Reduce(ResultSpec result, int lead, int width, Func<ReadOnlySpan<double>, double> reduce)
    {
        int rows = (int)result.RowsPerLead,
            batch = Math.Clamp((4 << 20) / width, 1, Math.Max(rows, 1));
        double[] reduced = new double[rows],
            values = new double[batch * width];
        for (int first = 0; first < rows; first += batch)
        {
            int count = Math.Min(batch, rows - first);
            read(result, lead * rows + first, count, values.AsSpan(0, count * width));
            for (int row = 0; row < count; row++)
            {
                reduced[first + row] = reduce(values.AsSpan(row * width, width));
            }
        }
        return reduced;
    }
}

namespace Weighvane.Data.Arrays;

/// <summary>Values ordered [start, sample, cell], so that neighbouring cells fill a vector's lanes. A missing value is NaN.</summary>
public sealed class Cube(int starts, int samples, int cells, double[] values)
{
    public int Starts { get; } = starts;

    /// <summary>Members, quantile levels or categories; 1 for single values and observations.</summary>
    public int Samples { get; } = samples;

    public int Cells { get; } = cells;

    public double[] Values { get; } = values;

    /// <summary>A cube in which every value is missing.</summary>
    public static Cube Missing(int starts, int samples, int cells)
    {
        double[] values = GC.AllocateUninitializedArray<double>(starts * samples * cells);
        Array.Fill(values, double.NaN);
        return new Cube(starts, samples, cells, values);
    }

    public double this[int start, int sample, int cell] => Values[(start * Samples + sample) * Cells + cell];

    /// <summary>The value of every cell.</summary>
    public Span<double> Row(int start, int sample = 0) => Values.AsSpan((start * Samples + sample) * Cells, Cells);

    /// <summary>The mean of the members present at each start and cell. With one sample, it is this cube itself.</summary>
    public Cube Mean()
    {
        if (Samples == 1)
        {
            return this;
        }
        var mean = new Cube(Starts, 1, Cells, new double[Starts * Cells]);
        int[] counts = new int[Cells];
        for (int start = 0; start < Starts; start++)
        {
            var sums = mean.Row(start);
            Array.Clear(counts);
            for (int sample = 0; sample < Samples; sample++)
            {
                var row = Row(start, sample);
                for (int cell = 0; cell < row.Length; cell++)
                {
                    if (!double.IsNaN(row[cell]))
                    {
                        sums[cell] += row[cell];
                        counts[cell]++;
                    }
                }
            }
            for (int cell = 0; cell < sums.Length; cell++)
            {
                sums[cell] /= counts[cell];
            }
        }
        return mean;
    }
}

using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Cube Mean()
    {
        if (Samples == 1)
        {
            return this;
        }

        var mean = new Cube(Starts, 1, Cells, new double[Starts * Cells]);
        double[] counts = new double[Cells];
        for (int start = 0; start < Starts; start++)
        {
            var sums = mean.Row(start);
            Array.Clear(counts);
            for (int sample = 0; sample < Samples; sample++)
            {
                AddPresent(Row(start, sample), sums, counts);
            }

            TensorPrimitives.Divide(sums, counts, sums);
        }

        return mean;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddPresent(ReadOnlySpan<double> values, Span<double> sums, Span<double> counts)
    {
        var blocks = MemoryMarshal.Cast<double, Vector<double>>(values);
        var blockSums = MemoryMarshal.Cast<double, Vector<double>>(sums);
        var blockCounts = MemoryMarshal.Cast<double, Vector<double>>(counts);
        for (int block = 0; block < blocks.Length; block++)
        {
            var isMissing = Vector.IsNaN(blocks[block]);
            blockSums[block] += Vector.AndNot(blocks[block], isMissing);
            blockCounts[block] += Vector.AndNot(Vector<double>.One, isMissing);
        }

        for (int cell = blocks.Length * Vector<double>.Count; cell < values.Length; cell++)
        {
            if (!double.IsNaN(values[cell]))
            {
                sums[cell] += values[cell];
                counts[cell]++;
            }
        }
    }
}

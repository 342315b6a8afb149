using Weighvane.Algorithms.Kernels;
using Weighvane.Data.Arrays;

namespace Weighvane.Methods;

/// <summary>Reads, cuts, joins and centres the cubes of a tile.</summary>
internal static class Cubes
{
    /// <summary>These starts alone.</summary>
    public static Cube At(this Cube cube, int[] starts) => Join([cube], cube.Samples, starts);

    /// <summary>These starts of several cubes, as one ensemble of <paramref name="samples"/> members.</summary>
    public static Cube Join(IEnumerable<Cube> cubes, int samples, int[] starts)
    {
        Cube? joined = null;
        int first = 0;
        foreach (var cube in cubes)
        {
            if (cube.Samples == samples && cube.Starts == starts.Length)
            {
                return cube;
            }
            joined ??= new Cube(starts.Length, samples, cube.Cells, new double[starts.Length * samples * cube.Cells]);
            int length = cube.Samples * cube.Cells;
            foreach (var (place, start) in starts.Index())
            {
                Array.Copy(cube.Values, start * length, joined.Values, (place * samples + first) * cube.Cells, length);
            }
            first += cube.Samples;
        }
        return joined!;
    }

    /// <summary>One cell's values, [start, sample].</summary>
    public static double[] Column(this Cube cube, int cell, double[]? into = null) =>
        Columns.Gather(cube.Values, cube.Cells, cell, into);

    /// <summary>Whether a cell has any value.</summary>
    public static bool HasValues(this Cube cube, int cell) => Columns.HasValues(cube.Values, cube.Cells, cell);

    /// <summary>The samples present at one start and cell, ascending, in a buffer with room for all.</summary>
    public static Span<double> Sorted(this Cube cube, int start, int cell, Span<double> buffer) =>
        Sample.Sorted(cube.Values.AsSpan(start * cube.Samples * cube.Cells + cell), cube.Samples, cube.Cells, buffer);

    /// <summary>A copy less the mean of each group of starts, taken where <paramref name="partner"/> has a value too. A start alone in its group has no anomaly.</summary>
    public static Cube Anomalies(this Cube cube, Cube partner, IEnumerable<int[]> groups)
    {
        var (mean, anomalies) = (cube.Mean(), new Cube(cube.Starts, cube.Samples, cube.Cells, [.. cube.Values]));
        foreach (int[] group in groups)
        {
            for (int cell = 0; cell < cube.Cells; cell++)
            {
                double[] paired =
                [
                    .. group
                        .Where(start => !double.IsNaN(mean[start, 0, cell] + partner[start, 0, cell]))
                        .Select(start => mean[start, 0, cell]),
                ];
                double normal = paired.Length > 1 ? paired[0] + paired.Average(value => value - paired[0]) : double.NaN;
                foreach (int start in group)
                {
                    for (int sample = 0; sample < cube.Samples; sample++)
                    {
                        // What is left of a constant is rounding, which must not pass for a signal.
                        ref double value = ref anomalies.Row(start, sample)[cell];
                        value = Math.Abs(value - normal) <= 1e-13 * Math.Abs(normal) ? 0 : value - normal;
                    }
                }
            }
        }
        return anomalies;
    }
}

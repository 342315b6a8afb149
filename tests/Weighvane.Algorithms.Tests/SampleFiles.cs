using System.Globalization;

namespace Weighvane.Algorithms.Tests;

internal static class SampleFiles
{
    /// <summary>The numbers of a table in a folder's <c>Samples</c>, without its header and its first column.</summary>
    public static double[][] Rows(string folder, string file) =>
        [
            .. File.ReadLines(Path.Combine(AppContext.BaseDirectory, folder, "Samples", file))
                .Skip(1)
                .Select(line =>
                    Array.ConvertAll(line.Split(',')[1..], text => double.Parse(text, CultureInfo.InvariantCulture))
                ),
        ];
}

using Weighvane.Algorithms.Kernels;
using Weighvane.Data.Arrays;
using Weighvane.Data.Time;

namespace Weighvane.Methods.Tests.Comparison;

/// <summary>Small datasets for the tests of comparison and verification.</summary>
internal static class Tables
{
    public static Layout Yearly(int count, int first = 1960) => new() { Time = TimeAxis.Regular(new Stamp(first), count, new Duration(1, TimeUnit.Years)) };

    public static Layout Monthly(int count) => new() { Time = TimeAxis.Regular(new Stamp(1960), count, new Duration(1, TimeUnit.Months)) };

    public static MemoryDataset Series(string name, params double[] values) => new(name, Yearly(values.Length), values);

    /// <summary>A standard normal number that depends on the keys alone.</summary>
    public static double Noise(params int[] keys) => new Draws(keys.Aggregate(17L, (seed, key) => seed * 100_003 + key)).Normal();

    /// <summary>Runs a method on all the datasets: <c>o</c> as the observations, <c>p</c> not at all unless the options name it, and the rest as forecasts.</summary>
    public static LocalJob Run(string method, string options, IReadOnlyList<Dataset> datasets, string prepare = "{}", int? tileCells = null)
    {
        var names = datasets.Select(dataset => dataset.Name).ToList();
        return LocalJob.Run(
            JobRequest.Parse($$"""{ "method": "{{method}}", "forecasts": [], "prepare": {{prepare}}, "options": {{options}} }""")
                with
            { Forecasts = [.. names.Except(["o", "p"])], Observations = names.Contains("o") ? "o" : null },
            datasets,
            tileCells);
    }

    public static bool Close(double expected, double found) => expected.Equals(found) || Math.Abs(expected - found) < 1e-7;
}

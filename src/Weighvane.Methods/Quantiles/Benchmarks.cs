using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Oracles;
using Weighvane.Algorithms.Sequential;

namespace Weighvane.Methods.Quantiles;

/// <summary>The forecasts that do not learn online. Each fills one cell's quantiles, [start, level].</summary>
internal static class Benchmarks
{
    /// <summary>At each level, the mean of the models that have it.</summary>
    public static void Equal(double[][] models, double[] forecast)
    {
        for (int i = 0; i < forecast.Length; i++)
        {
            double sum = 0;
            int count = 0;
            foreach (double[] model in models)
            {
                if (!double.IsNaN(model[i]))
                {
                    sum += model[i];
                    count++;
                }
            }
            forecast[i] = sum / count;
        }
    }

    /// <summary>The fixed weights of least loss on the scored starts. The others' mean stands in for a sleeping expert.</summary>
    /// <returns>Each level's weights; NaN where no start is scored.</returns>
    public static double[][] Oracle(
        bool convex,
        ExpertSeries[] levels,
        int firstScored,
        double[] forecast,
        CancellationToken cancellation
    )
    {
        var weights = new List<double[]>();

        // Levels that share their experts are solved in one go, each starting from the last.
        foreach (var group in levels.GroupBy(level => level.Forecasts))
        {
            var series = group.First().Filled();
            foreach (
                double[] own in Solve(
                        convex,
                        series,
                        [.. group.Select(level => level.Level)],
                        firstScored,
                        cancellation
                    )
                    .Chunk(series.Experts)
            )
            {
                for (int start = 0; start < series.Steps; start++)
                {
                    forecast[start * levels.Length + weights.Count] = Sample.Dot(own, series.At(start));
                }
                weights.Add(own);
            }
        }
        return [.. weights];
    }

    private static double[] Solve(
        bool convex,
        ExpertSeries series,
        double[] levels,
        int firstScored,
        CancellationToken cancellation
    )
    {
        List<double> experts = [],
            observed = [];
        for (int start = firstScored; start < series.Steps; start++)
        {
            if (!double.IsNaN(series.Observed.Span[start] + series.At(start)[0]))
            {
                experts.AddRange(series.At(start));
                observed.Add(series.Observed.Span[start]);
            }
        }
        double[] weights = new double[levels.Length * series.Experts];
        if (convex)
        {
            PinballOracle.Convex([.. experts], [.. observed], levels, weights, cancellation);
        }
        else
        {
            PinballOracle.Linear([.. experts], [.. observed], levels, weights, cancellation);
        }
        return weights;
    }
}

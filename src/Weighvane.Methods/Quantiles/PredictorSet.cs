using Weighvane.Algorithms.Kernels;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Quantiles;

/// <summary>The order of the predictors of Gonzalez et al.: five quantiles of each model, the extremes of all of them, and then those made from observations.</summary>
internal static class PredictorSet
{
    public const int FromObservations = 9;

    public static readonly double[] Levels = [0.1, 0.35, 0.5, 0.65, 0.9];

    private static readonly string[] LevelNames = ["q10", "q35", "q50", "q65", "q90"];

    public static IEnumerable<string> Names(IEnumerable<Model> models) =>
        [
            .. models.SelectMany(model => LevelNames.Select(level => $"{model.Name}/{level}")),
            "lowest",
            "highest",
            .. LevelNames.Select(level => $"climate-{level}"),
            "climate-lowest",
            "climate-highest",
            "persistence",
            "last-year",
        ];

    public static Span<double> OfModel(Span<double> row, int model) => row.Slice(model * Levels.Length, Levels.Length);

    /// <summary>Widens the extremes to hold a model's values.</summary>
    public static void AddExtremes(Span<double> row, ReadOnlySpan<double> sorted)
    {
        if (!sorted.IsEmpty)
        {
            var extremes = row[^(FromObservations + 2)..];
            (extremes[0], extremes[1]) = (
                double.MinNumber(extremes[0], sorted[0]),
                double.MaxNumber(extremes[1], sorted[^1])
            );
        }
    }

    public static void AddObserved(Span<double> row, ReadOnlySpan<double> climate, double persistence, double lastYear)
    {
        var own = row[^FromObservations..];
        for (int i = 0; i < Levels.Length; i++)
        {
            own[i] = Sample.Quantile(climate, Levels[i]);
        }
        (own[^4], own[^3], own[^2], own[^1]) = (
            Sample.Quantile(climate, 0),
            Sample.Quantile(climate, 1),
            persistence,
            lastYear
        );
    }
}

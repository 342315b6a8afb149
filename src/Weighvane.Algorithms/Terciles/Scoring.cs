using static Weighvane.Algorithms.Terciles.ConsolidationResult;

namespace Weighvane.Algorithms.Terciles;

/// <summary>Scores the cross-validated forecasts, and makes the paper's choice among the weightings.</summary>
internal static class Scoring
{
    private const double Tie = 1e-12;

    /// <summary>The weighting of the lowest Brier score. Ties go to equal and then to skill, and having no scores goes to equal.</summary>
    public static TercileAlgorithm Choose(double equal, double skill, double ridge)
    {
        double good = Math.Min(equal, Math.Min(skill, ridge)) + Tie;
        return !(equal > good) ? TercileAlgorithm.Equal
            : skill <= good ? TercileAlgorithm.Skill
            : TercileAlgorithm.Ridge;
    }

    public static void Finish(ConsolidationResult result)
    {
        for (int category = 0; category < Categories; category++)
        {
            foreach (
                var algorithm in Enum.GetValues<TercileAlgorithm>()
                    .Where(algorithm => algorithm != TercileAlgorithm.Consolidated)
            )
            {
                Score(result, algorithm, category);
            }
            for (int target = 0; target < result.Statuses.Length; target++)
            {
                if (result.Statuses[target] == TercileStatus.Fitted)
                {
                    Consolidate(result, category, target);
                }
                else
                {
                    result.ChoiceMaps[TercileAlgorithm.Nested, category][target] = double.NaN;
                }
            }
        }
    }

    private static void Score(ConsolidationResult result, TercileAlgorithm algorithm, int category)
    {
        var sums = new (double Count, double Errors, double Products, double Forecasts, double Outcomes)[
            result.Statuses.Length
        ];
        for (int start = 0; start < result.Starts; start++)
        {
            ReadOnlySpan<double> forecasts = result.Anomaly(algorithm, category, start),
                outcomes = result.Outcome(category, start);
            for (int target = 0; target < sums.Length; target++)
            {
                double y = forecasts[target],
                    o = outcomes[target];
                if (!double.IsNaN(y - o))
                {
                    ref var sum = ref sums[target];
                    sum = (
                        sum.Count + 1,
                        sum.Errors + (y - o) * (y - o),
                        sum.Products + y * o,
                        sum.Forecasts + y * y,
                        sum.Outcomes + o * o
                    );
                }
            }
        }
        for (int target = 0; target < sums.Length; target++)
        {
            var sum = sums[target];
            result.BrierMaps[algorithm, category][target] = sum.Errors / sum.Count;

            // A forecast that is always ⅓ has no correlation; its anomalies are only rounding.
            result.TpacMaps[algorithm, category][target] =
                sum.Forecasts > 1e-24 ? sum.Products / Math.Sqrt(sum.Forecasts * sum.Outcomes) : double.NaN;
        }
    }

    private static void Consolidate(ConsolidationResult result, int category, int target)
    {
        double Brier(TercileAlgorithm weighting) => result.Brier(weighting, category)[target];
        var chosen = Choose(
            Brier(TercileAlgorithm.Equal),
            Brier(TercileAlgorithm.Skill),
            Brier(TercileAlgorithm.Ridge)
        );
        for (int weighting = 0; weighting < Weightings; weighting++)
        {
            result.ChoiceMaps[(TercileAlgorithm)weighting, category][target] = weighting;
        }
        Copy(result.ChoiceMaps, 1, chosen, TercileAlgorithm.Consolidated);
        Copy(result.BrierMaps, 1, chosen, TercileAlgorithm.Consolidated);
        Copy(result.TpacMaps, 1, chosen, TercileAlgorithm.Consolidated);
        Copy(result.AnomalyMaps, result.Starts, chosen, TercileAlgorithm.Consolidated);
        Copy(result.EliminationMaps, result.Models, chosen, TercileAlgorithm.Consolidated);
        Copy(result.WeightMaps, result.Models, chosen, TercileAlgorithm.Consolidated);
        Copy(
            result.WeightMaps,
            result.Models,
            (TercileAlgorithm)result.Choice(TercileAlgorithm.Nested, category)[target],
            TercileAlgorithm.Nested
        );

        void Copy(Maps maps, int count, TercileAlgorithm from, TercileAlgorithm to)
        {
            for (int index = 0; index < count; index++)
            {
                maps[to, category, index][target] = maps[from, category, index][target];
            }
        }
    }
}

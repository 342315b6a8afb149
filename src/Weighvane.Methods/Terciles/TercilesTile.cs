using Weighvane.Algorithms.Terciles;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;
using Weighvane.Methods.Forecasters;
using Weighvane.Methods.Forecasting;

namespace Weighvane.Methods.Terciles;

/// <summary>Runs the forecasters on one tile, and writes their probabilities, weights and scores.</summary>
internal sealed class TercilesTile(TercilesPlan plan, StepOutput output)
{
    private const int Categories = TercileProbabilities.Categories;

    private readonly TercilesResults results = plan.Results;

    public void Run(Tile tile)
    {
        double[] areas = tile.Areas();
        foreach (var cases in plan.Evaluator.CasesOf(tile, output))
        {
            var forecasts = plan.Evaluator.Issue(cases);
            foreach (var (algorithm, forecast) in TercilesPlan.Algorithms.Zip(forecasts))
            {
                WriteForecast(((CategoryForecast)forecast).Probabilities, cases.Lead, (int)algorithm);
            }

            foreach (var fit in plan.Consolidation.Fits(cases.Inputs, cases.Availability, cases.Lead))
            {
                for (int category = 0; category < Categories; category++)
                {
                    WriteChoices(fit, category);
                    foreach (var algorithm in TercilesPlan.Algorithms)
                    {
                        WriteScores(fit, algorithm, category, areas);
                    }
                }
            }

            plan.Evaluator.Add(cases, forecasts, output);
        }
    }

    private void WriteForecast(Cube probabilities, int lead, int algorithm)
    {
        for (int start = 0; start < probabilities.Starts; start++)
        {
            for (int category = 0; category < Categories; category++)
            {
                probabilities
                    .Row(start, category)
                    .CopyTo(output.At(results.Probability, lead, algorithm, category, start));
            }

            var likeliest = output.At(results.Likeliest, lead, algorithm, start);
            for (int cell = 0; cell < likeliest.Length; cell++)
            {
                likeliest[cell] = new TercileOutlook(
                    probabilities[start, 0, cell],
                    probabilities[start, 1, cell],
                    probabilities[start, 2, cell]
                ).Likeliest;
            }
        }
    }

    private void WriteChoices(SeasonFit fit, int category)
    {
        var (season, found) = fit;
        int lead = season.Lead;
        int month = season.MonthIndex;
        found.Choice(TercileAlgorithm.Consolidated, category).CopyTo(output.At(results.Choice, lead, category, month));
        found.Choice(TercileAlgorithm.Nested, category).CopyTo(output.At(results.NestedChoice, lead, category, month));
        found.UnequalP(category).CopyTo(output.At(results.UnequalP, lead, category, month));
        for (int model = 0; model < plan.Study.Models.Count; model++)
        {
            found.Elimination(category, model).CopyTo(output.At(results.Elimination, lead, category, month, model));
        }
    }

    private void WriteScores(SeasonFit fit, TercileAlgorithm algorithm, int category, double[] areas)
    {
        var (season, found) = fit;
        Span<double> At(ResultSpec result, params ReadOnlySpan<int> indices) =>
            output.At(result, season.Lead, [(int)algorithm, category, .. indices]);

        found.Brier(algorithm, category).CopyTo(At(results.Brier, season.MonthIndex));
        found.Tpac(algorithm, category).CopyTo(At(results.Tpac, season.MonthIndex));
        for (int model = 0; model < plan.Study.Models.Count; model++)
        {
            found.Weight(algorithm, category, model).CopyTo(At(results.Weights, season.MonthIndex, model));
        }

        foreach (var (index, start) in season.Starts.Index())
        {
            var sums = MapSums.Of(found.Anomaly(algorithm, category, index), found.Outcome(category, index), areas);
            MapSums.In(At(results.Sums, start.Row))[0] = sums;
        }
    }
}

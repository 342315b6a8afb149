using Weighvane.Algorithms.Terciles;
using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;
using Weighvane.Data.Space;
using static Weighvane.Methods.Terciles.TercilesResults;

namespace Weighvane.Methods.Terciles;

/// <summary>Consolidates each start month and lead of a tile in turn.</summary>
internal sealed class TercilesPlan(Study study, TercilesOptions options, IReadOnlyList<Season> seasons) : MethodPlan
{
    private readonly TercilesResults results = new(study, seasons.Select(season => season.Month).Distinct());
    private readonly Season[] fitted = [.. seasons.Where(season => season.Years >= options.MinYears)];
    private readonly TercileSettings settings = new()
    {
        Distribution = options.Distribution,
        MinSkill = options.MinSkill,
        MinYears = options.MinYears,
        Seed = options.Seed,
    };

    public override object Options => options;

    public override IReadOnlyList<ResultSpec> Results => results.All;

    public override ResultSpec Forecasts => results.Probability;

    public override IReadOnlyList<string> Warnings =>
        fitted.Length == seasons.Count
            ? []
            :
            [
                $"These have fewer than {options.MinYears} years with observations, and are left missing: {Words.List(seasons.Except(fitted).Select(Describe))}.",
            ];

    public override bool NeedsHalo => options.Pooling && study.Places is (Grid or CurvilinearGrid);

    /// <summary>One season's values, anomalies and results by start, and its sums by pair of models.</summary>
    public override long ScratchBytesPerCell =>
        sizeof(double)
        * (
            fitted.Max(season => season.Starts.Count) * (Members + 8L * study.Models.Count + 26)
            + 6L * study.Models.Count * (study.Models.Count + 3)
        );

    public override double SecondsPerCell =>
        fitted.Sum(season =>
            (season.Years + 1)
            * (1e-9 * season.Starts.Count * Members + 1e-7 * (study.Models.Count + 2) * (study.Models.Count + 2))
        );

    private int Members => study.Models.Sum(model => model.Samples.Count);

    public override void Run(Tile tile, TileOutput output)
    {
        TercileTarget[] targets =
        [
            .. Enumerable
                .Range(0, tile.Count)
                .Select(cell => new TercileTarget(tile.Offset + cell, NeedsHalo ? tile.Neighbours(cell) : [cell])),
        ];
        double[] areas = tile.Areas();
        foreach (var lead in fitted.GroupBy(season => season.Lead))
        {
            var data = new TercileData(
                tile.Width,
                tile.Observed(lead.Key).Values,
                [.. study.Models.Select(model => Read(tile, model, lead.Key, output))],
                targets
            );
            foreach (var season in lead)
            {
                var found = Consolidation.Run(data, season.Starts, settings, tile.Cancellation);
                WriteFit(output, season, found);
                foreach (var algorithm in TercilesResults.Algorithms)
                {
                    WriteForecasts(output, season, found, algorithm, areas);
                }
                new SeasonWarnings(study.Models, data, season, found).Count(output, options.MinYears);
            }
        }
    }

    public override Summary Finish(WholeResults results) =>
        new TercilesFinish(study, this.results, fitted, results).Run();

    private static TercileModel Read(Tile tile, Model model, int lead, TileOutput output)
    {
        var cube = tile.Forecast(model, lead);
        bool isProbabilities = model.Samples.Kind == SampleKind.Category;
        if (isProbabilities)
        {
            output.Count(
                $"Probabilities of {Words.Quote(model.Name)} that are incomplete, are negative or do not sum to 1 or 100, taken as missing",
                ReadyMade.Clean(cube, tile)
            );
        }
        return new TercileModel(cube.Values, cube.Samples, isProbabilities);
    }

    private string Describe(Season season) =>
        $"start month {season.Month}{ShownLead.Of(study.Timeline, season.Lead).At}";

    private void WriteFit(TileOutput output, Season season, ConsolidationResult found)
    {
        var (lead, month) = (season.Lead, season.MonthIndex);
        for (int category = 0; category < Categories; category++)
        {
            found
                .Choice(TercileAlgorithm.Consolidated, category)
                .CopyTo(output.At(results.Choice, lead, category, month));
            found
                .Choice(TercileAlgorithm.Nested, category)
                .CopyTo(output.At(results.NestedChoice, lead, category, month));
            found.UnequalP(category).CopyTo(output.At(results.UnequalP, lead, category, month));
            for (int model = 0; model < study.Models.Count; model++)
            {
                found.Elimination(category, model).CopyTo(output.At(results.Elimination, lead, category, month, model));
            }
            foreach (var algorithm in TercilesResults.Algorithms)
            {
                found
                    .Brier(algorithm, category)
                    .CopyTo(output.At(results.Brier, lead, (int)algorithm, category, month));
                found.Tpac(algorithm, category).CopyTo(output.At(results.Tpac, lead, (int)algorithm, category, month));
                for (int model = 0; model < study.Models.Count; model++)
                {
                    found
                        .Weight(algorithm, category, model)
                        .CopyTo(output.At(results.Weights, lead, (int)algorithm, category, month, model));
                }
            }
        }
    }

    private void WriteForecasts(
        TileOutput output,
        Season season,
        ConsolidationResult found,
        TercileAlgorithm algorithm,
        double[] areas
    )
    {
        for (int start = 0; start < season.Starts.Count; start++)
        {
            int row = season.Starts[start].Row;
            Span<double> Probability(int category) =>
                output.At(results.Probability, season.Lead, (int)algorithm, category, row);
            Span<double> below = Probability(0),
                near = Probability(1),
                above = Probability(2),
                likeliest = output.At(results.Likeliest, season.Lead, (int)algorithm, row);
            ReadOnlySpan<double> low = found.Anomaly(algorithm, 0, start),
                middle = found.Anomaly(algorithm, 1, start),
                high = found.Anomaly(algorithm, 2, start);
            for (int cell = 0; cell < areas.Length; cell++)
            {
                var outlook = TercileOutlook.FromAnomalies(low[cell], middle[cell], high[cell]);
                (below[cell], near[cell], above[cell], likeliest[cell]) = (
                    outlook.Below,
                    outlook.Near,
                    outlook.Above,
                    outlook.Likeliest
                );
            }
            for (int category = 0; category < Categories; category++)
            {
                MapSums.In(output.At(results.Sums, season.Lead, (int)algorithm, category, row))[0] = MapSums.Of(
                    found.Anomaly(algorithm, category, start),
                    found.Outcome(category, start),
                    areas
                );
            }
        }
    }
}

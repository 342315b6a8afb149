using Weighvane.Algorithms.Terciles;
using Weighvane.Data;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Terciles;

/// <summary>Counts the cells of one tile and season that were left missing, or whose numbers mean less than they seem to.</summary>
internal sealed class SeasonWarnings(
    IReadOnlyList<Model> models,
    TercileData data,
    Season season,
    ConsolidationResult found
)
{
    private const string Cells = "Cells (counted at each start month and lead)";

    public void Count(TileOutput output, int minYears)
    {
        output.Count($"{Cells} with no observations, left missing", With(TercileStatus.NoObservations).Count());
        output.Count(
            $"{Cells} with fewer than {minYears} years of observations, left missing",
            With(TercileStatus.TooFewYears).Count()
        );
        output.Count(
            $"{Cells} masked as dry, since a third or more of their observations are not above 0",
            With(TercileStatus.Dry).Count()
        );
        output.Count(
            $"{Cells} in which no model has {TercileSettings.FewestYears} years, left missing",
            With(TercileStatus.NoForecasts).Count()
        );

        int[] fitted = [.. With(TercileStatus.Fitted)];
        output.Count(
            $"{Cells} whose observations are always near normal, as constant ones are, so that their scores say nothing of skill",
            fitted.Count(AlwaysNearNormal)
        );
        output.Count(
            $"{Cells} in which no two models share a start, so that nothing was combined (check that their start dates agree to the day)",
            fitted.Count(ModelsNeverMeet)
        );
        foreach (var (index, model) in models.Index())
        {
            output.Count(
                $"{Cells} in which {Words.Quote(model.Name)} has fewer than {TercileSettings.FewestYears} years and takes no part",
                fitted.Count(target => !TakesPart(index, target))
            );
        }
    }

    private IEnumerable<int> With(TercileStatus status) =>
        Enumerable.Range(0, found.Status.Count).Where(target => found.Status[target] == status);

    private bool TakesPart(int model, int target) => !double.IsNaN(found.Elimination(0, model)[target]);

    private bool AlwaysNearNormal(int target) =>
        !Enumerable.Range(0, season.Starts.Count).Any(start => found.Outcome(1, start)[target] < 0);

    private bool ModelsNeverMeet(int target)
    {
        var taking = data.Models.Where((_, model) => TakesPart(model, target)).ToList();
        return taking.Count > 1
            && !season.Starts.Any(start =>
                taking.Count(model => Forecasts(model, start.Row, data.Targets[target].Cell)) > 1
            );
    }

    private bool Forecasts(TercileModel model, int row, int cell) =>
        Enumerable
            .Range(row * model.Samples, model.Samples)
            .Any(sample => double.IsFinite(model.Values.Span[sample * data.Cells + cell]));
}

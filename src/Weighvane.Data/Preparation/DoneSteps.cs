using System.Text.Json;
using Weighvane.Data.Arrays;

namespace Weighvane.Data.Preparation;

/// <summary>Keeps a chained job from smoothing, averaging or turning into demand what an earlier job has already.</summary>
internal sealed class DoneSteps(PrepareOptions options)
{
    public const string Smooth = "smooth",
        Regions = "regions",
        DegreeDays = "degreeDays";

    private readonly Dictionary<string, string> asked = new (string Step, object? Setting)[]
    {
        (Smooth, options.Smooth),
        (Regions, options.Regions),
        (DegreeDays, options.DegreeDays),
    }
        .Where(entry => entry.Setting is not null)
        .ToDictionary(entry => entry.Step, entry => JsonSerializer.Serialize(entry.Setting, JsonSerializerOptions.Web));

    /// <summary>Whether the dataset comes with this step of the request done.</summary>
    public bool Has(Dataset dataset, string step) =>
        asked.TryGetValue(step, out string? wanted)
        && dataset.Layout.Prepared?.GetValueOrDefault(step) is { } done
        && (
            JsonElement.DeepEquals(JsonElement.Parse(wanted), JsonElement.Parse(done))
                ? true
                : throw Refuse.Unusable(
                    $"{Words.Quote(dataset.Name)} was made with another prepare.{step}. Give the one in that job's request: it then applies to the other datasets only."
                )
        );

    /// <summary>All that a job's own forecasts will have been through.</summary>
    public IReadOnlyDictionary<string, string>? After(IEnumerable<Dataset> forecasts) =>
        asked
            .Concat(forecasts.SelectMany(dataset => dataset.Layout.Prepared?.AsEnumerable() ?? []))
            .DistinctBy(step => step.Key)
            .ToDictionary()
            is { Count: > 0 } all
            ? all
            : null;

    public IEnumerable<string> Warnings(IEnumerable<Dataset> forecasts) =>
        from dataset in forecasts
        from step in dataset.Layout.Prepared?.Keys.Except(asked.Keys) ?? []
        select $"{Words.Quote(dataset.Name)} was made with prepare.{step}, and this job's observations are not. Unless they were uploaded like that, repeat it here.";
}

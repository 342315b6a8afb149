using System.Text.Json;
using Weighvane.Data;
using Weighvane.Methods;
using Weighvane.Server.Jobs;
using Weighvane.Server.Pictures;
using Weighvane.Server.Results;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Reports;

/// <summary>A job's findings as one page that makes no outside request, so that it can be mailed or printed.</summary>
/// <param name="results">Null unless the job has succeeded.</param>
/// <param name="trackRecord">Null unless it is the report of a configuration that publishes.</param>
internal sealed class ReportPage(JobView job, JobResults? results, Html? trackRecord)
{
    private const int MaxRequestLetters = 20_000;

    private static readonly JsonSerializerOptions Indented = new()
    {
        WriteIndented = true,
        Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private static readonly Html Style = $$"""
        body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 60rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
        h1 { font-size: 1.6rem; margin-bottom: 0 } h2 { font-size: 1.15rem; margin-top: 2rem; border-bottom: 1px solid #ddd; break-after: avoid }
        .about, figcaption, small { color: #555; font-size: .9rem } .about { margin-top: .2rem }
        .verdict { font-size: 1.1rem; background: #eef5fa; border-left: 4px solid #0072b2; padding: .8rem 1rem } .failed { background: #fdf0e8; border-color: #d55e00 }
        figure { margin: 1.5rem 0; break-inside: avoid } img { max-width: 100% } progress { width: 100% }
        table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums } th, td { padding: .2rem .6rem; text-align: right; border-bottom: 1px solid #eee }
        th:first-child, td:first-child { text-align: left } summary { cursor: pointer } pre { background: #f6f6f6; padding: 1rem; white-space: pre-wrap; font-size: .8rem }
        """;

    public Html Render() =>
        $"""
            <!doctype html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
            {(job.FinishedAt is null ? Html.Of($"<meta http-equiv=\"refresh\" content=\"2\">") : null)}
            <title>{Title}</title><style>{Style}</style></head><body>
            <h1>{Title}</h1>
            <p class="about">{Inputs()} · {job.FinishedAt ?? job.CreatedAt:yyyy-MM-dd HH:mm} UTC</p>
            {(job.Summary is { } summary ? Findings(summary) : State())}
            {List("Warnings", job.Warnings)}
            <h2>To reproduce it</h2>
            <p>Job {job.Id}, by Weighvane {job.Version}. Posting this request to <code>/v1/jobs</code> gives the same numbers.</p>
            <pre>{Show(job.Request)}</pre>
            </body></html>
            """;

    private string Title => $"Weighvane report: {job.Method}{(job.Configuration is { } name ? $" ({name})" : "")}";

    /// <summary>A request, indented, and cut short if it is long.</summary>
    public static string Show<T>(T request) =>
        Canvas.Shorten(JsonSerializer.Serialize(request, Indented), MaxRequestLetters);

    private static Html? List(string heading, IReadOnlyList<string> items) =>
        items.Count == 0 ? null : Html.Of($"<h2>{heading}</h2><ul>{Html.Each(items, item => $"<li>{item}</li>")}</ul>");

    private string Inputs()
    {
        string forecasts = Words.List(job.Request.GetProperty("forecasts").EnumerateArray());
        job.Request.TryGetProperty("observations", out var observations);
        return observations.ValueKind == JsonValueKind.String ? $"{forecasts} against {observations}" : forecasts;
    }

    private Html State() =>
        job.Status switch
        {
            JobStatus.Failed => Html.Of($"<p class=\"verdict failed\">The job failed. {job.Error}</p>"),
            JobStatus.Cancelled => Html.Of($"<p class=\"verdict failed\">The job was cancelled.</p>"),
            _ => Html.Of(
                $"<p class=\"verdict\">The job is {RequestJson.Name(job.Status)}: {job.Progress * 100:F0}% done. This page renews itself.</p><progress value=\"{job.Progress:F3}\"></progress>"
            ),
        };

    private Html Findings(Summary summary)
    {
        const string NoOptimism = "None: no forecast was fitted, tuned or chosen with the observation that scores it.";
        var optimism = summary.Optimistic.Count > 0 ? summary.Optimistic : [NoOptimism];
        return $"""
            <p class="verdict">{summary.Verdict}</p>
            {trackRecord}
            {ReportScores.Render(results!.Scores)}
            {List("Which scores are optimistic", optimism)}
            <h2>Figures</h2>
            {Html.Each(summary.Figures, figure => ReportFigure.Draw(results, figure))}
            """;
    }
}

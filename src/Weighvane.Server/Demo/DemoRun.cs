using System.Text;
using System.Text.Json;
using Weighvane.Methods;
using Weighvane.Server.Jobs;

namespace Weighvane.Server.Demo;

/// <summary>Posts each method's sample data and runs its example, over HTTP as any client would.</summary>
internal sealed class DemoRun(HttpClient client)
{
    private const int MostRows = 12;

    private static readonly string[] Order =
    [
        "sequential",
        "verification",
        "recalibration",
        "terciles",
        "quantiles",
        "comparison",
    ];

    public static async Task<bool> RunAsync(Uri address)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = address,
            Timeout = TimeSpan.FromMinutes(10),
        };
        if (Environment.GetEnvironmentVariable("WEIGHVANE_KEY") is { Length: > 0 } key)
        {
            client.DefaultRequestHeaders.Authorization = new("Bearer", key);
        }
        foreach (var method in MethodCatalog.All.OrderBy(method => (uint)Array.IndexOf(Order, method.Name)))
        {
            if (!await new DemoRun(client).ShowAsync(method))
            {
                return false;
            }
        }
        return true;
    }

    private async Task<bool> ShowAsync(Method method)
    {
        var example = method.Example;
        Console.WriteLine($"== {method.Name}: {example.Title}");
        foreach (var sample in example.Datasets)
        {
            using var file = new MemoryStream();
            SampleEndpoints.WriteAsNetCdf(sample, file);
            var answer = await ReadAsync(
                client.PostAsync(
                    $"v1/datasets/{sample.Name}/revisions?kind={RequestJson.Name(sample.Kind)}&overwrite=true",
                    new ByteArrayContent(file.GetBuffer(), 0, (int)file.Length)
                )
            );
            Console.WriteLine(
                $"   posted {sample.Name}: {string.Join(" × ", answer.GetProperty("dimensions").EnumerateArray().Select(dimension => $"{dimension.GetProperty("size")} {dimension.GetProperty("name")}"))}"
            );
        }
        JsonElement job = default;
        foreach (var request in example.Requests)
        {
            string json = JobSubmission
                .Json(request)
                .Replace(
                    Example.PreviousJob,
                    job.ValueKind == JsonValueKind.Object ? $"job:{job.GetProperty("id")}" : "",
                    StringComparison.Ordinal
                );
            job = await FollowAsync(
                await ReadAsync(client.PostAsync("v1/jobs", new StringContent(json, Encoding.UTF8, "application/json")))
            );
            if (!job.GetProperty("status").ValueEquals("succeeded"))
            {
                Console.Error.WriteLine($"The job did not succeed: {job.GetProperty("error")}");
                return false;
            }
        }
        Print(job.GetProperty("summary").Deserialize<Summary>(RequestJson.Options)!);
        Console.WriteLine(
            $"   report: {new Uri(client.BaseAddress!, job.GetProperty("report").GetString())}{Environment.NewLine}"
        );
        return true;
    }

    private async Task<JsonElement> FollowAsync(JsonElement job)
    {
        const int Width = 30;
        for (
            var began = DateTime.UtcNow;
            ;
            job = await ReadAsync(client.GetAsync($"v1/jobs/{job.GetProperty("id")}?wait=0.2"))
        )
        {
            double progress = job.GetProperty("progress").GetDouble();
            bool ended = job.GetProperty("finishedAt").ValueKind != JsonValueKind.Null;
            if (ended || !Console.IsOutputRedirected)
            {
                Console.Write(
                    $"{(Console.IsOutputRedirected ? "" : "\r")}   {job.GetProperty("method"), -13} [{new string('#', (int)(progress * Width)), -Width}] {progress * 100, 3:F0}%  {(DateTime.UtcNow - began).TotalSeconds:F1} s"
                );
            }
            if (ended)
            {
                Console.WriteLine();
                return job;
            }
        }
    }

    private static void Print(Summary summary)
    {
        var rows = summary.Scores.Where(row => row.Lead == summary.Scores[0].Lead).Take(MostRows).ToList();
        var scores = rows.SelectMany(row => row.Values.Keys).Distinct().Take(4).ToList();
        int width = rows.Select(row => row.Name.Length).Append(10).Max() + 2;
        string Line(string head, IEnumerable<string> cells) =>
            $"   {head.PadRight(width)}{string.Concat(cells.Zip(scores, (cell, score) => cell.PadLeft(Math.Max(score.Length, 9) + 2)))}";
        Console.WriteLine(Line(rows.FirstOrDefault()?.Lead is { } lead ? $"lead {lead}" : "", scores));
        rows.ForEach(row =>
            Console.WriteLine(
                Line(
                    row.Name,
                    scores.Select(score => row.Values.GetValueOrDefault(score) is { } value ? $"{value:F3}" : "-")
                ) + (row.Optimistic ? "  (optimistic)" : "")
            )
        );
        Console.WriteLine($"   {summary.Verdict}");
    }

    private static async Task<JsonElement> ReadAsync(Task<HttpResponseMessage> sending)
    {
        using var response = await sending;
        var body = await response.Content.ReadFromJsonAsync<JsonElement>();
        return response.IsSuccessStatusCode
            ? body
            : throw new HttpRequestException(
                $"The demo was refused: {body.GetProperty("detail")}{((int)response.StatusCode is 401 or 403 ? " Give it a key with the role write in WEIGHVANE_KEY." : "")}"
            );
    }
}

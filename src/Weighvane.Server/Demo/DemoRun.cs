using System.Text;
using System.Text.Json;
using Weighvane.Methods;
using Weighvane.Server.Jobs;
using Weighvane.Server.Pictures;

namespace Weighvane.Server.Demo;

/// <summary>Posts each method's sample data and runs its example, over HTTP as any client would.</summary>
internal sealed class DemoRun(HttpClient client)
{
    private const int MaxRows = 12;
    private const int MaxColumns = 4;
    private const int BarWidth = 30;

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

    private static void ShowProgress(JsonElement job, TimeSpan elapsed)
    {
        double progress = job.GetProperty("progress").GetDouble();
        string bar = new string('#', (int)(progress * BarWidth)).PadRight(BarWidth);
        string overwrite = Console.IsOutputRedirected ? "" : "\r";
        Console.Write(
            $"{overwrite}   {job.GetProperty("method"), -13} [{bar}] {progress * 100, 3:F0}%  {elapsed.TotalSeconds:F1} s"
        );
    }

    private static void ShowScores(ScoreTable table)
    {
        var rows = table.Rows.Where(row => row.Lead == table.Rows[0].Lead).Take(MaxRows).ToList();
        var columns = table.Columns.Take(MaxColumns).ToList();
        int width = rows.Select(row => row.Name.Length).Append(10).Max() + 2;

        void Line(string head, Func<ScoreColumn, string> cell, string tail)
        {
            var cells = columns.Select(column => cell(column).PadLeft(Math.Max(column.Name.Length, 9) + 2));
            Console.WriteLine($"   {head.PadRight(width)}{string.Concat(cells)}{tail}");
        }

        Line(rows.FirstOrDefault()?.Lead is { } lead ? $"lead {lead}" : "", column => column.Name, "");
        foreach (var row in rows)
        {
            Line(row.Name, column => Number(column.Of(row)), row.Optimistic ? "  (optimistic)" : "");
        }
    }

    private static string Number(double value) => double.IsNaN(value) ? "-" : $"{value:F3}";

    private static async Task<JsonElement> ReadAsync(Task<HttpResponseMessage> sending)
    {
        using var response = await sending;
        var body = await response.Content.ReadFromJsonAsync<JsonElement>();
        if (response.IsSuccessStatusCode)
        {
            return body;
        }

        string cure = (int)response.StatusCode is 401 or 403
            ? " Give it a key with the role write in WEIGHVANE_KEY."
            : "";
        throw new HttpRequestException($"The demo was refused: {body.GetProperty("detail")}{cure}");
    }

    private async Task<bool> ShowAsync(Method method)
    {
        var example = method.Example;
        Console.WriteLine($"== {method.Name}: {example.Title}");
        foreach (var sample in example.Datasets)
        {
            await PostAsync(sample);
        }

        JsonElement job = default;
        string previous = "";
        foreach (var request in example.Requests)
        {
            string json = JobSubmission.Json(request).Replace(Example.PreviousJob, previous, StringComparison.Ordinal);
            var accepted = await ReadAsync(
                client.PostAsync("v1/jobs", new StringContent(json, Encoding.UTF8, "application/json"))
            );
            job = await FollowAsync(accepted);
            if (!job.GetProperty("status").ValueEquals("succeeded"))
            {
                Console.Error.WriteLine($"The job did not succeed: {job.GetProperty("error")}");
                return false;
            }

            previous = $"job:{job.GetProperty("id")}";
        }

        var summary = job.GetProperty("summary").Deserialize<Summary>(RequestJson.Options)!;
        ShowScores(new ScoreTable(summary, method.Results));
        Console.WriteLine($"   {summary.Verdict}");
        Console.WriteLine($"   report: {new Uri(client.BaseAddress!, job.GetProperty("report").GetString())}");
        Console.WriteLine();
        return true;
    }

    private async Task PostAsync(SampleDataset sample)
    {
        using var file = new MemoryStream();
        SampleEndpoints.WriteAsNetCdf(sample, file);
        string route = $"v1/datasets/{sample.Name}/revisions?kind={RequestJson.Name(sample.Kind)}&overwrite=true";
        var answer = await ReadAsync(
            client.PostAsync(route, new ByteArrayContent(file.GetBuffer(), 0, (int)file.Length))
        );

        var dimensions = answer.GetProperty("dimensions").EnumerateArray();
        var sizes = dimensions.Select(dimension => $"{dimension.GetProperty("size")} {dimension.GetProperty("name")}");
        Console.WriteLine($"   posted {sample.Name}: {string.Join(" × ", sizes)}");
    }

    private async Task<JsonElement> FollowAsync(JsonElement job)
    {
        var clock = System.Diagnostics.Stopwatch.StartNew();
        while (job.GetProperty("finishedAt").ValueKind == JsonValueKind.Null)
        {
            if (!Console.IsOutputRedirected)
            {
                ShowProgress(job, clock.Elapsed);
            }

            job = await ReadAsync(client.GetAsync($"v1/jobs/{job.GetProperty("id")}?wait=0.2"));
        }

        ShowProgress(job, clock.Elapsed);
        Console.WriteLine();
        return job;
    }
}

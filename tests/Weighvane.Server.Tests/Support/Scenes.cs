using Weighvane.Algorithms.Kernels;
using Weighvane.Data.Arrays;
using Weighvane.Data.Space;
using Weighvane.Data.Time;

namespace Weighvane.Server.Tests.Support;

/// <summary>Data and requests that many tests share. Each scene has the datasets <c>f</c> and <c>o</c>.</summary>
internal static class Scenes
{
    public const string Combine = """{ "method": "sequential", "forecasts": ["f"], "observations": "o" }""";

    /// <summary>On <see cref="HindcastsAsync"/>, it takes some seconds of tiles.</summary>
    public const string Bootstrap =
        """{ "method": "verification", "forecasts": ["f"], "observations": "o", "options": { "resamples": 10000 } }""";

    public static string Weeks(string header, int first, int count, Func<int, string> cells) =>
        header
        + "\n"
        + string.Concat(
            Enumerable
                .Range(first, count)
                .Select(week => $"{new Stamp(2024).Plus(week, TimeUnit.Weeks)},{cells(week)}\n")
        );

    public static string Forecasts(int first, int count) =>
        Weeks("time,good,poor", first, count, week => $"{week % 7 + 0.1 * (week % 3)},{week % 7 + 2 + week % 2}");

    public static string Observations(int first, int count) => Weeks("time,value", first, count, week => $"{week % 7}");

    /// <summary>Thirty weeks of two models, one of them good.</summary>
    public static async Task<Client> SeriesAsync(this Client client)
    {
        Assert.Equal(HttpStatusCode.Created, (await client.UploadAsync("f", "forecast", Forecasts(0, 30))).Status);
        Assert.Equal(
            HttpStatusCode.Created,
            (await client.UploadAsync("o", "observation", Observations(0, 30))).Status
        );
        return client;
    }

    /// <summary>Forty years of an ensemble with some skill.</summary>
    public static async Task<Client> HindcastsAsync(this Client client, int rows = 40, int columns = 50, int leads = 2)
    {
        var frame = new Layout
        {
            Time = TimeAxis.Regular(new Stamp(1960), 40 + leads, new Duration(1, TimeUnit.Years)),
            Places = new Grid(
                [.. Enumerable.Range(0, rows).Select(row => 30.0 + row)],
                [.. Enumerable.Range(0, columns).Select(column => column - 10.0)]
            ),
            Units = "K",
        };
        var draws = new Draws(1);
        var observed = MemoryDataset.Make("o", frame, (_, _) => (float)draws.Normal());
        var layout = frame with
        {
            Time = new TimeAxis([.. frame.Time.Stamps.Take(40)]),
            Leads = LeadAxis.Regular(1, leads, TimeUnit.Years),
            Samples = Samples.Members(8),
        };
        await client.UploadAsync(
            MemoryDataset.Make("f", layout, (field, cell) =>
                (float)(0.3 * observed.Values[(field.Time + field.Lead + 1) * rows * columns + cell] + draws.Normal())
            ),
            DatasetKind.Forecast
        );
        await client.UploadAsync(observed, DatasetKind.Observation);
        return client;
    }

    /// <summary>Asserts an RFC 9457 problem of this status, whose detail holds all these words.</summary>
    public static async Task IsProblem(this Task<Answer> sending, int status, params string[] words)
    {
        var answer = await sending;
        Assert.True(
            (int)answer.Status == status,
            $"HTTP {(int)answer.Status}, not {status}: {answer.Text[..Math.Min(500, answer.Text.Length)]}"
        );
        Assert.Equal("application/problem+json", answer.ContentHeaders.ContentType?.MediaType);
        Assert.All(words, word => Assert.Contains(word, (string)JsonNode.Parse(answer.Bytes)!["detail"]!));
    }

    public static async Task HasValues(this Task<Answer> sending, params double[] expected)
    {
        var answer = await sending;
        Assert.Equal(expected, answer.Values);
    }

    /// <summary>The codes of a job's or an upload's notices.</summary>
    public static string[] Codes(this Answer answer) => answer.Json["notices"].Texts("code");

    /// <summary>Runs a configuration, and throws unless that succeeds.</summary>
    public static async Task<Answer> RunConfigurationAsync(this Client client, string name)
    {
        var accepted = await client.PostAsync($"v1/configurations/{name}/jobs");
        return await client.GetAsync(await client.SuccessOfAsync($"v1/jobs/{accepted["id"]}"));
    }

    public static string[] Texts(this JsonNode? list, string? member = null) =>
        [.. list!.AsArray().Select(item => (member is null ? item : item![member])!.ToString())];
}

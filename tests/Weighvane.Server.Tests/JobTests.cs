namespace Weighvane.Server.Tests;

public class JobTests(Postgres postgres)
{
    [Fact]
    public async Task A_job_pins_its_revisions_fills_in_its_defaults_and_can_be_repeated()
    {
        var api = await (await postgres.NewWorkspaceAsync()).SeriesAsync();

        var accepted = await api.PostAsync("v1/jobs", Scenes.Combine);
        await api.UploadAsync("f", "forecast", Scenes.Forecasts(30, 5));
        string job = await api.SuccessOfAsync(accepted.Headers.Location!.ToString());
        var view = await api.GetAsync(job);

        Assert.Equal((HttpStatusCode.Accepted, "1"), (accepted.Status, view["progress"]));
        Assert.InRange((double)accepted.Json["secondsLeft"]!, 0, 5);
        Assert.Equal(0, (double)view.Json["secondsLeft"]!);
        Assert.Equal(
            ("f@1", "online"),
            (view.Json["request"]!["forecasts"].Texts().Single(), (string)view.Json["request"]!["options"]!["mode"]!)
        );
        Assert.Contains("weights", view.Json["results"].Texts("name"));
        Assert.True(
            (await api.GetAsync($"{job}/results/weights?select=algorithm:boa&select=expert:good")).Values.Single() > 0.9
        );
        Assert.Equal(
            (await api.GetAsync($"{job}/results/forecast")).Text,
            (await api.GetAsync($"{await api.RunAsync(view["request"])}/results/forecast")).Text
        );
    }

    [Fact]
    public async Task A_combination_can_be_verified()
    {
        var api = await (await postgres.NewWorkspaceAsync()).SeriesAsync();
        string combined = await api.RunAsync(Scenes.Combine);

        string verified = await api.RunAsync(
            $$"""{ "method": "verification", "forecasts": ["job:{{Path.GetFileName(combined)}}"], "observations": "o", "options": { "resamples": 0 } }"""
        );

        double[] equal = (await api.GetAsync($"{combined}/results/forecast?select=algorithm:equal")).Values;
        Assert.Equal(
            equal.Select((value, week) => value - week % 7).Average(),
            (await api.GetAsync($"{verified}/results/bias?select=model:equal")).Values.Single(),
            1e-12
        );
        Assert.Contains("up to 2024-03-04", (await api.GetAsync(verified))["warnings"]);
        await api.PostAsync("v1/jobs", Scenes.Combine.Replace("\"f\"", $"\"job:{Path.GetFileName(verified)}\""))
            .IsProblem(422, "no forecasts");
    }

    [Fact]
    public async Task A_reference_is_pinned_like_any_other_dataset()
    {
        var api = await (await postgres.NewWorkspaceAsync()).SeriesAsync();
        await api.UploadAsync("p", "forecast&variable=poor", Scenes.Forecasts(0, 30));

        string job = await api.RunAsync(
            """{ "method": "verification", "forecasts": ["f"], "observations": "o", "options": { "reference": "p" } }"""
        );

        Assert.Equal("p@1", (string)(await api.GetAsync(job)).Json["request"]!["options"]!["reference"]!);
        Assert.Equal(
            0,
            (await api.GetAsync($"{job}/results/correlation_gain?select=model:poor")).Values.Single(),
            1e-12
        );
    }

    [Fact]
    public async Task A_repeated_idempotency_key_gives_the_first_job()
    {
        var api = await (await postgres.NewWorkspaceAsync()).SeriesAsync();

        var answers = await Task.WhenAll(
            Enumerable.Range(0, 6).Select(_ => api.PostAsync("v1/jobs", Scenes.Combine, ("Idempotency-Key", "week 1")))
        );

        Assert.Single(answers.Select(answer => answer["id"]).Distinct());
        Assert.Single((await api.GetAsync("v1/jobs?method=sequential")).Json["items"]!.AsArray());
        await api.PostAsync("v1/jobs", Scenes.Combine.Replace("\"f\"", "\"f@1\""), ("Idempotency-Key", "week 1"))
            .IsProblem(409, "new key");
    }

    [Theory]
    [InlineData(
        """{ "method": "sequential", "forecasts": ["f"], "observations": "o", "options": { "etaa": 1 } }""",
        400,
        "'options.etaa'"
    )]
    [InlineData(
        """{ "method": "sequential", "forecasts": ["f"], "observations": "o", "options": { "algorithms": ["ewa, boa"] } }""",
        400,
        "options.algorithms[0] must be one of"
    )]
    [InlineData(
        """{ "method": "sequential", "forecasts": ["f"], "observations": "o", "options": { "algorithms": null } }""",
        400,
        "cannot be null"
    )]
    [InlineData(
        """{ "method": "sequential", "forecasts": ["f"], "observations": "o", "prepare": { "from": "May" } }""",
        400,
        "prepare.from must be a date"
    )]
    [InlineData(
        """{ "method": "sequential", "forecasts": ["f"], "observations": "o", "prepare": { "models": ["best"] } }""",
        422,
        "good, poor"
    )]
    [InlineData(
        """{ "method": "sequential", "forecasts": ["f"], "observations": "o", "prepare": { "from": "2030-01-01" } }""",
        422,
        "2024-01-01"
    )]
    [InlineData("""{ "method": "sequential", "forecasts": ["o"], "observations": "f" }""", 422, "Swap")]
    [InlineData(
        """{ "method": "sequential", "forecasts": ["f@2"], "observations": "o" }""",
        404,
        "revisions are 1 to 1"
    )]
    [InlineData("""{ "method": "sequential", "forecasts": [null], "observations": "o" }""", 400, "forecasts[0]")]
    [InlineData("""{ "method": "sequential", "forecasts": ["f"] }""", 400, "observations is missing")]
    [InlineData("""{ "method": "sequential", "method": "terciles", "forecasts": ["f"] }""", 400, "twice")]
    [InlineData("""{ "method": "magic", "forecasts": ["f"] }""", 400, "sequential")]
    [InlineData("""{ "method": "\ud800", "forecasts": ["f"] }""", 400, "JSON")]
    [InlineData("""{ "method": """, 400, "JSON")]
    [InlineData("[]", 400, "an object")]
    public async Task Bad_requests_are_refused_at_once(string request, int status, string words)
    {
        var api = await (await postgres.NewWorkspaceAsync()).SeriesAsync();

        await api.PostAsync("v1/jobs", request).IsProblem(status, words);

        Assert.Empty((await api.GetAsync("v1/jobs")).Json["items"]!.AsArray());
    }

    [Theory]
    [InlineData("UPDATE chunks SET data = set_byte(data, 9, get_byte(data, 9) # 1)", "checksum")]
    [InlineData("DELETE FROM chunks", "gone")]
    public async Task A_damaged_chunk_is_a_clear_error_and_is_not_retried(string damage, string words)
    {
        var server = await postgres.SharedAsync();
        string workspace = $"{Guid.NewGuid():N}";
        var api = await server.NewClient(workspace).SeriesAsync();
        await server.Database.ExecuteAsync(
            $"{damage} WHERE matrix_id IN (SELECT m.id FROM matrices m JOIN datasets d ON d.id = m.dataset_id WHERE d.workspace = '{workspace}' AND d.name = 'o')"
        );

        var job = await api.EndOfAsync(await api.SubmitAsync(Scenes.Combine));

        Assert.Equal("failed", job["status"]);
        Assert.Contains("dataset 'o' are damaged", job["error"]);
        Assert.Equal(1, await server.Database.ExecuteAsync($"SELECT attempts FROM steps WHERE job_id = '{job["id"]}'"));
        await api.GetAsync("v1/datasets/o/data").IsProblem(500, words);
        await api.GetAsync($"v1/jobs/{job["id"]}/results/rmse").IsProblem(409, "failed");
        Assert.Contains("The job failed.", (await api.GetAsync($"v1/jobs/{job["id"]}/report")).Text);
    }
}

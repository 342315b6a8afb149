using System.Text;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Tests;

public class AccessTests(Postgres postgres)
{
    [Fact]
    public async Task Every_route_is_closed_to_no_key_to_a_readers_writes_and_to_another_workspace()
    {
        var server = await postgres.SharedAsync();
        string workspace = $"{Guid.NewGuid():N}";
        var owner = await server.NewClient(workspace).SeriesAsync();
        await owner.PutAsync("v1/configurations/f", Scenes.Combine);
        await owner.PutAsync("v1/configurations/f/schedule", """{ "onNewData": true }""");
        string id = (await owner.PostAsync("v1/configurations/f/jobs"))["id"];
        await owner.SuccessOfAsync($"v1/jobs/{id}");
        await using var receiver = await Receiver.StartAsync();
        await owner.PutAsync("v1/webhooks/f", $$"""{ "url": "{{receiver.Url}}", "events": ["job.failed"] }""");
        var (nobody, reader, stranger) = (
            new Client(server.Address),
            server.NewClient(workspace, KeyRole.Read),
            server.NewClient(role: KeyRole.Admin)
        );
        var routes = (
            from path in (await nobody.GetAsync("swagger/v1/swagger.json")).Json["paths"]!.AsObject()
            from operation in path.Value!.AsObject()
            where !path.Key.StartsWith("/health", StringComparison.Ordinal)
            select (Template: path.Key, Method: HttpMethod.Parse(operation.Key))
        ).ToList();

        Assert.InRange(routes.Count, 26, 1000);
        foreach (var (template, method) in routes)
        {
            string path = template
                .Replace("results/{name}", "results/rmse")
                .Replace("{result}", "rmse")
                .Replace("{name}", "f")
                .Replace("{id}", id);
            Task<Answer> Send(Client client) =>
                client.SendAsync(method, path, method == HttpMethod.Get ? null : new StringContent(Scenes.Combine));
            await Send(nobody).IsProblem(401);
            await Send(new Client(server.Address, "wv_guess")).IsProblem(401);
            Assert.Equal(
                method == HttpMethod.Get ? HttpStatusCode.OK : HttpStatusCode.Forbidden,
                (await Send(reader)).Status
            );
            if (template != "/v1/samples" && await Send(stranger) is var seen)
            {
                Assert.DoesNotContain("good", seen.Text);
                Assert.True(
                    seen.Status is HttpStatusCode.NotFound or HttpStatusCode.BadRequest
                        || template == "/v1/methods"
                        || seen["items"] == "[]",
                    $"{method} {path}: {seen.Text}"
                );
            }
        }
        await stranger.SeriesAsync();
        await stranger.PostAsync("v1/jobs", Scenes.Combine.Replace("\"f\"", $"\"job:{id}\"")).IsProblem(404);
        await stranger.PostAsync("v1/jobs", Scenes.Combine.Replace("\"f\"", "\"configuration:f\"")).IsProblem(404);
        await stranger
            .PostAsync("v1/jobs", Scenes.Combine.Replace("\"f\"", $"\"configuration:f@{id}\""))
            .IsProblem(404);
        await stranger.PutAsync("v1/configurations/f", Scenes.Combine.Replace("\"f\"", $"\"job:{id}\"")).IsProblem(404);
        await stranger
            .PostAsync(
                "v1/jobs",
                $$"""{ "method": "verification", "forecasts": ["f"], "observations": "o", "options": { "reference": "job:{{id}}" } }"""
            )
            .IsProblem(404);
        Assert.Equal(
            ("succeeded", "ok"),
            ((await owner.GetAsync($"v1/jobs/{id}"))["status"], (await nobody.GetAsync("health/ready"))["status"])
        );
    }

    [Fact]
    public async Task The_dashboard_is_for_admins_only_though_every_request_is_local()
    {
        var server = await postgres.SharedAsync();
        var browser = new Client(server.Address);
        string basic =
            "Basic "
            + Convert.ToBase64String(Encoding.UTF8.GetBytes($"anyone:{server.NewClient(role: KeyRole.Admin).Key}"));

        await browser.GetAsync("hangfire").IsProblem(401);
        await server.NewClient().GetAsync("HANGFIRE/jobs/enqueued").IsProblem(403, "admin");

        Assert.Equal(
            "Basic",
            (await browser.GetAsync("hangfire", ("Accept", "text/html"))).Headers.WwwAuthenticate.Single().Scheme
        );
        Assert.Equal(
            HttpStatusCode.OK,
            (await browser.GetAsync("hangfire", ("Authorization", basic), ("X-Forwarded-For", "203.0.113.9"))).Status
        );
        await browser
            .PostAsync("v1/samples", null, ("Authorization", basic), ("Origin", "https://elsewhere.example"))
            .IsProblem(403, "CorsOrigins");
    }

    [Fact]
    public async Task Cors_admits_only_the_origins_in_the_setting()
    {
        var browser = new Client((await postgres.SharedAsync()).Address);
        async Task<bool> Admits(string origin) =>
            (
                await browser.SendAsync(
                    HttpMethod.Options,
                    "v1/jobs",
                    null,
                    ("Origin", origin),
                    ("Access-Control-Request-Method", "POST")
                )
            ).Headers.Contains("Access-Control-Allow-Origin");

        Assert.Equal(
            (true, false),
            (await Admits(SharedServer.PortalOrigin), await Admits("https://elsewhere.example"))
        );
    }

    [Fact]
    public async Task Without_keys_only_this_machine_is_served_and_revoking_the_last_key_does_not_reopen_it()
    {
        var database = await postgres.NewDatabaseAsync();
        async Task<string> Command(int exitCode, params string[] arguments)
        {
            using var command = new RunningProgram(arguments, [database.Setting]);
            Assert.True(exitCode == await command.ExitCodeAsync(), command.Output);
            return command.Output;
        }
        using var server = await RunningProgram.ServeAsync(database.Setting);
        var api = new Client(server.Address);

        Assert.Equal(HttpStatusCode.OK, (await api.GetAsync("v1/jobs")).Status);
        await api.GetAsync("v1/jobs", ("Host", "rebound.example")).IsProblem(403, "keys create");
        await api.GetAsync("v1/jobs", ("X-Forwarded-For", "203.0.113.9")).IsProblem(403, "proxy");
        await api.PostAsync("v1/jobs", "{}", ("Origin", "https://elsewhere.example")).IsProblem(403, "may not write");
        Assert.Contains("will not listen", await Command(1, "--urls", "http://0.0.0.0:0"));
        Assert.Contains("--colour", await Command(2, "keys", "list", "--colour", "red"));

        string key = (await Command(0, "keys", "create", "--role", "read", "--name", "portal"))
            .Split('\n')
            .Single(line => line.StartsWith("wv_", StringComparison.Ordinal));
        Assert.Equal(HttpStatusCode.OK, (await new Client(server.Address, key).GetAsync("v1/jobs")).Status);
        Assert.Equal(0, await database.CountAsync($"keys k WHERE k::text LIKE '%{key[3..]}%'"));
        await Command(0, "keys", "revoke", "1");

        Assert.Matches("1 +default +read .* revoked +portal", await Command(0, "keys", "list"));
        await new Client(server.Address, key).GetAsync("v1/jobs").IsProblem(401);
        await api.GetAsync("v1/jobs").IsProblem(401);
    }

    [Fact]
    public async Task Limits_on_size_queue_and_rate_say_what_they_are()
    {
        using var server = await RunningProgram.ServeAsync(
            (await postgres.NewDatabaseAsync()).Setting,
            ("Weighvane__Workers", "0"),
            ("Weighvane__MaxUploadBytes", "2000"),
            ("Weighvane__MaxUnfinishedJobs", "1"),
            ("Weighvane__RequestsPerSecond", "2")
        );
        var api = await new Client(server.Address).SeriesAsync();
        string waiting = await api.SubmitAsync(Scenes.Combine);

        await api.UploadAsync("big", "observation", Scenes.Observations(0, 200)).IsProblem(413, "2,000 bytes");
        await api.PostAsync("v1/jobs", Scenes.Combine).IsProblem(429, "1 unfinished");
        await api.DeleteAsync("v1/datasets/f").IsProblem(409, Path.GetFileName(waiting));
        Assert.Contains("http-equiv=\"refresh\"", (await api.GetAsync($"{waiting}/report")).Text);
        Assert.Matches(
            "(?s)<progress.*Cancel the job.*<pre>curl ",
            (await api.GetAsync(waiting.Replace("v1/", "app/"))).Text
        );
        var burst = await Task.WhenAll(Enumerable.Range(0, 100).Select(_ => api.GetAsync("v1/jobs")));

        Assert.Contains(burst, answer =>
            answer.Status == HttpStatusCode.TooManyRequests && answer.Headers.RetryAfter is not null
        );
    }
}

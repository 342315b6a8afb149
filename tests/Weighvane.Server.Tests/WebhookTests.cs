using System.Security.Cryptography;
using System.Text;
using Weighvane.Server.Webhooks;
using static Weighvane.Server.Tests.Support.Feeds;

namespace Weighvane.Server.Tests;

public class WebhookTests(Postgres postgres)
{
    private const string Hook = "v1/webhooks/portal";

    [Fact]
    public async Task A_message_is_signed_and_tried_again_and_follows_no_redirect()
    {
        await using var receiver = await Receiver.StartAsync(307);
        var api = await (await postgres.NewWorkspaceAsync()).SeriesAsync();
        string secret = (await api.PutAsync(Hook, Body(receiver.Url, "job.succeeded")))["secret"];

        string job = await api.RunAsync(Scenes.Combine);
        var first = await receiver.NextAsync();
        var second = await receiver.NextAsync();

        byte[] key = Convert.FromBase64String(secret["whsec_".Length..]);
        byte[] signed = Encoding.UTF8.GetBytes($"{second.Id}.{second.Timestamp}.{second.Body}");
        Assert.Equal($"v1,{Convert.ToBase64String(HMACSHA256.HashData(key, signed))}", second.Signature);
        Assert.Equal((first.Id, first.Body, "/hook"), (second.Id, second.Body, second.Path));
        Assert.NotEqual(first.Timestamp, second.Timestamp);
        Assert.Equal(Path.GetFileName(job), (string?)JsonNode.Parse(second.Body)!["data"]!["id"]);

        var delivery = await EndedAsync(api);
        Assert.Equal(
            [second.Id, "delivered", "2", "204"],
            Members(delivery, "id", "status", "attempts", "responseStatus")
        );
        Assert.DoesNotContain("whsec_", (await api.GetAsync(Hook)).Text + (await api.GetAsync("v1/webhooks")).Text);
        Assert.Equal(secret, (await api.PutAsync(Hook, Body(receiver.Url, "job.failed")))["secret"]);
    }

    [Fact]
    public async Task A_webhook_of_a_configuration_hears_of_its_own_alone_and_only_of_what_was_stored()
    {
        await using var receiver = await Receiver.StartAsync();
        var api = await (await postgres.NewWorkspaceAsync()).FeedsAsync();
        await api.ConfigureAsync("w", Request(""", "publish": "issued" """));
        string body = Body(receiver.Url, "job.succeeded", "job.failed", "dataset.revised");
        await api.PutAsync(Hook, body.Replace("}", """, "configuration": "w" }"""));

        await api.RunAsync(Request());
        await api.UploadAsync("unread", "observation", Scenes.Observations(0, 3));
        await (await postgres.NewWorkspaceAsync()).FeedsAsync();
        await api.UploadAsync("o", "observation&dryRun=true", $"time,value\n{Day(Now)},9\n");
        await api.RunConfigurationAsync("w");
        await api.UploadAsync("o", "observation&units=K", $"time,value\n{Day(Now)},9\n");
        await api.UploadAsync("a", "forecast&units=mm", $"init,lead_weeks,member,value\n{Day(Now + 1)},0,0,9\n");
        await api.PostAsync("v1/configurations/w/jobs").IsProblem(422);
        await api.PostAsync("v1/datasets/a/revert?to=1");

        string[] expected =
        [
            "dataset.revised issued",
            "job.succeeded w",
            "dataset.revised o",
            "dataset.revised a",
            "job.failed w",
            "dataset.revised a",
        ];
        foreach (string told in expected)
        {
            var message = JsonNode.Parse((await receiver.NextAsync()).Body)!;
            Assert.Equal(told, $"{message["type"]} {message["data"]!["name"] ?? message["data"]!["configuration"]}");
        }
    }

    [Fact]
    public async Task A_receiver_that_is_gone_gets_no_more_until_it_is_put_again()
    {
        await using var receiver = await Receiver.StartAsync(410);
        var api = await postgres.NewWorkspaceAsync();
        await api.PutAsync(Hook, Body(receiver.Url, "dataset.revised"));

        await api.UploadAsync("o", "observation", Scenes.Observations(0, 3));
        await Wait.UntilAsync(async () => (await api.GetAsync(Hook))["disabled"] == "true", "the answer");
        await api.UploadAsync("o", "observation", Scenes.Observations(3, 1));

        Assert.Equal(["failed", "410"], Members(await EndedAsync(api), "status", "responseStatus"));
        Assert.Equal("false", (await api.PutAsync(Hook, Body(receiver.Url, "dataset.revised")))["disabled"]);
        Assert.Equal(HttpStatusCode.NoContent, (await api.DeleteAsync(Hook)).Status);
        await api.GetAsync(Hook).IsProblem(404, "'portal'");
    }

    [Fact]
    public async Task A_message_is_given_up_after_a_day()
    {
        await using var receiver = await Receiver.StartAsync([.. Enumerable.Repeat(500, 20)]);
        var api = await postgres.NewWorkspaceAsync();
        await api.PutAsync(Hook, Body(receiver.Url, "dataset.revised"));
        await api.UploadAsync("o", "observation", Scenes.Observations(0, 3));

        string id = (await receiver.NextAsync()).Id["msg_".Length..];
        await (await postgres.SharedAsync()).Database.ExecuteAsync(
            $"UPDATE deliveries SET created_at = created_at - interval '1 day' WHERE id = '{id}'"
        );

        Assert.Equal(["failed", "500"], Members(await EndedAsync(api), "status", "responseStatus"));
    }

    [Fact]
    public void Waits_begin_within_ten_seconds_and_grow_to_hours()
    {
        double[] seconds =
        [
            .. Enumerable.Range(1, 9).Select(attempts => Courier.WaitAfter(attempts, null).TotalSeconds),
        ];

        Assert.InRange(seconds[0], 1, 9);
        Assert.Equal(seconds.Order(), seconds);
        Assert.InRange(Courier.WaitAfter(1000, null).TotalHours, 3, 4);
        Assert.InRange(Courier.WaitAfter(1, TimeSpan.FromMinutes(5)).TotalMinutes, 5, 6);
    }

    [Theory]
    [InlineData("http://localhost:{0}/", "job.failed", 422, "Weighvane__WebhookHosts")]
    [InlineData("http://user:secret@127.0.0.1:{0}/", "job.failed", 400, "no user or password")]
    [InlineData("ftp://127.0.0.1:{0}/", "job.failed", 400, "http or https")]
    [InlineData("/hook", "job.failed", 400, "http or https")]
    [InlineData("http://127.0.0.1:{0}/", "job.started", 400, "dataset.revised")]
    public async Task A_bad_webhook_is_refused(string url, string type, int status, string words)
    {
        await using var receiver = await Receiver.StartAsync();
        var api = await postgres.NewWorkspaceAsync();

        await api.PutAsync(Hook, Body(url.Replace("{0}", $"{new Uri(receiver.Url).Port}"), type))
            .IsProblem(status, words);
    }

    [Theory]
    [InlineData("", "https://portal.example/", false)]
    [InlineData("Portal.Example", "https://portal.example:8443/", true)]
    [InlineData("portal.example", "https://portal.example.other.example/", false)]
    [InlineData("other.example, portal.example:443", "https://portal.example/", true)]
    [InlineData("portal.example:443", "http://portal.example/", false)]
    [InlineData("[::1]", "http://[::1]:9000/", true)]
    public void Only_listed_hosts_are_allowed(string setting, string url, bool isAllowed) =>
        Assert.Equal(isAllowed, new AllowedHosts(setting).Allow(AllowedHosts.AuthorityOf(new Uri(url))));

    private static string Body(string url, params string[] events) =>
        $$"""{ "url": "{{url}}", "events": ["{{string.Join("\", \"", events)}}"] }""";

    private static string[] Members(JsonNode json, params string[] names) => [.. names.Select(name => $"{json[name]}")];

    /// <summary>The webhook's one delivery, once that is no longer pending.</summary>
    private static async Task<JsonNode> EndedAsync(Client api)
    {
        async Task<JsonNode> OnlyAsync() => Assert.Single((await api.GetAsync(Hook)).Json["deliveries"]!.AsArray())!;

        await Wait.UntilAsync(async () => (string?)(await OnlyAsync())["status"] != "pending", "the delivery to end");
        return await OnlyAsync();
    }
}

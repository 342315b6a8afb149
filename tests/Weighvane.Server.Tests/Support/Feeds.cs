using Weighvane.Data.Time;

namespace Weighvane.Server.Tests.Support;

/// <summary>The feeds of a live service: weekly ensembles <c>a</c> and <c>b</c> with the leads 0 and 1, and observations <c>o</c>.</summary>
internal static class Feeds
{
    /// <summary>The weeks before this are observed at first, and this one is the newest start.</summary>
    public const int Now = 40;

    public static string Day(int week) => new Stamp(2024).Plus(week, TimeUnit.Weeks).ToString();

    /// <param name="more">Further members, each after a comma.</param>
    public static string Request(string more = "", string method = "sequential", string forecasts = "\"a\", \"b\"") =>
        $$"""{ "method": "{{method}}", "forecasts": [{{forecasts}}], "observations": "o"{{more}} }""";

    public static async Task<Client> FeedsAsync(this Client client)
    {
        await client.ObserveAsync(0, Now);
        await client.ForecastAsync("a", 0, Now + 1);
        await client.ForecastAsync("b", 0, Now + 1);
        return client;
    }

    /// <summary>Adds the observation of the week before, and both models' forecasts from this one.</summary>
    public static async Task AdvanceAsync(this Client client, int week)
    {
        await client.ObserveAsync(week - 1);
        await client.ForecastAsync("a", week);
        await client.ForecastAsync("b", week);
    }

    public static async Task ObserveAsync(this Client client, int first, int count = 1)
    {
        string text = Scenes.Weeks("time,value", first, count, week => $"{Truth(week)}");
        Assert.Equal(HttpStatusCode.Created, (await client.UploadAsync("o", "observation&period=P7D", text)).Status);
    }

    public static async Task ForecastAsync(this Client client, string model, int first, int count = 1)
    {
        double bias = model == "a" ? 0.2 : -1;
        var rows =
            from week in Enumerable.Range(first, count)
            from lead in Enumerable.Range(0, 2)
            from member in Enumerable.Range(0, 3)
            let error = bias + 0.5 * Math.Sin(7 * week + 3 * lead + 11 * member + model[0])
            select $"{Day(week)},{lead},{member},{Truth(week + lead) + error:F2}\n";
        string text = "init,lead_weeks,member,value\n" + string.Concat(rows);
        Assert.Equal(HttpStatusCode.Created, (await client.UploadAsync(model, "forecast", text)).Status);
    }

    /// <summary>Stores a configuration, and asserts that it was taken.</summary>
    public static async Task<JsonNode> ConfigureAsync(this Client client, string name, string body) =>
        (await client.PutAsync($"v1/configurations/{name}", body)).Json;

    /// <summary>The newest start of a configuration's newest success.</summary>
    public static async Task<string?> NewestOfAsync(this Client client, string name)
    {
        var job = (await client.GetAsync($"v1/configurations/{name}")).Json["lastSucceeded"];
        var view = await client.GetAsync($"v1/jobs/{job?["id"]}");
        return job is null || view.Status != HttpStatusCode.OK
            ? null
            : (string?)view.Json["summary"]!["newest"]!["start"];
    }

    public static Task UntilNewestAsync(this Client client, string name, int week) =>
        Wait.UntilAsync(async () => await client.NewestOfAsync(name) == Day(week), $"{name} to reach week {week}");

    public static double Truth(int week) => Math.Round(10 + 4 * Math.Sin(week / 3.0), 2);
}

using System.Text.Json;
using System.Text.Json.Nodes;
using Weighvane.Data;
using Weighvane.Server.Clients;

namespace Weighvane.Server.Hosting;

/// <summary>The verb <c>combine</c>: from files to a forecast, through the server at <c>--url</c> or through one that runs only meanwhile.</summary>
internal static class CombineCommand
{
    public const string Verb = "combine";

    public static async Task<int> RunAsync(Arguments arguments)
    {
        var order = OrderOf(arguments);
        string? url = arguments.Take("url");
        var configuration = arguments.Configuration();
        if (url is not null)
        {
            await CombineRun.RunAsync(AddressOf(url), order);
            return 0;
        }

        configuration["urls"] = "http://127.0.0.1:0";
        using var installation = Installation.Open(configuration);
        installation.Migrate();
        await using var app = Hosts.Api(installation);
        await app.StartAsync();
        try
        {
            await CombineRun.RunAsync(Hosts.AddressOf(app), order);
        }
        finally
        {
            await app.StopAsync();
        }

        return 0;
    }

    private static CombineOrder OrderOf(Arguments arguments)
    {
        string? observed = arguments.Take("observed");
        string? folder = arguments.Take("out");
        if (arguments.Words.Length < 2 || observed is null || string.IsNullOrEmpty(folder))
        {
            throw Refuse.Malformed("Write it as: weighvane combine FORECAST… --observed FILE --out FOLDER.");
        }

        var request = new JsonObject();
        foreach (string member in (string[])["options", "prepare"])
        {
            if (arguments.Take(member) is { } json)
            {
                request[member] = ObjectOf(json, member);
            }
        }

        return new CombineOrder(
            [.. arguments.Words.Skip(1).Select(InputFile.Parse)],
            InputFile.Parse(observed),
            folder,
            request,
            arguments.TakeSwitch("keep")
        );
    }

    private static JsonNode? ObjectOf(string json, string flag)
    {
        try
        {
            return JsonNode.Parse(json);
        }
        catch (JsonException)
        {
            throw Refuse.Malformed(
                $"--{flag} takes the request's {flag} as JSON, in single quotes: --options '{{\"delay\": 1}}'."
            );
        }
    }

    private static Uri AddressOf(string url)
    {
        if (
            !Uri.TryCreate($"{url.TrimEnd('/')}/", UriKind.Absolute, out var address)
            || address.Scheme is not ("http" or "https")
        )
        {
            throw Refuse.Malformed($"--url cannot be {Words.Quote(url)}. Write it like http://127.0.0.1:5080.");
        }

        return address;
    }
}

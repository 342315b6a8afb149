using System.Threading.Channels;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Weighvane.Server.Tests.Support;

internal sealed record Message(string Path, string Id, string Timestamp, string Signature, string Body);

/// <summary>A receiver of webhooks on loopback. It answers with the statuses that it is given, and then with 204.</summary>
internal sealed class Receiver : IAsyncDisposable
{
    private readonly Channel<Message> messages = Channel.CreateUnbounded<Message>();
    private readonly Queue<int> statuses;
    private readonly WebApplication app;

    private Receiver(int[] statuses)
    {
        this.statuses = new Queue<int>(statuses);
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        app = builder.Build();
        app.Run(ReceiveAsync);
    }

    public string Url => $"{app.Urls.Single()}/hook";

    public static async Task<Receiver> StartAsync(params int[] statuses)
    {
        var receiver = new Receiver(statuses);
        await receiver.app.StartAsync();
        return receiver;
    }

    public Task<Message> NextAsync() => messages.Reader.ReadAsync().AsTask().WaitAsync(Wait.Patience);

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private async Task ReceiveAsync(HttpContext context)
    {
        var headers = context.Request.Headers;
        using var reader = new StreamReader(context.Request.Body);
        string body = await reader.ReadToEndAsync();
        context.Response.StatusCode = statuses.TryDequeue(out int status) ? status : StatusCodes.Status204NoContent;
        context.Response.Headers.Location = "/elsewhere";
        messages.Writer.TryWrite(
            new Message(
                context.Request.Path,
                headers["webhook-id"]!,
                headers["webhook-timestamp"]!,
                headers["webhook-signature"]!,
                body
            )
        );
    }
}

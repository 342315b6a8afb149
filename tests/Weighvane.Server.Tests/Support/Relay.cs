using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Text;
using Npgsql;

namespace Weighvane.Server.Tests.Support;

/// <summary>Carries a program's connections to the test database over loopback, until it goes silent without closing any.</summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentBag<TcpClient> sockets = [];
    private readonly TaskCompletionSource silent = new();
    private readonly NpgsqlConnectionStringBuilder server;
    private readonly byte[] lastWords;
    private int connectionsToCut;

    /// <summary>A connection carries nothing after a statement with these words. Once so many have, none does.</summary>
    public Relay(TestDatabase database, string lastWords, int connections)
    {
        server = new NpgsqlConnectionStringBuilder(database.ConnectionString);
        this.lastWords = Encoding.ASCII.GetBytes(lastWords);
        connectionsToCut = connections;
        listener.Start();
        _ = AcceptAsync();
    }

    public Task Silent => silent.Task;

    public TestDatabase Database =>
        new(
            new NpgsqlConnectionStringBuilder(server.ConnectionString)
            {
                Host = "127.0.0.1",
                Port = ((IPEndPoint)listener.LocalEndpoint).Port,
                SslMode = SslMode.Disable,
            }.ConnectionString
        );

    public void Dispose()
    {
        listener.Dispose();
        foreach (var socket in sockets)
        {
            socket.Dispose();
        }
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            var near = await listener.AcceptTcpClientAsync();
            var far = new TcpClient(server.Host!, server.Port);
            near.NoDelay = true;
            far.NoDelay = true;
            sockets.Add(near);
            sockets.Add(far);
            _ = CarryAsync(near, far);
            _ = CarryAsync(far, near);
        }
    }

    private async Task CarryAsync(TcpClient from, TcpClient to)
    {
        byte[] buffer = new byte[1 << 16];
        while (await from.GetStream().ReadAsync(buffer) is > 0 and int count && !Silent.IsCompleted)
        {
            await to.GetStream().WriteAsync(buffer.AsMemory(0, count));
            if (buffer.AsSpan(0, count).IndexOf(lastWords) >= 0)
            {
                if (Interlocked.Decrement(ref connectionsToCut) == 0)
                {
                    silent.SetResult();
                }

                return;
            }
        }

        if (!Silent.IsCompleted)
        {
            to.Close();
        }
    }
}

using Weighvane.Server.Access;
using Weighvane.Storage;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Tests.Support;

public sealed class SharedServer(RunningProgram program, TestDatabase database) : IDisposable
{
    public const string PortalOrigin = "https://portal.example";

    private readonly Database keys = Storage.Database.Connect(database.ConnectionString);

    public TestDatabase Database => database;

    public Uri Address => program.Address;

    public static async Task<SharedServer> StartAsync(TestDatabase database) =>
        new(
            await RunningProgram.ServeAsync(
                database.Setting,
                ("Weighvane__CorsOrigins", PortalOrigin),
                ("Weighvane__WebhookHosts", "127.0.0.1")
            ),
            database
        );

    public Client NewClient(string? workspace = null, KeyRole role = KeyRole.Write) =>
        new(Address, Keys.Create(keys, workspace ?? $"{Guid.NewGuid():N}", role, "test").Key);

    public void Dispose()
    {
        program.Dispose();
        keys.Dispose();
    }
}

using Npgsql;
using Testcontainers.PostgreSql;
using Weighvane.Storage.Embedded;

[assembly: AssemblyFixture(typeof(Postgres))]

namespace Weighvane.Server.Tests.Support;

/// <summary>One real PostgreSQL for all the tests: <c>WEIGHVANE_TEST_DATABASE</c> if set, else a container if Docker answers, else the embedded one.</summary>
public sealed class Postgres : IAsyncLifetime
{
    private readonly List<string> databases = [];
    private readonly Lazy<Task<SharedServer>> shared;
    private PostgreSqlContainer? container;
    private TemporaryDirectory? directory;
    private EmbeddedPostgres? embedded;
    private string server = "";

    public Postgres() => shared = new(async () => await SharedServer.StartAsync(await NewDatabaseAsync()));

    /// <summary>A client with a workspace of its own, on the server that most tests share.</summary>
    public async Task<Client> NewWorkspaceAsync() => (await shared.Value).NewClient();

    public Task<SharedServer> SharedAsync() => shared.Value;

    public async Task<TestDatabase> NewDatabaseAsync()
    {
        string name = $"weighvane_test_{Guid.NewGuid():N}";
        lock (databases)
        {
            databases.Add(name);
        }
        await new TestDatabase(server).ExecuteAsync($"CREATE DATABASE {name}");
        return new TestDatabase(new NpgsqlConnectionStringBuilder(server) { Database = name }.ConnectionString);
    }

    public async ValueTask InitializeAsync()
    {
        server = Environment.GetEnvironmentVariable("WEIGHVANE_TEST_DATABASE")
            ?? await StartContainerAsync()
            ?? (embedded = EmbeddedPostgres.Start((directory = new TemporaryDirectory()).Path)).ConnectionString;
    }

    public async ValueTask DisposeAsync()
    {
        if (shared.IsValueCreated && shared.Value.IsCompletedSuccessfully)
        {
            (await shared.Value).Dispose();
        }
        foreach (string name in embedded is null && container is null ? databases : [])
        {
            await new TestDatabase(server).ExecuteAsync($"DROP DATABASE {name} WITH (FORCE)");
        }
        await (container?.DisposeAsync() ?? ValueTask.CompletedTask);
        embedded?.Dispose();
        directory?.Dispose();
    }

    private async Task<string?> StartContainerAsync()
    {
        if (Tools.Find("docker") is null || (await Tools.RunAsync("docker", ["info"])).ExitCode != 0)
        {
            return null;
        }
        container = new PostgreSqlBuilder("postgres:18").WithCommand("-c", "max_connections=300").Build();
        await container.StartAsync();
        return container.GetConnectionString();
    }
}

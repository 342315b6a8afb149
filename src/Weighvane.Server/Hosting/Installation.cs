using Hangfire.PostgreSql;
using Weighvane.Server.Runtime;
using Weighvane.Storage;
using Weighvane.Storage.Embedded;

namespace Weighvane.Server.Hosting;

/// <summary>What every verb starts from: the settings, and a database that is running.</summary>
internal sealed record Installation(
    IConfiguration Configuration,
    Settings Settings,
    string ConnectionString,
    Database Database,
    EmbeddedPostgres? Embedded
) : IDisposable
{
    public static Installation Open(IConfiguration configuration)
    {
        var settings = Settings.Read(configuration);
        string? outside = configuration.GetConnectionString("Weighvane");

        var embedded = string.IsNullOrWhiteSpace(outside)
            ? EmbeddedPostgres.Start(
                settings.DataDirectory ?? EmbeddedPostgres.DefaultDirectory,
                settings.PostgresBinaries
            )
            : null;
        try
        {
            string connectionString = embedded?.ConnectionString ?? outside!;
            var disk = embedded is null ? null : new DataDisk(embedded.DataDirectory, settings.ReserveBytes);
            return new Installation(
                configuration,
                settings,
                connectionString,
                Connect(connectionString, disk),
                embedded
            );
        }
        catch
        {
            embedded?.Dispose();
            throw;
        }
    }

    public void Migrate() => Database.Migrate(connection => PostgreSqlObjectsInstaller.Install(connection));

    public void Dispose()
    {
        Database.Dispose();
        Embedded?.Dispose();
    }

    private static Database Connect(string connectionString, DataDisk? disk)
    {
        try
        {
            return Database.Connect(connectionString, disk);
        }
        catch (ArgumentException)
        {
            throw new StartupException(
                "ConnectionStrings__Weighvane cannot be read. Write it like Host=db;Database=weighvane;Username=weighvane;Password=…."
            );
        }
    }
}

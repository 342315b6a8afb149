using Hangfire.PostgreSql;
using Weighvane.Storage;
using Weighvane.Storage.Embedded;

namespace Weighvane.Server.Hosting;

/// <summary>What every verb starts from: the settings, and a database that is running and up to date.</summary>
internal sealed record Installation(IConfiguration Configuration, Settings Settings, Database Database, EmbeddedPostgres? Embedded) : IDisposable
{
    public static Installation Open(IConfiguration configuration)
    {
        var settings = Settings.Read(configuration);
        string? outside = configuration.GetConnectionString("Weighvane");
        var embedded = string.IsNullOrWhiteSpace(outside) ? EmbeddedPostgres.Start(settings.DataDirectory ?? EmbeddedPostgres.DefaultDirectory, settings.PostgresBinaries) : null;
        try
        {
            var database = Connect(embedded?.ConnectionString ?? outside!);
            database.Migrate(connection => PostgreSqlObjectsInstaller.Install(connection));
            return new Installation(configuration, settings, database, embedded);
        }
        catch
        {
            embedded?.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        Database.Dispose();
        Embedded?.Dispose();
    }

    private static Database Connect(string connectionString)
    {
        try
        {
            return Database.Connect(connectionString);
        }
        catch (ArgumentException)
        {
            throw new StartupException("ConnectionStrings__Weighvane cannot be read. Write it like Host=db;Database=weighvane;Username=weighvane;Password=….");
        }
    }
}

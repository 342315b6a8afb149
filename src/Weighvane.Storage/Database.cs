using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Npgsql;

namespace Weighvane.Storage;

/// <summary>The pools of connections to the one database.</summary>
public sealed class Database(NpgsqlDataSource source, NpgsqlDataSource bulk) : IDisposable
{
    private const long MigrationLock = 0x5765696768;

    private readonly PooledDbContextFactory<WeighvaneDb> contexts = new(
        new DbContextOptionsBuilder<WeighvaneDb>()
            .UseNpgsql(source, npgsql => npgsql.MigrationsAssembly("Weighvane.Migrations"))
            .UseSnakeCaseNamingConvention()
            .UseQueryTrackingBehavior(QueryTrackingBehavior.NoTracking)
            .ConfigureWarnings(warnings => warnings.Ignore(CoreEventId.ManyServiceProvidersCreatedWarning))
            .Options,
        poolSize: 64
    );

    /// <summary>EF Core, chunk writes and Hangfire all draw on this pool, which is what lets one transaction cover them.</summary>
    public NpgsqlDataSource Source => source;

    /// <summary>For reading committed chunks, and only synchronously: a socket that was once awaited wakes two more threads for every packet.</summary>
    internal NpgsqlDataSource Bulk => bulk;

    /// <summary>Unless the string says otherwise, statements may take as long as deleting a large dataset does.</summary>
    public static Database Connect(string connectionString)
    {
        var settings = new NpgsqlConnectionStringBuilder(connectionString);
        foreach (
            var (key, value) in new (string, object)[]
            {
                ("Command Timeout", 600),
                ("Timeout", 60),
                ("Maximum Pool Size", Math.Max(30, 3 * Environment.ProcessorCount + 10)),
                ("Read Buffer Size", 256 << 10),
                ("Write Buffer Size", 64 << 10),
                ("GSS Encryption Mode", "Disable"),
            }.Where(setting => !settings.ShouldSerialize(setting.Item1))
        )
        {
            settings[key] = value;
        }
        return new Database(NpgsqlDataSource.Create(settings), NpgsqlDataSource.Create(settings));
    }

    public WeighvaneDb Open() => contexts.CreateDbContext();

    /// <summary>Brings the tables up to date. Any number of processes may do so at once.</summary>
    /// <param name="more">Further set-up to do under the same lock.</param>
    public void Migrate(Action<NpgsqlConnection> more)
    {
        using var db = Open();
        db.WithConnection(connection =>
        {
            db.Database.ExecuteSql($"SELECT pg_advisory_lock({MigrationLock})");
            try
            {
                if (
                    db.Database.GetAppliedMigrations().Except(db.Database.GetMigrations()).FirstOrDefault() is
                    { } unknown
                )
                {
                    throw new StartupException(
                        $"The database was migrated by a newer version of Weighvane (it has {unknown}). Run that version, or restore a backup from before it."
                    );
                }
                if (db.Database.GetPendingMigrations().Any())
                {
                    db.Database.Migrate();
                }
                more(connection);
            }
            finally
            {
                db.Database.ExecuteSql($"SELECT pg_advisory_unlock({MigrationLock})");
            }
        });
    }

    public void Dispose()
    {
        source.Dispose();
        bulk.Dispose();
    }
}

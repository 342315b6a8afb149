using Microsoft.EntityFrameworkCore;
using Npgsql;
using Weighvane.Data.Arrays;
using Weighvane.Storage.Model;

namespace Weighvane.Storage;

public sealed class WeighvaneDb(DbContextOptions<WeighvaneDb> options) : DbContext(options)
{
    public DbSet<DatasetRow> Datasets => Set<DatasetRow>();

    public DbSet<RevisionRow> Revisions => Set<RevisionRow>();

    public DbSet<PlacesRow> Places => Set<PlacesRow>();

    public DbSet<Matrix> Matrices => Set<Matrix>();

    public DbSet<JobRow> Jobs => Set<JobRow>();

    public DbSet<JobFrameRow> JobFrames => Set<JobFrameRow>();

    public DbSet<StepRow> Steps => Set<StepRow>();

    public DbSet<ConfigurationRow> Configurations => Set<ConfigurationRow>();

    public DbSet<KeyRow> Keys => Set<KeyRow>();

    /// <summary>Lends its connection, within whatever transaction it is in.</summary>
    public void WithConnection(Action<NpgsqlConnection> use)
    {
        Database.OpenConnection();
        try
        {
            use((NpgsqlConnection)Database.GetDbConnection());
        }
        finally
        {
            Database.CloseConnection();
        }
    }

    /// <summary>Waits for, and holds until the transaction ends, a lock on a name that need not have a row yet.</summary>
    public void Lock(string name) => Database.ExecuteSql($"SELECT pg_advisory_xact_lock(hashtextextended({name}, 0))");

    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder)
    {
        configurationBuilder.Properties<DatasetKind>().HaveConversion<string>();
        configurationBuilder.Properties<Reading>().HaveConversion<string>();
        configurationBuilder.Properties<JobStatus>().HaveConversion<string>();
        configurationBuilder.Properties<KeyRole>().HaveConversion<string>();
    }

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<DatasetRow>().HasIndex(dataset => new { dataset.Workspace, dataset.Name }).IsUnique();
        modelBuilder.Entity<PlacesRow>().HasOne<DatasetRow>().WithMany().HasForeignKey(places => places.DatasetId);
        modelBuilder.Entity<RevisionRow>(revisions =>
        {
            revisions.HasKey(revision => new { revision.DatasetId, revision.Number });
            revisions.HasOne<DatasetRow>().WithMany().HasForeignKey(revision => revision.DatasetId);
            revisions.HasOne<PlacesRow>().WithMany().HasForeignKey(revision => revision.PlacesId);
            revisions.ComplexProperty(revision => revision.Moments);
        });

        modelBuilder
            .Entity<Matrix>()
            .HasDiscriminator<string>("kind")
            .HasValue<Segment>("segment")
            .HasValue<ResultMatrix>("result");
        modelBuilder.Entity<Segment>().HasOne<DatasetRow>().WithMany().HasForeignKey(segment => segment.DatasetId);
        modelBuilder.Entity<Segment>().HasIndex(segment => new { segment.DatasetId, segment.LastTime });
        modelBuilder.Entity<ResultMatrix>().HasOne<JobRow>().WithMany().HasForeignKey(result => result.JobId);
        modelBuilder.Entity<ChunkRow>(chunks =>
        {
            chunks
                .ToTable("chunks")
                .HasKey(chunk => new
                {
                    chunk.MatrixId,
                    chunk.FirstRow,
                    chunk.FirstCell,
                });
            chunks.HasOne<Matrix>().WithMany().HasForeignKey(chunk => chunk.MatrixId);
        });

        modelBuilder.Entity<JobRow>(jobs =>
        {
            jobs.HasIndex(job => new { job.Workspace, job.CreatedAt });
            jobs.HasIndex(job => new { job.Workspace, job.IdempotencyKey }).IsUnique();
            jobs.HasIndex(job => job.Status);
            jobs.HasOne<ConfigurationRow>()
                .WithMany()
                .HasForeignKey(job => job.ConfigurationId)
                .OnDelete(DeleteBehavior.SetNull);
        });
        modelBuilder.Entity<JobFrameRow>().HasKey(frame => frame.JobId);
        modelBuilder.Entity<JobFrameRow>().HasOne<JobRow>().WithOne().HasForeignKey<JobFrameRow>(frame => frame.JobId);
        modelBuilder.Entity<StepRow>().HasKey(step => new { step.JobId, step.Number });
        modelBuilder.Entity<StepRow>().HasOne<JobRow>().WithMany().HasForeignKey(step => step.JobId);

        modelBuilder
            .Entity<ConfigurationRow>()
            .HasIndex(configuration => new { configuration.Workspace, configuration.Name })
            .IsUnique();
        modelBuilder.Entity<KeyRow>().HasIndex(key => key.Hash).IsUnique();
    }
}

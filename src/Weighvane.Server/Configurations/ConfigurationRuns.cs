using Microsoft.EntityFrameworkCore;
using Weighvane.Data;
using Weighvane.Methods;
using Weighvane.Server.Jobs;
using Weighvane.Server.Runtime;
using Weighvane.Storage;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Configurations;

/// <summary>Starts the jobs of configurations.</summary>
internal sealed class ConfigurationRuns(Database database, JobSubmission submission, ILogger<ConfigurationRuns> logger)
{
    /// <summary>Uploads that never pause still make a run after this many quiet times.</summary>
    private const int MaxQuietTimes = 60;

    /// <summary>Marks, within an upload's own transaction, the configurations that wait for that dataset.</summary>
    public static void NoteUpload(WeighvaneDb db, long dataset) =>
        db.Database.ExecuteSql(
            $"""
            UPDATE configurations SET first_upload_at = coalesce(first_upload_at, clock_timestamp()), last_upload_at = clock_timestamp()
            WHERE id IN (SELECT id FROM configurations WHERE quiet_seconds IS NOT NULL AND {dataset} = ANY(watched_ids) ORDER BY id FOR NO KEY UPDATE)
            """
        );

    /// <summary>A run that is refused, except for a full queue, is also recorded as a failed job, where whoever looks after the configuration will see it.</summary>
    public JobRow Start(ConfigurationRow row, string? key)
    {
        var request = JobRequest.Parse(row.Request);
        try
        {
            return submission.Submit(row.Workspace, request, key, row.Id);
        }
        catch (RefusalException refusal) when (refusal.Kind != RefusalKind.Busy)
        {
            using var db = database.Open();
            var job = db.Add(
                new JobRow
                {
                    Id = Guid.CreateVersion7(),
                    Workspace = row.Workspace,
                    Method = request.Method,
                    Pinned = row.Request,
                    Request = row.Request,
                    ConfigurationId = row.Id,
                    Version = Settings.Version,
                    Status = JobStatus.Failed,
                    Error = refusal.Message,
                    CreatedAt = DateTime.UtcNow,
                    FinishedAt = DateTime.UtcNow,
                }
            ).Entity;
            db.SaveChanges();
            logger.JobFailed(job.Id, refusal.Message, null);
            throw;
        }
    }

    /// <param name="key">Makes a repeat of this very run harmless. It begins with a line break, which no caller's key can.</param>
    /// <returns>False if the queue is full, so that the run is still due.</returns>
    public bool StartUnattended(ConfigurationRow row, string key)
    {
        try
        {
            Start(row, key);
            return true;
        }
        catch (RefusalException refusal)
        {
            return refusal.Kind != RefusalKind.Busy;
        }
    }

    /// <summary>Starts one run for each configuration whose burst of uploads has ended. Any number of processes may do so at once.</summary>
    public void StartDue(WeighvaneDb db)
    {
        var due = db.Configurations.FromSql(
            $"""
            SELECT * FROM configurations
            WHERE last_upload_at + quiet_seconds * interval '1 second' < now()
                OR first_upload_at + {MaxQuietTimes} * quiet_seconds * interval '1 second' < now()
            """
        );
        foreach (var row in due.ToList())
        {
            // Asking first spares planning the job again every second while it waits for room.
            if (
                submission.QueueIsFull(db, row.Workspace)
                || !StartUnattended(row, $"\nupload {row.LastUploadAt!.Value.Ticks}")
            )
            {
                continue;
            }

            // An upload that came meanwhile keeps its mark, and begins the next burst.
            db.Configurations.Where(own => own.Id == row.Id)
                .ExecuteUpdate(set =>
                    set.SetProperty(
                            own => own.FirstUploadAt,
                            own => own.LastUploadAt == row.LastUploadAt ? null : own.LastUploadAt
                        )
                        .SetProperty(
                            own => own.LastUploadAt,
                            own => own.LastUploadAt == row.LastUploadAt ? null : own.LastUploadAt
                        )
                );
        }
    }
}

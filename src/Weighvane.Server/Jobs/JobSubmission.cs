using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Weighvane.Data;
using Weighvane.Data.Space;
using Weighvane.Methods;
using Weighvane.Server.Hosting;
using Weighvane.Storage;
using Weighvane.Storage.Chunks;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Jobs;

/// <summary>Checks a request against its datasets' descriptions, then stores the job and queues its first tiles in one transaction.</summary>
internal sealed class JobSubmission(
    Database database,
    StepQueue queue,
    Settings settings,
    ILogger<JobSubmission> logger
)
{
    /// <param name="key">A repeat of this gives the first job again.</param>
    public JobRow Submit(string workspace, JobRequest request, string? key = null, long? configuration = null)
    {
        using var db = database.Open();
        string? fingerprint = key is null
            ? null
            : Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(configuration is null ? Json(request) : "")));
        key = key is not null && configuration is not null ? $"{configuration}\n{key}" : key;
        if (Earlier(db, workspace, key, fingerprint) is { } earlier)
        {
            return earlier;
        }
        var inputs = new JobInputs(database, db, workspace, request);
        using var transaction = StepQueue.Transaction();
        db.Lock($"jobs/{workspace}");
        if (Earlier(db, workspace, key, fingerprint) is { } justNow)
        {
            transaction.Complete();
            return justNow;
        }
        if (QueueIsFull(db, workspace))
        {
            throw new RefusalException(
                RefusalKind.Busy,
                $"The workspace has {settings.MaxUnfinishedJobs} unfinished jobs, which is the limit. Wait for some to end, or cancel some."
            );
        }
        inputs.Hold();
        var plan = inputs.Plan;
        var job = db.Add(
            new JobRow
            {
                Id = Guid.CreateVersion7(),
                Workspace = workspace,
                Method = request.Method,
                Pinned = Json(inputs.Pinned),
                Request = Json(plan.Request),
                IdempotencyKey = key,
                Fingerprint = fingerprint,
                ConfigurationId = configuration,
                DatasetIds = inputs.DatasetIds,
                SourceJobs = inputs.SourceJobs,
                Version = Settings.Version,
                Warnings = [.. inputs.Warnings],
                Tiles = plan.TileCount,
                CreatedAt = DateTime.UtcNow,
            }
        ).Entity;
        db.Add(FrameOf(job.Id, plan));
        db.AddRange(plan.Method.Results.Select(result => MatrixOf(job.Id, plan, result)));
        queue.TopUp(db, job);
        transaction.Complete();
        logger.JobAccepted(job.Id, job.Method, workspace, job.Tiles);
        return job;
    }

    public bool QueueIsFull(WeighvaneDb db, string workspace) =>
        db.Jobs.Count(job =>
            job.Workspace == workspace && (job.Status == JobStatus.Queued || job.Status == JobStatus.Running)
        ) >= settings.MaxUnfinishedJobs;

    public static string Json(JobRequest request) => JsonSerializer.Serialize(request, RequestJson.Options);

    public static JobFrameRow FrameOf(Guid job, JobPlan plan) =>
        new()
        {
            JobId = job,
            Layout = StoredJson.Write(JobForecasts.FrameOf(plan)),
            Places = StoredJson.Write<Places>(plan.Study.Places),
            Results = StoredJson.Write(plan.Method.Results),
            Forecasts = plan.Method.Forecasts?.Name,
        };

    private static JobRow? Earlier(WeighvaneDb db, string workspace, string? key, string? fingerprint) =>
        key is null
        || db.Jobs.SingleOrDefault(job => job.Workspace == workspace && job.IdempotencyKey == key) is not { } job
            ? null
        : job.Fingerprint == fingerprint ? job
        : throw Refuse.Conflict(
            $"This Idempotency-Key was used for job {job.Id}, whose request was different. Use a new key for a new request."
        );

    private static ResultMatrix MatrixOf(Guid job, JobPlan plan, ResultSpec result)
    {
        int cells =
            result.HasSpace ? plan.Study.Places.CellCount()
            : result.Extent == Extent.Sum ? plan.TileCount
            : 1;
        int writtenAtOnce = result.Extent switch
        {
            Extent.Cells => plan.TileCells,
            Extent.Map => cells,
            _ => 1,
        };

        // One map of a large result is read through a chunk from every tile, so those chunks are kept low.
        long together = Math.Min(
            result.Rows(plan.Study.Timeline.LeadCount),
            Math.Max(16, 16_384 / Math.Min(cells, writtenAtOnce))
        );
        return new ResultMatrix
        {
            JobId = job,
            Name = result.Name,
            Cells = cells,
            RowsPerChunk = ChunkWriter.RowsPerChunk(together, Math.Min(cells, writtenAtOnce)),
        };
    }
}

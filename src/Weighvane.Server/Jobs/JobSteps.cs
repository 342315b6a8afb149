using System.Diagnostics;
using Hangfire;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Caching.Memory;
using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Methods;
using Weighvane.Server.Configurations;
using Weighvane.Server.Hosting;
using Weighvane.Storage;
using Weighvane.Storage.Chunks;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Jobs;

/// <summary>What a worker runs: one tile of a job, or its finish. Any step may run twice; its output and its "done" mark commit together, and only once.</summary>
/// <remarks>Queued steps name this class and <see cref="Run"/>, so neither may be renamed without a migration.</remarks>
internal sealed class JobSteps(Database database, StepQueue queue, IMemoryCache cache, ILogger<JobSteps> logger)
{
    /// <summary>A step that was begun this often without ending is taken to be what kills its workers.</summary>
    public const int MostAttempts = 3;

    private static readonly ReaderWriterLockSlim Company = new();

    [AutomaticRetry(Attempts = 10_000, DelaysInSeconds = [1, 2, 5], LogEvents = false)]
    public void Run(Guid job, int step, CancellationToken shutdown)
    {
        using var activity = Telemetry.Traces.StartActivity("job step")?.SetTag("job", job).SetTag("step", step);
        using var db = database.Open();

        // A last attempt runs alone in its process, so that it cannot be blamed for a neighbour's crash.
        bool last = db.Steps.Any(row => row.JobId == job && row.Number == step && row.Attempts >= MostAttempts - 1);
        (Action Enter, Action Exit) turn = last ? (Company.EnterWriteLock, Company.ExitWriteLock) : (Company.EnterReadLock, Company.ExitReadLock);
        turn.Enter();
        try
        {
            Attempt(db, job, step, shutdown);
        }
        finally
        {
            turn.Exit();
        }
    }

    private void Attempt(WeighvaneDb db, Guid job, int step, CancellationToken shutdown)
    {
        if (Begin(db, job, step) is not { } row)
        {
            return;
        }
        long began = Stopwatch.GetTimestamp();
        using var watch = new CancellationWatch(database, job, shutdown);
        try
        {
            var planned = Planned(db, row);
            if (step < row.Tiles)
            {
                RunTile(db, planned, step, watch.Token);
            }
            else
            {
                Finish(db, planned, row);
            }
            Telemetry.StepSeconds.Record(Stopwatch.GetElapsedTime(began).TotalSeconds, tag: new("method", row.Method));
        }
        catch (Exception error) when (shutdown.IsCancellationRequested || Faults.IsPassing(error))
        {
            // The worker lived to tell, so this attempt does not count against the step. Hangfire runs it again.
            logger.StepPutOff(step, job, shutdown.IsCancellationRequested ? "the worker is stopping" : error.GetBaseException().Message);
            Uncount(job, step, shutdown);
            throw;
        }
        catch (Exception error)
        {
            Fail(job, error is RefusalException or DamagedDataException ? error.Message
                : Faults.IsFullDisk(error) ? Faults.FullDisk
                : error is OutOfMemoryException ? "A worker ran out of memory. Give it more, run fewer workers on its machine, or narrow the job with prepare."
                : $"The job met an error in the program itself ({error.GetType().Name}), which is in the worker's log. Please report it with the request.", error);
        }
    }

    private JobRow? Begin(WeighvaneDb db, Guid id, int step)
    {
        var job = db.Jobs.SingleOrDefault(job => job.Id == id && job.FinishedAt == null);
        var attempts = job is null ? [] : db.Database.SqlQuery<int>($"UPDATE steps SET attempts = attempts + 1 WHERE job_id = {id} AND number = {step} AND NOT done RETURNING attempts AS \"Value\"").ToList();
        if (attempts is [> MostAttempts])
        {
            Fail(id, $"{(step < job!.Tiles ? $"Tile {step + 1} of {job.Tiles}" : "The last step")} was begun {MostAttempts} times, and its worker died each time, most likely for lack of memory. "
                + "Give the workers more, or narrow the job with prepare.", null);
        }
        else if (attempts is [_] && job!.Status == JobStatus.Queued)
        {
            db.Jobs.Where(row => row.Id == id && row.Status == JobStatus.Queued).ExecuteUpdate(set => set.SetProperty(row => row.Status, JobStatus.Running).SetProperty(row => row.StartedAt, DateTime.UtcNow));
        }
        return attempts is [<= MostAttempts] ? job : null;
    }

    private void Uncount(Guid job, int number, CancellationToken shutdown)
    {
        // If the database is down, wait for it: this step can do nothing else meanwhile.
        for (int tries = 0; tries < 4 || !shutdown.IsCancellationRequested; tries++)
        {
            try
            {
                using var db = database.Open();
                db.Steps.Where(step => step.JobId == job && step.Number == number).ExecuteUpdate(set => set.SetProperty(step => step.Attempts, step => step.Attempts - 1));
                return;
            }
            catch (Exception error) when (Faults.IsPassing(error))
            {
                Thread.Sleep(500);
            }
        }
    }

    private PlannedJob Planned(WeighvaneDb db, JobRow job) => cache.GetOrCreate(job.Id, entry =>
    {
        entry.SlidingExpiration = TimeSpan.FromSeconds(30);
        var plan = new JobInputs(database, db, job.Workspace, JobRequest.Parse(job.Pinned)).Plan;
        var stored = StoredJson.Read<List<ResultSpec>>(db.JobFrames.Where(frame => frame.JobId == job.Id).Select(frame => frame.Results).Single());
        static string Shapes(IEnumerable<ResultSpec> results) => StoredJson.Write(results.Select(result => new { result.Name, result.Dimensions, result.Extent, result.ByLead }));
        if (plan.TileCount != job.Tiles || Shapes(stored) != Shapes(plan.Method.Results))
        {
            throw Refuse.Conflict($"The job was planned by version {job.Version}, and this worker's version {Settings.Version} plans it differently. Submit it again.");
        }
        return new PlannedJob(job.Id, plan, db.Set<ResultMatrix>().Where(matrix => matrix.JobId == job.Id).ToDictionary(matrix => matrix.Name));
    })!;

    private void RunTile(WeighvaneDb db, PlannedJob planned, int tile, CancellationToken cancellation)
    {
        var output = planned.Plan.RunTile(tile, cancellation);
        var cells = planned.Plan.CellsOf(tile);
        Commit(db, planned, tile, output, result => result.Extent == Extent.Sum ? new CellRun(tile, 1, 0) : cells, StoredJson.Write(output.Counts), job =>
        {
            job.TilesDone++;
            queue.TopUp(db, job);
        });
    }

    private void Finish(WeighvaneDb db, PlannedJob planned, JobRow row)
    {
        var plan = planned.Plan;
        var whole = new WholeResults(plan.Study, plan.TileCount, (result, first, rows, into) => ChunkReader.Read(
            database, $"job {row.Id}", planned.Matrices[result.Name], [.. Enumerable.Range(first, rows).Select(number => (long)number)], CellSet.Range(0, planned.Matrices[result.Name].Cells), into));
        var summary = plan.Method.Finish(whole);
        var counts = db.Steps.Where(step => step.JobId == row.Id && step.Counts != null).Select(step => step.Counts!).AsEnumerable().Select(StoredJson.Read<Dictionary<string, long>>).ToList();
        string[] scratch = [.. plan.Method.Results.Where(result => !result.IsPublished).Select(result => result.Name)];
        if (Commit(db, planned, row.Tiles, whole, result => new CellRun(0, planned.Matrices[result.Name].Cells, 0), null, job =>
        {
            (job.Status, job.FinishedAt, job.Summary) = (JobStatus.Succeeded, DateTime.UtcNow, StoredJson.Write(summary));
            job.Warnings = [.. job.Warnings.Concat(JobPlan.Describe(counts)).Concat(whole.Warnings).Distinct()];
            db.SaveChanges();
            db.Set<ResultMatrix>().Where(matrix => matrix.JobId == job.Id && scratch.Contains(matrix.Name)).ExecuteDelete();
        }))
        {
            Ended(row.Id, JobStatus.Succeeded);
            logger.JobSucceeded(row.Id);
            if (row.ConfigurationId is not null)
            {
                Retention.Apply(db);
            }
        }
    }

    /// <returns>False if another run of the step came first, or the job has ended or is gone.</returns>
    private static bool Commit(WeighvaneDb db, PlannedJob planned, int number, ResultBuffers output, Func<ResultSpec, CellRun> cellsOf, string? counts, Action<JobRow> update)
    {
        using var transaction = StepQueue.Transaction();

        // Deleting a job locks its row first, so this does too, and the two cannot deadlock.
        db.Database.ExecuteSql($"SELECT FROM jobs WHERE id = {planned.Id} FOR KEY SHARE");
        if (db.Steps.Where(step => step.JobId == planned.Id && step.Number == number && !step.Done).ExecuteUpdate(set => set.SetProperty(step => step.Done, true).SetProperty(step => step.Counts, counts)) == 0)
        {
            return false;
        }
        db.WithConnection(connection =>
        {
            using var writer = new ChunkWriter(connection);
            foreach (var result in planned.Plan.Method.Results.Where(output.Writes))
            {
                writer.Write(planned.Matrices[result.Name], cellsOf(result).First, cellsOf(result).Count, output.All(result));
            }
            writer.Complete();
        });
        if (db.Jobs.FromSql($"SELECT * FROM jobs WHERE id = {planned.Id} AND finished_at IS NULL FOR NO KEY UPDATE").AsTracking().ToList() is not [var job])
        {
            return false;
        }
        update(job);
        transaction.Complete();
        return true;
    }

    // A job that was cancelled or deleted makes its running steps fail in all sorts of ways; none of them changes it.
    private void Fail(Guid id, string reason, Exception? error)
    {
        using var db = database.Open();
        if (JobViews.End(db, id, JobStatus.Failed, reason))
        {
            Ended(id, JobStatus.Failed);
            logger.JobFailed(id, reason, error is RefusalException ? null : error);
        }
    }

    private void Ended(Guid job, JobStatus status)
    {
        cache.Remove(job);
        Telemetry.JobsEnded.Add(1, tag: new("status", RequestJson.Name(status)));
    }

    private sealed record PlannedJob(Guid Id, JobPlan Plan, Dictionary<string, ResultMatrix> Matrices);
}

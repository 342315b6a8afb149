using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Caching.Memory;
using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Methods;
using Weighvane.Server.Hosting;
using Weighvane.Storage;
using Weighvane.Storage.Chunks;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Jobs;

/// <summary>Computes and stores one tile of a job, or its finish. Any step may run twice; its output and its "done" mark commit together, and only once.</summary>
internal sealed class StepWork(Database database, StepQueue queue, IMemoryCache cache)
{
    public void RunTile(WeighvaneDb db, JobRow row, int tile, CancellationToken cancellation)
    {
        var planned = Planned(db, row);
        var output = planned.Plan.RunTile(tile, cancellation);
        var cells = planned.Plan.CellsOf(tile);
        Commit(
            db,
            planned,
            tile,
            output,
            result => result.Extent == Extent.Sum ? new CellRun(tile, 1, 0) : cells,
            StoredJson.Write(output.Counts),
            job =>
            {
                job.TilesDone++;
                queue.TopUp(db, job);
            }
        );
    }

    /// <returns>Whether this call ended the job.</returns>
    public bool Finish(WeighvaneDb db, JobRow row)
    {
        var planned = Planned(db, row);
        var plan = planned.Plan;
        var whole = new WholeResults(plan.Study, plan.TileCount, (result, first, rows, into) =>
            ChunkReader.Read(
                database,
                $"job {row.Id}",
                planned.Matrices[result.Name],
                [.. Enumerable.Range(first, rows).Select(number => (long)number)],
                CellSet.Range(0, planned.Matrices[result.Name].Cells),
                into
            )
        );
        var summary = plan.Method.Finish(whole);
        var counts = db
            .Steps.Where(step => step.JobId == row.Id && step.Counts != null)
            .Select(step => step.Counts!)
            .AsEnumerable()
            .Select(StoredJson.Read<Dictionary<string, long>>)
            .ToList();
        string[] scratch = [.. plan.Method.Results.Where(result => !result.IsPublished).Select(result => result.Name)];
        return Commit(
            db,
            planned,
            row.Tiles,
            whole,
            result => new CellRun(0, planned.Matrices[result.Name].Cells, 0),
            null,
            job =>
            {
                (job.Status, job.FinishedAt, job.Summary) = (
                    JobStatus.Succeeded,
                    DateTime.UtcNow,
                    StoredJson.Write(summary)
                );
                job.Warnings = [.. job.Warnings.Concat(JobPlan.Describe(counts)).Concat(whole.Warnings).Distinct()];
                db.SaveChanges();
                db.Set<ResultMatrix>()
                    .Where(matrix => matrix.JobId == job.Id && scratch.Contains(matrix.Name))
                    .ExecuteDelete();
            }
        );
    }

    /// <summary>Frees the plan of a job that has ended.</summary>
    public void Forget(Guid job) => cache.Remove(job);

    private PlannedJob Planned(WeighvaneDb db, JobRow job) => cache.GetOrCreate(job.Id, entry =>
        {
            entry.SlidingExpiration = TimeSpan.FromSeconds(30);
            var plan = new JobInputs(database, db, job.Workspace, JobRequest.Parse(job.Pinned)).Plan;
            var stored = StoredJson.Read<List<ResultSpec>>(
                db.JobFrames.Where(frame => frame.JobId == job.Id).Select(frame => frame.Results).Single()
            );
            static string Shapes(IEnumerable<ResultSpec> results) =>
                StoredJson.Write(
                    results.Select(result => new
                    {
                        result.Name,
                        result.Dimensions,
                        result.Extent,
                        result.ByLead,
                    })
                );
            if (plan.TileCount != job.Tiles || Shapes(stored) != Shapes(plan.Method.Results))
            {
                throw Refuse.Conflict(
                    $"The job was planned by version {job.Version}, and this worker's version {Settings.Version} plans it differently. Submit it again."
                );
            }
            return new PlannedJob(
                job.Id,
                plan,
                db.Set<ResultMatrix>().Where(matrix => matrix.JobId == job.Id).ToDictionary(matrix => matrix.Name)
            );
        })!;

    /// <returns>False if another run of the step came first, or the job has ended or is gone.</returns>
    private static bool Commit(
        WeighvaneDb db,
        PlannedJob planned,
        int number,
        ResultBuffers output,
        Func<ResultSpec, CellRun> cellsOf,
        string? counts,
        Action<JobRow> update
    )
    {
        using var transaction = StepQueue.Transaction();

        // Deleting a job locks its row first, so this does too, and the two cannot deadlock.
        db.Database.ExecuteSql($"SELECT FROM jobs WHERE id = {planned.Id} FOR KEY SHARE");
        if (
            db.Steps.Where(step => step.JobId == planned.Id && step.Number == number && !step.Done)
                .ExecuteUpdate(set => set.SetProperty(step => step.Done, true).SetProperty(step => step.Counts, counts))
            == 0
        )
        {
            return false;
        }
        db.WithConnection(connection =>
        {
            using var writer = new ChunkWriter(connection);
            foreach (var result in planned.Plan.Method.Results.Where(output.Writes))
            {
                writer.Write(
                    planned.Matrices[result.Name],
                    cellsOf(result).First,
                    cellsOf(result).Count,
                    output.All(result)
                );
            }
            writer.Complete();
        });
        if (
            db
                .Jobs.FromSql($"SELECT * FROM jobs WHERE id = {planned.Id} AND finished_at IS NULL FOR NO KEY UPDATE")
                .AsTracking()
                .ToList()
            is not [var job]
        )
        {
            return false;
        }
        update(job);
        transaction.Complete();
        return true;
    }

    private sealed record PlannedJob(Guid Id, JobPlan Plan, Dictionary<string, ResultMatrix> Matrices);
}

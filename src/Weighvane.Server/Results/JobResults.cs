using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Data.Space;
using Weighvane.Methods;
using Weighvane.Server.Http;
using Weighvane.Server.Jobs;
using Weighvane.Storage;
using Weighvane.Storage.Chunks;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Results;

/// <summary>The stored results of a job that has succeeded. They are described by what was stored with them, not by today's method.</summary>
internal sealed class JobResults(
    Database database,
    JobRow job,
    JobFrameRow row,
    Dictionary<string, ResultMatrix> matrices
)
{
    private readonly Layout frame = StoredJson.ReadLayout(row.Layout, row.Places);
    private readonly List<ResultSpec> results = StoredJson
        .Read<List<ResultSpec>>(row.Results)
        .FindAll(result => result.IsPublished);

    public JobRow Job => job;

    public static JobResults Open(Database database, WeighvaneDb db, JobRow job) =>
        job.Status != JobStatus.Succeeded
            ? throw Refuse.Conflict(
                $"Job {job.Id} has no results: its status is {RequestJson.Name(job.Status)}. {job.Error ?? (job.FinishedAt is null ? "Wait for it with GET /v1/jobs/{id}?wait=30." : "Submit it again.")}"
            )
            : new JobResults(
                database,
                job,
                db.JobFrames.SingleOrDefault(frame => frame.JobId == job.Id) ?? throw Input.NoJob(job.Id),
                db.Set<ResultMatrix>().Where(matrix => matrix.JobId == job.Id).ToDictionary(matrix => matrix.Name)
            );

    public List<ResultView> Views()
    {
        var space = Find(results[0].Name)! with { Axes = [], Places = frame.Places };
        string[] spaceNames = [.. space.SpaceAxes.Select(axis => axis.Name)];
        return results.ConvertAll(result => new ResultView(
            result.Name,
            result.Kind.Description,
            [.. AxesOf(result).Select(axis => axis.Name), .. result.HasSpace ? spaceNames : []],
            result.Units,
            $"/v1/jobs/{job.Id}/results/{result.Name}"
        ));
    }

    public Subject Subject(string name) =>
        Find(name) is { } array
            ? new Subject(array, name) { Kind = results.Find(result => result.Name == name)!.Kind, Sibling = Find }
            : throw Refuse.NotFound(
                $"The job has no result {Words.Quote(name)}. Choose from: {Words.List(results.Select(result => result.Name), 100)}."
            );

    public Dataset AsForecasts(string name) =>
        results.Find(result => result.Name == row.Forecasts) is { } result
            ? new JobForecasts(name, frame, result, (rows, cells, into) =>
                Read(result, [.. rows.ToArray().Select(number => (long)number)], cells, into)
            )
            : throw Refuse.Unusable(
                $"Job {job.Id} is a {job.Method}, which makes no forecasts to hand on. Use a job that combines or recalibrates."
            );

    private LabelledArray? Find(string name) =>
        results.Find(result => result.Name == name) is not { } result
            ? null
            : new LabelledArray(
                name,
                AxesOf(result),
                result.HasSpace ? frame.Places : new Nowhere(),
                (rows, cells, into) => Read(result, rows, cells, into)
            )
            {
                Units = result.Units,
                Description = result.Kind.Description,
                PeriodOf = LabelledArray.PeriodsOf(frame),
            };

    private IReadOnlyList<Axis> AxesOf(ResultSpec result) =>
        result.ByLead && frame.Leads is { } leads ? [Axis.Of(leads), .. result.Dimensions] : result.Dimensions;

    private void Read(ResultSpec result, ReadOnlySpan<long> rows, CellSet cells, Span<double> into) =>
        ChunkReader.Read(
            database,
            $"job {job.Id}",
            matrices.GetValueOrDefault(result.Name) ?? throw Input.NoJob(job.Id),
            rows,
            cells,
            into
        );
}

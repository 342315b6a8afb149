using Weighvane.Data.Arrays;
using Weighvane.Methods;
using Weighvane.Storage;
using Weighvane.Storage.Chunks;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Jobs;

/// <summary>A job as its workers hold it: its plan, and the stored output of its steps.</summary>
internal sealed class RunningJob(Database database, Guid id, JobPlan plan, Dictionary<string, ResultMatrix> matrices)
    : IResultStore
{
    public Guid Id => id;

    public JobPlan Plan => plan;

    public void Read(ResultSpec result, int firstRow, int rows, CellSet cells, Span<double> into)
    {
        long[] wanted = [.. Enumerable.Range(firstRow, rows).Select(row => (long)row)];
        ChunkReader.Read(database, $"job {id}", matrices[result.Name], wanted, cells, into);
    }

    public IEnumerable<double[]> Records(ResultSpec result)
    {
        var stage = plan.Stages.First(stage => stage.Results.Any(own => own.Name == result.Name));
        int first = plan.StepsOf(stage).Start.Value;
        int end = plan.StepsOf(stage).End.Value;

        using var db = database.Open();
        var steps = db.Steps.Where(step => step.JobId == id && step.Number >= first && step.Number < end);
        foreach (byte[]? records in steps.OrderBy(step => step.Number).Select(step => step.Records))
        {
            yield return StepRecords.Read(records!, stage, result);
        }
    }

    /// <summary>Stores a step's arrays, within the caller's transaction.</summary>
    public void Write(WeighvaneDb db, int step, StepOutput output) =>
        db.WithConnection(connection =>
        {
            using var writer = new ChunkWriter(connection);
            foreach (var result in output.Results.Where(result => result.Extent != Extent.Records))
            {
                var columns = plan.ColumnsOf(step, result);
                writer.Write(matrices[result.Name], columns.First, columns.Count, output.All(result));
            }

            writer.Complete();
        });
}

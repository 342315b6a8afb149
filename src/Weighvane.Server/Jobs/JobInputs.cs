using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.EntityFrameworkCore;
using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Methods;
using Weighvane.Server.Http;
using Weighvane.Server.Results;
using Weighvane.Storage;
using Weighvane.Storage.Datasets;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Jobs;

/// <summary>Finds what a request names, within one workspace, and plans the job on it.</summary>
internal sealed class JobInputs
{
    private const string JobPrefix = "job:";

    private readonly Database database;
    private readonly WeighvaneDb db;
    private readonly string workspace;
    private readonly Dictionary<string, DatasetRow> datasets = [];
    private readonly HashSet<Guid> sources = [];

    public JobInputs(Database database, WeighvaneDb db, string workspace, JobRequest request)
    {
        this.database = database;
        this.db = db;
        this.workspace = workspace;
        var method = MethodCatalog.Find(request.Method);
        string? reference = method.Needs(method.ReadOptions(request.Options)).Reference;
        Pinned = request with
        {
            Forecasts = [.. request.Forecasts.Take(JobPlan.MaxForecasts + 1).Select(Pin)],
            Observations = request.Observations is null ? null : Pin(request.Observations),
            Options = reference is null ? request.Options : WithReference(request.Options!.Value, Pin(reference)),
        };
        Plan = new JobPlan(Pinned, Open);
    }

    /// <summary>The request with every dataset at a fixed revision.</summary>
    public JobRequest Pinned { get; }

    public JobPlan Plan { get; }

    public long[] DatasetIds => [.. datasets.Values.Select(dataset => dataset.Id)];

    /// <summary>The datasets that were named without a revision.</summary>
    public HashSet<long> Unpinned { get; } = [];

    public Guid[] SourceJobs => [.. sources];

    /// <summary>Keeps them from being deleted until the caller's transaction ends.</summary>
    public void Hold()
    {
        var heldDatasets = db.Database.SqlQuery<long>(
            $"SELECT id AS \"Value\" FROM datasets WHERE id = ANY({DatasetIds}) FOR KEY SHARE"
        );
        var heldJobs = db.Database.SqlQuery<Guid>(
            $"SELECT id AS \"Value\" FROM jobs WHERE id = ANY({SourceJobs}) FOR KEY SHARE"
        );
        if (heldDatasets.ToList().Count < datasets.Count || heldJobs.ToList().Count < sources.Count)
        {
            throw Refuse.Conflict(
                "One of the request's datasets or jobs has just been deleted. Upload or run it again."
            );
        }
    }

    private static JsonElement WithReference(JsonElement options, string reference)
    {
        var changed = JsonObject.Create(options)!;
        changed["reference"] = reference;
        return JsonSerializer.SerializeToElement(changed);
    }

    private static (string Name, int? Revision) Parse(string text) =>
        text.Split('@') switch
        {
            [var name] => (Input.Name(name), null),
            [var name, var number] when int.TryParse(number, out int revision) => (Input.Name(name), revision),
            _ => throw Refuse.Malformed($"{Words.Quote(text)} names no dataset. Write name, name@3 or job:<id>."),
        };

    private string Pin(string text)
    {
        if (text.StartsWith(JobPrefix, StringComparison.Ordinal))
        {
            return JobPrefix + Input.JobId(text[JobPrefix.Length..]);
        }
        var (name, revision) = Parse(text);
        var row = datasets.GetValueOrDefault(name) ?? StoredDataset.Find(db, workspace, name);
        datasets[name] = row;
        if (revision is null)
        {
            Unpinned.Add(row.Id);
        }
        return $"{name}@{revision ?? row.Revision}";
    }

    private Dataset Open(string text, DatasetKind kind) =>
        text.StartsWith(JobPrefix, StringComparison.Ordinal) ? OpenJob(text, kind) : OpenDataset(text, kind);

    private Dataset OpenJob(string text, DatasetKind kind)
    {
        var id = Input.JobId(text[JobPrefix.Length..]);
        var job = db.Jobs.SingleOrDefault(job => job.Id == id && job.Workspace == workspace) ?? throw Input.NoJob(id);
        var results = JobResults.Open(database, db, job);
        if (kind != DatasetKind.Forecast)
        {
            throw Refuse.Unusable("A job's output cannot be the observations. Name an observation dataset.");
        }

        sources.Add(id);
        return results.AsForecasts(text);
    }

    private StoredDataset OpenDataset(string text, DatasetKind kind)
    {
        var (name, revision) = Parse(text);
        var row = datasets[name];
        if (row.Kind != kind)
        {
            throw Refuse.Unusable(
                $"{Words.Quote(name)} was uploaded with kind={RequestJson.Name(row.Kind)}, but stands where the request needs kind={RequestJson.Name(kind)}. Swap the names, or upload it again under another name."
            );
        }

        // Two revisions of one dataset are two models, told apart by their numbers.
        bool twice =
            Pinned.Forecasts.Distinct().Count(other => other.StartsWith($"{name}@", StringComparison.Ordinal)) > 1;
        return StoredDataset.Open(database, db, row, revision, twice ? text : null);
    }
}

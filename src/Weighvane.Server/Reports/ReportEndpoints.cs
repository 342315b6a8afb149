using Microsoft.AspNetCore.Http.HttpResults;
using Weighvane.Data;
using Weighvane.Server.Access;
using Weighvane.Server.Configurations;
using Weighvane.Server.Http;
using Weighvane.Server.Jobs;
using Weighvane.Server.Pictures;
using Weighvane.Server.Results;
using Weighvane.Storage;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Reports;

internal static class ReportEndpoints
{
    public static void MapReports(this IEndpointRouteBuilder app)
    {
        app.MapGet("/jobs/{id}/report", OfJob)
            .WithTags("Results")
            .WithName("getReport")
            .WithSummary("Get a job's findings as one HTML page")
            .Produces<string>(contentType: "text/html");
        app.MapGet("/jobs/{id}/scorecard", GetScorecard)
            .WithTags("Results")
            .WithName("getScorecard")
            .WithSummary("Get a picture of the headline scores by lead, with the confidence set marked")
            .Produces<byte[]>(contentType: "image/png")
            .ProducesProblem(StatusCodes.Status409Conflict);
        app.MapGet("/configurations/{name}/report", OfConfiguration)
            .WithTags("Configurations")
            .WithName("getConfigurationReport")
            .WithSummary("Get the report of its newest successful job, with the track record of what it has published")
            .Produces<string>(contentType: "text/html");
    }

    private static async Task<ContentHttpResult> OfJob(
        string id,
        HttpContext context,
        Caller caller,
        Database database,
        WeighvaneDb db,
        ConcurrencyLimits limits
    ) => await PageAsync(await JobViews.FindAsync(db, caller.Workspace, id), null, context, database, db, limits);

    private static async Task<ContentHttpResult> OfConfiguration(
        string name,
        HttpContext context,
        Caller caller,
        Database database,
        WeighvaneDb db,
        ConcurrencyLimits limits
    )
    {
        var record = new TrackRecord(database, db, await ConfigurationEndpoints.FindAsync(db, caller, name));
        return await ConfigurationEndpoints.FromNewestSuccessAsync(db, caller, name, context.Response, job =>
            PageAsync(job, record, context, database, db, limits)
        );
    }

    private static async Task<FileContentHttpResult> GetScorecard(
        string id,
        Caller caller,
        Database database,
        WeighvaneDb db,
        ConcurrencyLimits limits,
        CancellationToken cancellation
    )
    {
        var job = await JobViews.FindAsync(db, caller.Workspace, id);
        var scores = JobResults.Open(database, db, job).Scores;
        if (scores.Columns.Count == 0)
        {
            throw Refuse.Unusable("The job has no scores to draw. Its warnings say why.");
        }

        byte[] png = await limits.RunAsync(
            ConcurrencyLimits.Work.SmallRead,
            () => Scorecard.Draw(scores),
            cancellation
        );
        return TypedResults.File(png, "image/png");
    }

    private static async Task<ContentHttpResult> PageAsync(
        JobRow job,
        TrackRecord? record,
        HttpContext context,
        Database database,
        WeighvaneDb db,
        ConcurrencyLimits limits
    )
    {
        var view = JobViews.Describe(database, db, job);
        var results = job.Status == JobStatus.Succeeded ? JobResults.Open(database, db, job) : null;
        Report Draw() => new(view, results) { TrackRecord = record?.Read(context.RequestAborted) };
        var report = await limits.RunAsync(ConcurrencyLimits.Work.LargeRead, Draw, context.RequestAborted);
        context.Response.Headers.ContentSecurityPolicy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
        context.Response.Headers.CacheControl = "no-cache";
        return await Razor.ToResultAsync(Razor.Of<ReportPage, Report>(report));
    }
}

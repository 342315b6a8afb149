using Weighvane.Server.Access;
using Weighvane.Server.Http;
using Weighvane.Server.Results;
using Weighvane.Storage;

namespace Weighvane.Server.Jobs;

internal static class ResultEndpoints
{
    public static void MapResults(this IEndpointRouteBuilder app)
    {
        var job = app.MapGroup("/jobs/{id}").WithTags("Results");
        job.MapGet("/results/{name}", Get)
            .WithName("getResult")
            .WithSummary("Get one result of a job")
            .WithMetadata(new ArrayResponse())
            .ProducesProblem(StatusCodes.Status409Conflict);
    }

    private static async Task Get(
        string id,
        string name,
        [AsParameters] ArrayQuery query,
        HttpContext context,
        Caller caller,
        Database database,
        WeighvaneDb db,
        ArrayResponses responses
    ) =>
        await responses.SendAsync(
            context,
            query,
            JobResults.Open(database, db, await JobViews.FindAsync(db, caller.Workspace, id)).Serve(name)
        );
}

using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;
using Weighvane.Storage;

namespace Weighvane.Server.Hosting;

internal sealed record HealthView(string Status);

internal static class HealthEndpoints
{
    public static void MapHealth(this IEndpointRouteBuilder app)
    {
        var health = app.MapGroup("/health").WithTags("Health").AllowAnonymous();
        health
            .MapGet("/live", () => TypedResults.Ok(new HealthView("ok")))
            .WithName("live")
            .WithSummary("Whether the program is running");
        health
            .MapGet("/ready", Ready)
            .WithName("ready")
            .WithSummary("Whether it reaches its database")
            .ProducesProblem(StatusCodes.Status503ServiceUnavailable);

        // Some monitors ask with HEAD.
        health.MapMethods("/live", [HttpMethods.Head], () => TypedResults.Ok()).ExcludeFromDescription();
        health.MapMethods("/ready", [HttpMethods.Head], Ready).ExcludeFromDescription();
    }

    private static async Task<Ok<HealthView>> Ready(WeighvaneDb db, CancellationToken cancellation)
    {
        await db.Database.ExecuteSqlAsync($"SELECT 1", cancellation);
        return TypedResults.Ok(new HealthView("ok"));
    }
}

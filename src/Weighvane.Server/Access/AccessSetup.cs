using Hangfire;
using Weighvane.Server.Runtime;

namespace Weighvane.Server.Access;

internal static class AccessSetup
{
    public const string DashboardPath = "/hangfire";

    public static IServiceCollection AddAccess(this IServiceCollection services, Settings settings) =>
        services
            .AddSingleton<Gatekeeper>()
            .AddCors(cors =>
                cors.AddDefaultPolicy(policy =>
                    policy
                        .WithOrigins(settings.Origins())
                        .AllowAnyMethod()
                        .AllowAnyHeader()
                        .WithExposedHeaders("Location", "Retry-After", "Content-Disposition", "Content-Location")
                )
            );

    public static IApplicationBuilder UseAccess(this IApplicationBuilder app) =>
        app.UseCors().UseMiddleware<Gatekeeper>();

    /// <summary>The gatekeeper admits only admins here. Hangfire's own rule, "local addresses", would admit everyone behind a proxy.</summary>
    public static void MapDashboard(this WebApplication app) =>
        app.MapHangfireDashboard(
            DashboardPath,
            new DashboardOptions
            {
                Authorization = [],
                DashboardTitle = "Weighvane's queue",
                DisplayStorageConnectionString = false,

                // A step deleted here would leave its job waiting for ever; jobs are cancelled through the API.
                IsReadOnlyFunc = _ => true,
            }
        );
}

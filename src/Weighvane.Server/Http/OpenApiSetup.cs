namespace Weighvane.Server.Http;

internal static class OpenApiSetup
{
    public static IServiceCollection AddOpenApiDocument(this IServiceCollection services) => services.AddEndpointsApiExplorer().AddSwaggerGen();

    public static void UseOpenApiDocument(this WebApplication app) => app.UseSwagger().UseSwaggerUI();
}

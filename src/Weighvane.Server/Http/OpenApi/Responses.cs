using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;
using Microsoft.OpenApi;
using Swashbuckle.AspNetCore.SwaggerGen;
using Weighvane.Server.Results;

namespace Weighvane.Server.Http.OpenApi;

/// <summary>One coordinate of an array.</summary>
/// <param name="Dims">Empty where one label was picked.</param>
/// <param name="Data">Labels, nested as deep as <c>dims</c> is long.</param>
internal sealed record CoordinateView(
    IReadOnlyList<string> Dims,
    IReadOnlyDictionary<string, string> Attrs,
    object Data
);

/// <summary>A labelled array, in the form that xarray's DataArray.from_dict reads.</summary>
/// <param name="Data">Numbers, nested as deep as <c>dims</c> is long. A missing value is null.</param>
internal sealed record LabelledArrayView(
    string Name,
    IReadOnlyList<string> Dims,
    IReadOnlyDictionary<string, string> Attrs,
    IReadOnlyDictionary<string, CoordinateView> Coords,
    object? Data
);

/// <summary>Adds the arrays, the problems and the key to each operation, and an example to each answer.</summary>
internal sealed class Responses : IOperationFilter
{
    private static readonly JsonObject Examples = JsonNode
        .Parse(typeof(Responses).Assembly.GetManifestResourceStream("examples.json")!)!
        .AsObject();

    private static readonly Dictionary<int, string> Meanings = new()
    {
        [400] = "The request is malformed.",
        [401] = "A valid key is needed.",
        [403] = "The key's role, or the request's origin, does not allow this.",
        [404] = "There is no such thing in this workspace.",
        [409] = "It conflicts with what is stored.",
        [413] = "It is past a limit.",
        [415] = "The file's format is not known.",
        [422] = "The content cannot be used.",
        [429] = "Too many requests or jobs; see Retry-After.",
        [503] = "The database cannot be reached.",
    };

    public void Apply(OpenApiOperation operation, OperationFilterContext context)
    {
        var (metadata, responses) = (context.ApiDescription.ActionDescriptor.EndpointMetadata, operation.Responses!);
        var problems = responses.Keys.Select(int.Parse).Where(status => status >= 400).ToList();
        if (!metadata.OfType<IAllowAnonymous>().Any())
        {
            operation.Security =
            [
                new() { [new OpenApiSecuritySchemeReference(OpenApiSetup.KeyScheme, context.Document)] = [] },
            ];
            problems.AddRange(
                context.ApiDescription.RelativePath!.Contains('{', StringComparison.Ordinal)
                || metadata.OfType<JobBody>().Any()
                    ? [400, 401, 403, 404, 429]
                    : [400, 401, 403, 429]
            );
        }
        problems.AddRange(
            metadata.SelectMany(item =>
                item switch
                {
                    FileBody => [409, 413, 415, 422],
                    JobBody => [409, 413, 422],
                    ArrayResponse => [413, 422],
                    _ => Array.Empty<int>(),
                }
            )
        );
        if (metadata.OfType<ArrayResponse>().Any())
        {
            responses["200"] = new OpenApiResponse
            {
                Description = "The array, in the format that was asked for.",
                Content = ArrayResponses.Formats.ToDictionary(
                    format => format.MediaType,
                    format => new OpenApiMediaType
                    {
                        Schema =
                            format.Name == "json"
                                ? context.SchemaOf(typeof(LabelledArrayView))
                                : new OpenApiSchema
                                {
                                    Type = JsonSchemaType.String,
                                    Format = format.Name == "csv" ? null : "binary",
                                },
                    }
                ),
            };
        }
        foreach (int status in problems.Distinct().Order())
        {
            responses.Remove($"{status}");
            responses[$"{status}"] = new OpenApiResponse
            {
                Description = Meanings[status],
                Content = new Dictionary<string, OpenApiMediaType>
                {
                    ["application/problem+json"] = new() { Schema = context.SchemaOf(typeof(ProblemDetails)) },
                },
            };
        }
        foreach (
            var (type, media) in responses.Values.SelectMany(response =>
                response.Content ?? new Dictionary<string, OpenApiMediaType>()
            )
        )
        {
            media.Schema =
                type == "image/png"
                    ? new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary" }
                    : media.Schema;
            if (
                (media.Schema as OpenApiSchemaReference)?.Reference.Id is { } id
                && context.SchemaRepository.Schemas[id] is OpenApiSchema schema
            )
            {
                schema.Example = ExampleOf(id);
            }
            media.Example = Examples[type]?.DeepClone();
        }
    }

    private static JsonNode? ExampleOf(string id) =>
        id.EndsWith("Page", StringComparison.Ordinal)
            ? new JsonObject { ["items"] = new JsonArray(ExampleOf(id[..^4])), ["next"] = null }
            : Examples[id]?.DeepClone();
}

internal static class FilterContexts
{
    public static IOpenApiSchema SchemaOf(this OperationFilterContext context, Type type) =>
        context.SchemaGenerator.GenerateSchema(type, context.SchemaRepository);
}

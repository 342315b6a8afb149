using System.Reflection;
using System.Text.Json.Nodes;
using Microsoft.OpenApi;
using Swashbuckle.AspNetCore.Swagger;

namespace Weighvane.Server.Workbench.Models;

/// <summary>Makes the fields of the forms from the OpenAPI document, so that the two cannot differ.</summary>
internal sealed class ApiDescriptions(IServiceProvider services)
{
    private readonly Lazy<JsonNode> document = new(() => Load(services), LazyThreadSafetyMode.PublicationOnly);

    public IReadOnlyList<FormField> UploadParameters => field ??= ReadUploadParameters();

    /// <summary>The members of a type of options, with those that it inherits last.</summary>
    public List<FormField> OptionsOf(Type type)
    {
        const BindingFlags AnyCase = BindingFlags.Public | BindingFlags.Instance | BindingFlags.IgnoreCase;
        var members = Schema(type.Name)["properties"]!.AsObject();
        var ordered = members.OrderBy(member => type.BaseType!.GetProperty(member.Key, AnyCase) is not null);
        return [.. ordered.Select(member => Field(member.Key, member.Value!["description"], member.Value))];
    }

    private static JsonNode Load(IServiceProvider services)
    {
        using var scope = services.CreateScope();
        using var text = new StringWriter();
        var described = scope.ServiceProvider.GetRequiredService<ISwaggerProvider>().GetSwagger("v1");
        described.SerializeAsV3(new OpenApiJsonWriter(text));
        return JsonNode.Parse(text.ToString())!;
    }

    private static string? Show(JsonNode? value) =>
        value is JsonArray items ? string.Join(", ", items.Select(Show)) : value?.ToString();

    private List<FormField> ReadUploadParameters()
    {
        var parameters = document.Value["paths"]!["/v1/datasets/{name}/revisions"]!["post"]!["parameters"]!.AsArray();
        return
        [
            .. from parameter in parameters
            where (string?)parameter["in"] == "query"
            select Field((string)parameter["name"]!, parameter["description"], parameter["schema"]!),
        ];
    }

    private JsonNode Schema(string name) => document.Value["components"]!["schemas"]![name]!;

    private JsonNode Resolve(JsonNode schema)
    {
        var inner = (schema["allOf"] ?? schema["anyOf"])?[0] ?? schema;
        return (string?)inner["$ref"] is { } reference ? Schema(reference.Split('/')[^1]) : inner;
    }

    private FormField Field(string name, JsonNode? description, JsonNode schema)
    {
        var whole = Resolve(schema);
        var value = whole["items"] is { } item ? Resolve(item) : whole;
        string? type = (string?)value["type"];
        string[] named = [.. value["enum"]?.AsArray().Select(Show).OfType<string>() ?? []];
        string[] choices = type == "boolean" ? ["true", "false"] : named;
        string plainWords = $"{description}".Replace("`", "", StringComparison.Ordinal);
        return new FormField(name, plainWords, type, whole["items"] is not null, choices)
        {
            Default = Show(schema["default"]),
            IsDate = (string?)value["format"] == "date",
            Members = [.. value["properties"]?.AsObject().Select(member => member.Key) ?? []],
        };
    }
}

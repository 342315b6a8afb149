using System.ComponentModel;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Mvc.Infrastructure;
using Microsoft.OpenApi;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace Weighvane.Server.Http.OpenApi;

/// <summary>Gives parameters their descriptions, choices and examples.</summary>
internal sealed class Parameters : IOperationFilter
{
    public void Apply(OpenApiOperation operation, OperationFilterContext context)
    {
        string path = context.ApiDescription.RelativePath!;
        foreach (var parameter in operation.Parameters?.OfType<OpenApiParameter>() ?? [])
        {
            object[] attributes = (
                context
                    .ApiDescription.ParameterDescriptions.First(described => described.Name == parameter.Name)
                    .ParameterDescriptor as IParameterInfoParameterDescriptor
            )?.ParameterInfo.GetCustomAttributes(true) ?? [];
            (parameter.Description, parameter.Example) =
                parameter.In != ParameterLocation.Path
                    ? (attributes.OfType<DescriptionAttribute>().FirstOrDefault()?.Description, null)
                    : parameter.Name switch
                    {
                        "id" => ("The id that POST /v1/jobs gave.", null),
                        "name" when path.StartsWith("v1/configurations", StringComparison.Ordinal) => (
                            "Letters, digits, `.`, `_` and `-`.",
                            "weekly"
                        ),
                        "name" when path.StartsWith("v1/datasets", StringComparison.Ordinal) => (
                            "Letters, digits, `.`, `_` and `-`.",
                            context.ApiDescription.HttpMethod == "GET"
                                ? Methods.MethodCatalog.Find("sequential").Example.Datasets[^1].Name
                                : "my-forecasts"
                        ),
                        _ => ("One of those that the job lists.", (JsonNode?)"rmse"),
                    };
            if (attributes.OfType<ChoicesAttribute>().FirstOrDefault() is { } choices)
            {
                ((OpenApiSchema)parameter.Schema!).Enum = [.. choices.Values.Select(value => (JsonNode)value)];
            }

            // Swagger UI would otherwise fill a new item of a list with the word "string".
            if (parameter.Schema is OpenApiSchema { Items: OpenApiSchema item })
            {
                item.Example = "";
            }
        }
    }
}

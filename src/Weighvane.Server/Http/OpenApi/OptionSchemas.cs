using System.Text.Json;
using Microsoft.OpenApi;
using Swashbuckle.AspNetCore.SwaggerGen;
using Weighvane.Data.Preparation;
using Weighvane.Methods;

namespace Weighvane.Server.Http.OpenApi;

/// <summary>Gives options their defaults, taken from the types themselves, and lets answers gain members in later versions.</summary>
internal sealed class OptionSchemas : ISchemaFilter
{
    public void Apply(IOpenApiSchema schema, SchemaFilterContext context)
    {
        if (schema is not OpenApiSchema { Properties.Count: > 0 } own || context.MemberInfo is not null)
        {
            return;
        }
        if (
            context.Type == typeof(PrepareOptions)
            || context.Type == typeof(DegreeDayOptions)
            || MethodCatalog.All.Any(method => method.OptionsType == context.Type)
        )
        {
            foreach (
                var (name, value) in JsonSerializer
                    .SerializeToNode(Activator.CreateInstance(context.Type), context.Type, RequestJson.Options)!
                    .AsObject()
            )
            {
                var property = (OpenApiSchema)own.Properties![name];
                property.Default = value?.DeepClone();

                // In OpenAPI 3.0, "nullable" beside a reference has no effect, and null is not one of an enumeration's values.
                if (value is null && property.AllOf is [var choice])
                {
                    (property.AllOf, property.AnyOf) = (
                        null,
                        [
                            choice,
                            new OpenApiSchema
                            {
                                Type = JsonSchemaType.Object | JsonSchemaType.Null,
                                Enum = [JsonNullSentinel.JsonNull],
                            },
                        ]
                    );
                    property.Type = null;
                }
            }
        }
        else if (
            context.Type.Assembly != typeof(PrepareOptions).Assembly
            && context.Type != typeof(Configurations.Schedule)
        )
        {
            own.AdditionalPropertiesAllowed = true;
        }
    }
}

using Microsoft.AspNetCore.Http.Metadata;
using Weighvane.Data;

namespace Weighvane.Server.Http;

internal static class QueryCheck
{
    /// <summary>Refuses, by name, a query parameter that the route does not declare, or that is given twice and is not a list.</summary>
    public static Task RefuseUnknown(HttpContext context, RequestDelegate next)
    {
        if (
            context.Request.Query.Count > 0
            && context.GetEndpoint() is RouteEndpoint endpoint
            && context.Request.Path.StartsWithSegments("/v1")
        )
        {
            var declared = endpoint
                .Metadata.GetOrderedMetadata<IParameterBindingMetadata>()
                .SelectMany(parameter =>
                    parameter
                        .ParameterInfo.GetCustomAttributes(inherit: true)
                        .OfType<IFromQueryMetadata>()
                        .Select(query =>
                            (Name: query.Name ?? parameter.Name, parameter.ParameterInfo.ParameterType.IsArray)
                        )
                )
                .ToDictionary(StringComparer.OrdinalIgnoreCase);
            foreach (var (name, values) in context.Request.Query)
            {
                string? fault =
                    !declared.TryGetValue(name, out bool isList)
                        ? $"is not known here. {(declared.Count == 0 ? "This route takes none" : $"Choose from: {Words.List(declared.Keys, 40)}")}"
                    : values.Count > 1 && !isList ? "is given more than once. Keep one"
                    : values.Any(value => string.IsNullOrEmpty(value) || value.Any(char.IsControl))
                        ? "is empty, or holds a control character. Give it a value, or leave it out"
                    : null;
                if (fault is not null)
                {
                    throw Refuse.Malformed($"The query parameter {Words.Quote(name)} {fault}.");
                }
            }
        }
        return next(context);
    }
}

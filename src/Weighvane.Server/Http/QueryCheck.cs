using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.Extensions.Primitives;
using Weighvane.Data;

namespace Weighvane.Server.Http;

internal static class QueryCheck
{
    /// <summary>Refuses, by name, a query parameter that the route does not declare, or that is given twice and is not a list.</summary>
    public static Task RefuseUnknown(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        if (
            request.Query.Count == 0
            || !request.Path.StartsWithSegments("/v1")
            || context.GetEndpoint() is not RouteEndpoint endpoint
        )
        {
            return next(context);
        }

        var declared = Declared(endpoint);
        foreach (var (name, values) in request.Query)
        {
            if (FaultOf(name, values, declared) is { } fault)
            {
                throw Refuse.Malformed($"The query parameter {Words.Quote(name)} {fault}.");
            }
        }

        return next(context);
    }

    /// <summary>The route's query parameters, and for each whether it is a list.</summary>
    private static Dictionary<string, bool> Declared(RouteEndpoint endpoint)
    {
        var declared =
            from parameter in endpoint.Metadata.GetOrderedMetadata<IParameterBindingMetadata>()
            from query in parameter.ParameterInfo.GetCustomAttributes(inherit: true).OfType<IFromQueryMetadata>()
            select (query.Name ?? parameter.Name, parameter.ParameterInfo.ParameterType.IsArray);
        return declared.ToDictionary(StringComparer.OrdinalIgnoreCase);
    }

    private static string? FaultOf(string name, StringValues values, Dictionary<string, bool> declared)
    {
        if (!declared.TryGetValue(name, out bool isList))
        {
            string cure =
                declared.Count == 0 ? "This route takes none" : $"Choose from: {Words.List(declared.Keys, 40)}";
            return $"is not known here. {cure}";
        }

        if (values.Count > 1 && !isList)
        {
            return "is given more than once. Keep one";
        }

        if (values.Any(value => string.IsNullOrEmpty(value) || value.Any(char.IsControl)))
        {
            return "is empty, or holds a control character. Give it a value, or leave it out";
        }

        return null;
    }
}

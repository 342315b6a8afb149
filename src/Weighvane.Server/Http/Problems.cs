using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.WebUtilities;
using Weighvane.Data;
using Weighvane.Server.Runtime;
using Weighvane.Storage;

namespace Weighvane.Server.Http;

/// <summary>Turns every error into an RFC 9457 problem whose detail names the cause and the cure.</summary>
internal sealed partial class Problems(RequestDelegate next, Database database, ILogger<Problems> logger)
{
    public async Task InvokeAsync(HttpContext context)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";
        try
        {
            await next(context);
            if (!context.Response.HasStarted && context.Response.StatusCode is 404 or 405)
            {
                await WriteAsync(
                    context,
                    context.Response.StatusCode,
                    $"There is no route {context.Request.Method} {Words.Quote(context.Request.Path.Value)}. /swagger lists the routes."
                );
            }
        }
        catch (Exception error)
            when (context.RequestAborted.IsCancellationRequested && error is OperationCanceledException or IOException)
        {
            // The client has gone, so there is nobody to answer.
        }
        catch (Exception error) when (!context.Response.HasStarted)
        {
            var (status, detail) = Explain(error);
            if (status >= 500)
            {
                logger.RequestFailed(context.Request.Method, context.Request.Path, error);
            }
            await WriteAsync(context, status, detail);
        }
    }

    private (int Status, string Detail) Explain(Exception error) =>
        error switch
        {
            RefusalException refusal => ((int)refusal.Kind, refusal.Message),
            BadHttpRequestException when Binding().Match(error.Message) is { Success: true } match => (
                400,
                ExplainBinding(match)
            ),
            BadHttpRequestException bad => (bad.StatusCode, $"{bad.Message} Send the request again, whole."),
            DamagedDataException => (500, error.Message),
            _ when Faults.FullDisk(error, database) is { } disk => (503, $"{disk} Nothing was half stored."),
            _ when Faults.IsTransient(error) => (
                503,
                "The database cannot be reached at the moment. Nothing was half stored; try again in a few seconds."
            ),
            _ => (500, "The server met an error of its own, which is in its log. Nothing was half stored."),
        };

    private static string ExplainBinding(Match match)
    {
        string name = match.Groups["name"].Value;
        string type = match.Groups["type"].Value;
        string expected = type switch
        {
            _ when type.Contains("bool", StringComparison.OrdinalIgnoreCase) => "true or false",
            _ when type.Contains("int", StringComparison.OrdinalIgnoreCase) => "a whole number",
            _ => "a number",
        };
        string value = Words.Quote(match.Groups["value"].Value);
        return $"The parameter {name[..1].ToLowerInvariant()}{name[1..]} cannot be {value}. Give {expected}.";
    }

    private static Task WriteAsync(HttpContext context, int status, string detail)
    {
        context.Response.Headers.Remove("Content-Disposition");
        context.Response.ContentLength = null;
        if (status is 429 or 503)
        {
            context.Response.Headers.RetryAfter = "2";
        }
        return TypedResults
            .Problem(
                new ProblemDetails
                {
                    Status = status,
                    Title = ReasonPhrases.GetReasonPhrase(status),
                    Detail = detail,
                }
            )
            .ExecuteAsync(context);
    }

    [GeneratedRegex(
        "^Failed to bind parameter \"(?<type>\\S+) (?<name>\\w+)\" from \"(?<value>.*)\"\\.$",
        RegexOptions.Singleline
    )]
    private static partial Regex Binding();
}

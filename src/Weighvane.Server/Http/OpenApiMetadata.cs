namespace Weighvane.Server.Http;

/// <summary>The values that a text parameter takes, for the OpenAPI document.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
internal sealed class ChoicesAttribute(params string[] values) : Attribute
{
    public string[] Values => values;
}

// Routes read their own bodies and write their own arrays, so that errors can be explained. These tell the OpenAPI document what they take and give.

internal sealed record FileBody;

internal sealed record JobBody(bool WithKeep = false);

internal sealed record ScheduleBody;

internal sealed record WebhookBody;

internal sealed record ArrayResponse;

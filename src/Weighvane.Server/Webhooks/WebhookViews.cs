using Weighvane.Storage.Model;

namespace Weighvane.Server.Webhooks;

/// <summary>An address to tell of events, by the Standard Webhooks specification.</summary>
internal sealed record WebhookRequest
{
    /// <summary>Its host must be one that the operator lists in Weighvane__WebhookHosts.</summary>
    public required string Url { get; init; }

    /// <summary>Any of job.succeeded, job.failed and dataset.revised.</summary>
    public required IReadOnlyList<string> Events { get; init; }

    /// <summary>Keeps to the runs of this configuration, and to the datasets that it reads or publishes.</summary>
    public string? Configuration { get; init; }
}

/// <summary>One message to a webhook.</summary>
/// <param name="Id">Its <c>webhook-id</c> header, the same at every attempt.</param>
/// <param name="ResponseStatus">The HTTP status of the last answer.</param>
/// <param name="Error">Why the last attempt got no answer.</param>
internal sealed record DeliveryView(
    string Id,
    string Type,
    DeliveryStatus Status,
    int Attempts,
    DateTime CreatedAt,
    DateTime? LastAttemptAt,
    DateTime? NextAttemptAt,
    int? ResponseStatus,
    string? Error
)
{
    public static DeliveryView Of(DeliveryRow row) =>
        new(
            Signing.MessageId(row.Id),
            row.Type,
            row.Status,
            row.Attempts,
            row.CreatedAt,
            row.LastAttemptAt,
            row.NextAttemptAt,
            row.ResponseStatus,
            row.Error
        );
}

/// <summary>A webhook in a list.</summary>
internal class WebhookBrief(WebhookRow row)
{
    public string Name => row.Name;

    public string Url => row.Url;

    public IReadOnlyList<string> Events => row.Events;

    public string? Configuration => row.Configuration;

    /// <summary>Whether its receiver has answered 410. It then gets nothing until it is put again.</summary>
    public bool Disabled => row.Disabled;

    public DateTime UpdatedAt => row.UpdatedAt;
}

/// <summary>A webhook, with its last deliveries.</summary>
internal sealed class WebhookView(WebhookRow row, IReadOnlyList<DeliveryView> deliveries) : WebhookBrief(row)
{
    /// <summary>Newest first.</summary>
    public IReadOnlyList<DeliveryView> Deliveries => deliveries;
}

/// <summary>A webhook as it was just stored.</summary>
internal sealed class StoredWebhookView(WebhookRow row) : WebhookBrief(row)
{
    /// <summary>The key to verify its messages with. No other answer shows it.</summary>
    public string Secret { get; } = Signing.Show(row.Secret);
}

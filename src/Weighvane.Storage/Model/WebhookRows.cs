namespace Weighvane.Storage.Model;

public enum DeliveryStatus
{
    Pending,
    Delivered,
    Failed,
}

/// <summary>An address that is told of events.</summary>
public sealed class WebhookRow
{
    public long Id { get; init; }

    public required string Workspace { get; init; }

    public required string Name { get; init; }

    public string Url { get; set; } = "";

    /// <summary>The host and port of <see cref="Url"/>, as <c>host:port</c>.</summary>
    public string Authority { get; set; } = "";

    public string[] Events { get; set; } = [];

    /// <summary>The name of the one configuration that it is told of; null for all of the workspace.</summary>
    public string? Configuration { get; set; }

    /// <summary>The key that signs its messages.</summary>
    public required byte[] Secret { get; init; }

    /// <summary>Whether the receiver has answered 410, and so wants no more.</summary>
    public bool Disabled { get; set; }

    public DateTime UpdatedAt { get; set; }
}

/// <summary>One event on its way to one webhook.</summary>
public sealed class DeliveryRow
{
    public Guid Id { get; init; }

    public long WebhookId { get; init; }

    public required string Type { get; init; }

    /// <summary>The body, exactly as it is signed and sent.</summary>
    public required string Payload { get; init; }

    public DeliveryStatus Status { get; set; }

    public int Attempts { get; set; }

    public DateTime CreatedAt { get; init; }

    public DateTime? LastAttemptAt { get; set; }

    /// <summary>Null once it is no longer pending.</summary>
    public DateTime? NextAttemptAt { get; set; }

    /// <summary>The HTTP status of the last answer.</summary>
    public int? ResponseStatus { get; set; }

    /// <summary>Why the last attempt got no answer.</summary>
    public string? Error { get; set; }
}

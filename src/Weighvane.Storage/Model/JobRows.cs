namespace Weighvane.Storage.Model;

public enum JobStatus
{
    Queued,
    Running,
    Succeeded,
    Failed,
    Cancelled,
}

/// <summary>The state of a job. This row is the truth; Hangfire's queue only says what to look at next.</summary>
public sealed class JobRow
{
    public Guid Id { get; init; }

    public required string Workspace { get; init; }

    public required string Method { get; init; }

    /// <summary>The request as it was sent, with its revisions pinned. Workers plan from this.</summary>
    public required string Pinned { get; init; }

    /// <summary>The request with its defaults filled in as well.</summary>
    public required string Request { get; init; }

    public string? IdempotencyKey { get; init; }

    /// <summary>A hash of what was sent with that key.</summary>
    public string? Fingerprint { get; init; }

    public long? ConfigurationId { get; init; }

    public long[] DatasetIds { get; init; } = [];

    public Guid[] SourceJobs { get; init; } = [];

    public required string Version { get; init; }

    public JobStatus Status { get; set; }

    public string? Error { get; set; }

    public string[] Warnings { get; set; } = [];

    public string? Summary { get; set; }

    public int Tiles { get; init; }

    public int TilesQueued { get; set; }

    public int TilesDone { get; set; }

    public DateTime CreatedAt { get; init; }

    public DateTime? StartedAt { get; set; }

    public DateTime? FinishedAt { get; set; }
}

/// <summary>The labels of a job's results, kept apart from its state because they can be large. All are <see cref="StoredJson"/>.</summary>
public sealed class JobFrameRow
{
    public Guid JobId { get; init; }

    /// <summary>Its starts, leads and units.</summary>
    public required string Layout { get; init; }

    public required string Places { get; init; }

    public required string Results { get; init; }

    /// <summary>The result that other jobs can take as forecasts.</summary>
    public string? Forecasts { get; init; }
}

/// <summary>One tile of a job, or, with the number after the last tile's, its finish.</summary>
public sealed class StepRow
{
    public Guid JobId { get; init; }

    public int Number { get; init; }

    /// <summary>How often a worker has begun it.</summary>
    public int Attempts { get; set; }

    public bool Done { get; set; }

    /// <summary>The cases that it counted for warnings, as <see cref="StoredJson"/>.</summary>
    public string? Counts { get; set; }
}

using System.Text.Json;
using Weighvane.Server.Jobs;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Configurations;

/// <summary>When a configuration runs by itself: on a cron schedule, on new data, or both.</summary>
internal sealed record Schedule
{
    /// <summary>Five fields: minute, hour, day of month, month, day of week.</summary>
    public string? Cron { get; init; }

    /// <summary>The IANA time zone of <c>cron</c>, such as Europe/Berlin. Default UTC.</summary>
    public string? TimeZone { get; init; }

    /// <summary>Run when one of its datasets gets a new revision.</summary>
    public bool OnNewData { get; init; }

    /// <summary>How long uploads must pause before that run, so that a burst makes one: 1 to 86,400, by default 10.</summary>
    public int? QuietSeconds { get; init; }

    public static Schedule? Of(ConfigurationRow row) =>
        row.Cron is null && row.QuietSeconds is null
            ? null
            : new Schedule
            {
                Cron = row.Cron,
                TimeZone = row.TimeZone,
                OnNewData = row.QuietSeconds is not null,
                QuietSeconds = row.QuietSeconds,
            };
}

/// <summary>A stored job request.</summary>
/// <param name="Keep">How many of its finished jobs are retained.</param>
/// <param name="LastJob">Its newest run, however that went.</param>
/// <param name="LastSucceeded">The run whose results its stable addresses serve.</param>
internal sealed record ConfigurationView(
    string Name,
    string Method,
    IReadOnlyList<string> Forecasts,
    string? Observations,
    JsonElement? Prepare,
    JsonElement? Options,
    int Keep,
    Schedule? Schedule,
    DateTime UpdatedAt,
    JobBrief? LastJob,
    JobBrief? LastSucceeded
);

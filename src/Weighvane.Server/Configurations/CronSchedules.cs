using Cronos;
using Hangfire;
using Hangfire.Server;
using Weighvane.Data;
using Weighvane.Storage;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Configurations;

/// <summary>Cron schedules, as Hangfire's recurring jobs. Runs missed while no worker was up make one run.</summary>
/// <remarks>Stored schedules name this class and <see cref="Run"/>, so neither may be renamed without a migration.</remarks>
internal sealed class CronSchedules(Database database, IRecurringJobManager recurring, ConfigurationRuns runs)
{
    public void Set(ConfigurationRow row)
    {
        if (row.Cron is null)
        {
            Remove(row.Id);
            return;
        }
        if (
            row.TimeZone!.Length > 64
            || row.TimeZone.Contains('.', StringComparison.Ordinal)
            || !TimeZoneInfo.TryFindSystemTimeZoneById(row.TimeZone, out var zone)
        )
        {
            throw Refuse.Malformed(
                $"The time zone {Words.Quote(row.TimeZone)} is not known. Use an IANA name such as Europe/Berlin, or UTC."
            );
        }
        try
        {
            long id = row.Id;
            string cron =
                row.Cron.Length <= 200
                && (
                    row.Cron.StartsWith('@')
                        ? !row.Cron.Trim().Equals("@every_second", StringComparison.OrdinalIgnoreCase)
                        : row.Cron.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length == 5
                )
                    ? row.Cron
                    : throw new ArgumentException("It does not have five fields.");
            _ = CronExpression.Parse(cron).GetNextOccurrence(DateTime.UtcNow, zone)
                ?? throw new ArgumentException("No such day ever comes.");
            recurring.AddOrUpdate<CronSchedules>(
                NameOf(id),
                schedules => schedules.Run(id, null!),
                cron,
                new RecurringJobOptions { TimeZone = zone }
            );
        }
        catch (Exception error) when (error is ArgumentException or CronFormatException)
        {
            throw Refuse.Malformed(
                $"cron cannot be {Words.Quote(row.Cron)}: {error.GetBaseException().Message} Give minute, hour, day, month and weekday, such as \"0 6 * * 1\" for Mondays at 06:00."
            );
        }
    }

    public void Remove(long configuration) => recurring.RemoveIfExists(NameOf(configuration));

    [AutomaticRetry(Attempts = 10_000, DelaysInSeconds = [2, 10, 30], LogEvents = false)]
    public void Run(long configuration, PerformContext context)
    {
        using var db = database.Open();
        if (
            db.Configurations.SingleOrDefault(row => row.Id == configuration && row.Cron != null) is { } row
            && !runs.StartUnattended(row, $"\ncron {context.BackgroundJob.Id}")
        )
        {
            throw new RefusalException(RefusalKind.Busy, "The workspace's queue is full, so the run is tried again.");
        }
    }

    private static string NameOf(long configuration) => $"configuration-{configuration}";
}

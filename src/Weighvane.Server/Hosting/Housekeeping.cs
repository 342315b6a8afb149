using Microsoft.EntityFrameworkCore;
using Weighvane.Server.Configurations;
using Weighvane.Storage;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Hosting;

/// <summary>What every process does once a second: start the runs that new data have made due, and drop what is no longer wanted.</summary>
internal sealed class Housekeeping(Database database, ConfigurationRuns runs, ILogger<Housekeeping> logger)
    : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1));
        using var stopping = stoppingToken.Register(timer.Dispose);
        for (long tick = 1, failures = 0; await timer.WaitForNextTickAsync(CancellationToken.None); tick++)
        {
            try
            {
                await using var db = database.Open();
                runs.StartDue(db);
                if (tick % 5 == 0)
                {
                    Retention.Apply(db);
                    await db.Set<ResultMatrix>()
                        .Where(matrix =>
                            db.Jobs.Any(job =>
                                job.Id == matrix.JobId
                                && (job.Status == JobStatus.Failed || job.Status == JobStatus.Cancelled)
                            )
                        )
                        .ExecuteDeleteAsync(CancellationToken.None);
                }
                failures = 0;
            }
            catch (Exception error)
            {
                if (failures++ % 60 == 0)
                {
                    logger.HousekeepingFailed(error);
                }
            }
        }
    }
}

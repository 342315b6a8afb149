using Microsoft.EntityFrameworkCore;
using Weighvane.Server.Configurations;
using Weighvane.Server.Jobs;
using Weighvane.Server.Runtime;
using Weighvane.Storage;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Hosting;

/// <summary>What every process does once a second: start the runs that new data have made due, and drop what is no longer wanted.</summary>
internal sealed class Housekeeping(Database database, ConfigurationRuns runs, ILogger<Housekeeping> logger)
    : BackgroundService
{
    private const int TicksPerSweep = 5;
    private const int FailuresPerLogEntry = 60;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1));
        using var stopping = stoppingToken.Register(timer.Dispose);
        long failures = 0;
        for (long tick = 1; await timer.WaitForNextTickAsync(CancellationToken.None); tick++)
        {
            try
            {
                await using var db = database.Open();
                runs.StartDue(db);
                if (tick % TicksPerSweep == 0)
                {
                    Retention.Apply(db);
                    DropOutputOfStoppedJobs(db);
                }
                failures = 0;
            }
            catch (Exception error)
            {
                if (failures++ % FailuresPerLogEntry == 0)
                {
                    logger.HousekeepingFailed(error);
                }
            }
        }
    }

    private static void DropOutputOfStoppedJobs(WeighvaneDb db)
    {
        var stopped = db.Jobs.Where(job => job.Status == JobStatus.Failed || job.Status == JobStatus.Cancelled);
        db.Set<ResultMatrix>().Where(matrix => stopped.Any(job => job.Id == matrix.JobId)).ExecuteDelete();
        db.Steps.Where(step => step.Records != null && stopped.Any(job => job.Id == step.JobId))
            .ExecuteUpdate(set => set.SetProperty(step => step.Records, (byte[]?)null));
    }
}

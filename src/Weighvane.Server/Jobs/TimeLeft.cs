using Weighvane.Storage.Model;

namespace Weighvane.Server.Jobs;

/// <summary>Estimates how long a job will still take: from its plan at first, and more and more from its own pace.</summary>
internal static class TimeLeft
{
    /// <summary>The plan's estimate counts as much as this many seconds of work that were timed.</summary>
    private const double TrustInPlan = 1;

    /// <returns>Null for an unfinished job that was planned without an estimate.</returns>
    public static double? Seconds(JobRow job, DateTime now)
    {
        if (job.FinishedAt is not null)
        {
            return 0;
        }

        if (job.StageSeconds is not { } stageSeconds)
        {
            return null;
        }

        int[] bounds = job.StageBounds();
        double done = 0;
        double left = 0;
        foreach (var (stage, seconds) in stageSeconds.Index())
        {
            int steps = bounds[stage + 1] - bounds[stage];
            double share = Math.Clamp((job.TilesDone - bounds[stage]) / (double)steps, 0, 1);
            double onAllCores = seconds / Math.Min(steps, Environment.ProcessorCount);
            done += share * onAllCores;
            left += (1 - share) * onAllCores;
        }

        double elapsed = Math.Max(0, (now - (job.StartedAt ?? now)).TotalSeconds);
        double pace = job.TilesDone == 0 ? 1 : (elapsed + TrustInPlan) / (done + TrustInPlan);
        return Math.Round(left * pace, 1);
    }
}

using System.Threading.RateLimiting;
using Weighvane.Data;

namespace Weighvane.Server.Http;

/// <summary>Bounds how many requests of each heavy kind work at once, and so the memory and connections that they hold. The others wait their turn.</summary>
internal sealed class ConcurrencyLimits : IDisposable
{
    public const int Waiting = 500;

    private readonly PartitionedRateLimiter<Work> limiter = PartitionedRateLimiter.Create<Work, Work>(work =>
        RateLimitPartition.GetConcurrencyLimiter(work, _ => new ConcurrencyLimiterOptions
        {
            PermitLimit = work is Work.LargeUpload or Work.LargeRead ? 2 : 4,
            QueueLimit = Waiting,
        })
    );

    public enum Work
    {
        SmallUpload,
        LargeUpload,
        SmallRead,
        LargeRead,
        Planning,
    }

    /// <summary>Runs blocking work on a thread of its own, so that it cannot starve the pool that answers requests.</summary>
    public async Task<T> RunAsync<T>(Work kind, Func<T> work, CancellationToken cancellation)
    {
        using var lease = await limiter.AcquireAsync(kind, 1, cancellation);
        if (!lease.IsAcquired)
        {
            throw new RefusalException(
                RefusalKind.Busy,
                $"{Waiting} requests of this kind are waiting already. Try again in a few seconds."
            );
        }

        return await Task.Factory.StartNew(work, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public void Dispose() => limiter.Dispose();
}

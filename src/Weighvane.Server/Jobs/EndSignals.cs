using System.Collections.Concurrent;

namespace Weighvane.Server.Jobs;

/// <summary>Wakes the requests that wait for a job, if it ends in this process. Of other processes' jobs they learn by looking again.</summary>
internal sealed class EndSignals
{
    private readonly ConcurrentDictionary<Guid, TaskCompletionSource> awaited = [];

    public void Ended(Guid job)
    {
        if (awaited.TryRemove(job, out var signal))
        {
            signal.SetResult();
        }
    }

    /// <summary>Waits until the job ends, but no longer than a pause.</summary>
    public async Task PauseAsync(Guid job, TimeSpan pause, CancellationToken cancellation)
    {
        var signal = awaited.GetOrAdd(job, _ => new(TaskCreationOptions.RunContinuationsAsynchronously));
        await signal.Task.WaitAsync(pause, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        awaited.TryRemove(job, out _);
        cancellation.ThrowIfCancellationRequested();
    }
}

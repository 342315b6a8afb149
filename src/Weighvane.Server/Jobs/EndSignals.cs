using System.Collections.Concurrent;

namespace Weighvane.Server.Jobs;

/// <summary>Wakes the requests that wait for a job, if it ends in this process. Of other processes' jobs they learn by looking again.</summary>
internal sealed class EndSignals
{
    /// <summary>Each waiting request's signal, and its job.</summary>
    private readonly ConcurrentDictionary<TaskCompletionSource, Guid> waiting = [];

    public void Ended(Guid job)
    {
        foreach (var (signal, awaited) in waiting)
        {
            if (awaited == job)
            {
                signal.TrySetResult();
            }
        }
    }

    /// <summary>Waits until the job ends, but no longer than a pause.</summary>
    public async Task PauseAsync(Guid job, TimeSpan pause, CancellationToken cancellation)
    {
        var signal = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        waiting[signal] = job;
        await signal.Task.WaitAsync(pause, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        waiting.TryRemove(signal, out _);
        cancellation.ThrowIfCancellationRequested();
    }
}

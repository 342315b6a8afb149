namespace Weighvane.Storage.Datasets;

internal static class Prefetching
{
    /// <summary>Makes each next item on another thread while the current one is used, so that decoding and storing overlap.</summary>
    public static IEnumerable<T> Prefetch<T>(this IEnumerable<T> items)
    {
        using var source = items.GetEnumerator();
        Task<bool> Next() =>
            Task.Factory.StartNew(
                source.MoveNext,
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        var next = Next();
        try
        {
            while (next.GetAwaiter().GetResult())
            {
                var current = source.Current;
                next = Next();
                yield return current;
            }
        }
        finally
        {
            // The source may not be disposed under the other thread.
            Task.WaitAny(next);
        }
    }
}

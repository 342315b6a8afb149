using System.Diagnostics;

namespace Weighvane.Harness;

public static class Wait
{
    /// <summary>Far longer than anything should take: it turns a hang into a failure, and is no test of speed.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(4);

    public static async Task UntilAsync(Func<Task<bool>> done, string what)
    {
        for (var waited = Stopwatch.StartNew(); !await done(); await Task.Delay(25))
        {
            if (waited.Elapsed > Patience)
            {
                throw new TimeoutException($"Waited in vain for {what}.");
            }
        }
    }
}

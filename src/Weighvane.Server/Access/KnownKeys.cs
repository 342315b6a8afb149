using System.Collections.Immutable;
using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using Weighvane.Storage;

namespace Weighvane.Server.Access;

/// <summary>Tells real keys from made-up ones without a query for each request, so that a flood is turned away before it costs one. It grants nothing.</summary>
internal sealed class KnownKeys(Database database)
{
    private static readonly TimeSpan MinAge = TimeSpan.FromSeconds(1);

    private ImmutableHashSet<string> hashes = [];
    private long loadedAt;

    /// <summary>A key that is not known has the list loaded again, but at most once a second.</summary>
    public async ValueTask<bool> HasAsync(byte[] hash)
    {
        string name = Convert.ToHexString(hash);
        if (!hashes.Contains(name) && TryBeginLoad())
        {
            await using var db = database.Open();
            var active = await db.Keys.Where(key => key.RevokedAt == null).Select(key => key.Hash).ToListAsync();
            hashes = [.. active.Select(Convert.ToHexString)];
        }

        return hashes.Contains(name);
    }

    public void Add(byte[] hash) =>
        ImmutableInterlocked.Update(ref hashes, known => known.Add(Convert.ToHexString(hash)));

    private bool TryBeginLoad()
    {
        long last = Interlocked.Read(ref loadedAt);
        bool isOld = last == 0 || Stopwatch.GetElapsedTime(last) >= MinAge;
        return isOld && Interlocked.CompareExchange(ref loadedAt, Stopwatch.GetTimestamp(), last) == last;
    }
}

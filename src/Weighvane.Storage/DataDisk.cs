using System.Diagnostics;
using Microsoft.EntityFrameworkCore;

namespace Weighvane.Storage;

/// <summary>
/// The disk under the embedded database. PostgreSQL stops when it cannot write its log, and deleting writes to the log
/// too, so new data are refused while a reserve is still free.
/// </summary>
/// <param name="reserve">In bytes; null for a quarter of the disk, up to 1 GiB.</param>
public sealed class DataDisk(string directory, long? reserve)
{
    private const long MaxReserve = 1L << 30;

    /// <summary>With less than this free, a failure of the database is put down to the disk.</summary>
    private const long NextToNothing = 4 << 20;

    private static readonly TimeSpan ReclaimInterval = TimeSpan.FromSeconds(2);

    private readonly DriveInfo drive = new(directory);
    private readonly Lock reclaiming = new();
    private long reclaimedAt;
    private bool hasReclaimed;

    public string Directory => directory;

    public bool IsFull => drive.AvailableFreeSpace < NextToNothing;

    public bool IsLow => drive.AvailableFreeSpace < Reserve;

    private long Reserve => reserve ?? Math.Min(MaxReserve, drive.TotalSize / 4);

    /// <summary>Refuses to begin an upload or a job, unless the reserve is free or can be won back from deleted data.</summary>
    public void RequireReserve(Database database)
    {
        if (!IsLow)
        {
            return;
        }

        RequireFloor();
        lock (reclaiming)
        {
            if (reclaimedAt == 0 || Stopwatch.GetElapsedTime(reclaimedAt) > ReclaimInterval)
            {
                hasReclaimed = TryReclaim(database);
                reclaimedAt = Stopwatch.GetTimestamp();
            }

            if (!hasReclaimed)
            {
                throw NoRoom();
            }
        }
    }

    /// <summary>Stops an upload or a job before it uses up half of the reserve.</summary>
    /// <param name="values">How many are about to be written, each to the log and to its table.</param>
    public void RequireFloor(long values = 0)
    {
        if (drive.AvailableFreeSpace - 2 * sizeof(double) * values < Reserve / 2)
        {
            throw NoRoom();
        }
    }

    private NoRoomException NoRoom() =>
        new(
            $"The database's disk is full: {directory} has {drive.AvailableFreeSpace >> 20:N0} MiB free, "
                + $"and {Reserve >> 20:N0} MiB are kept for reading and deleting. "
                + "Delete jobs or datasets, or enlarge it, and try again."
        );

    /// <summary>Deleted values leave holes in their table, which new ones can fill but the disk does not see.</summary>
    /// <returns>Whether those make up the reserve.</returns>
    private bool TryReclaim(Database database)
    {
        using var db = database.Open();

        // A row takes about a twentieth more than its values, and 200 bytes.
        var holes = db.Database.SqlQuery<long>(
            $"""
            SELECT (pg_table_size('chunks') - coalesce(sum(octet_length(data) * 1.05 + 200), 0))::bigint AS "Value"
            FROM chunks
            """
        );
        if (drive.AvailableFreeSpace + holes.AsEnumerable().Single() < Reserve)
        {
            return false;
        }

        // At full speed, the vacuum's own log would outrun the checkpoints and fill the disk.
        db.WithConnection(_ =>
        {
            db.Database.ExecuteSql($"SET vacuum_cost_delay = 2");
            db.Database.ExecuteSql($"VACUUM (SKIP_LOCKED) chunks");
        });
        return true;
    }
}

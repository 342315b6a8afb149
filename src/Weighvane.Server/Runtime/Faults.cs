using System.Net.Sockets;
using System.Transactions;
using Npgsql;
using Weighvane.Storage;

namespace Weighvane.Server.Runtime;

internal static class Faults
{
    /// <summary>ENOSPC, and EDQUOT on Linux and on macOS, as .NET reports them; and the two like codes of Windows.</summary>
    private static readonly int[] NoSpaceCodes = [28, 122, 69, unchecked((int)0x80070070), unchecked((int)0x80070027)];

    /// <summary>Says which disk is full, where that is why something failed.</summary>
    public static string? FullDisk(Exception error, Database database)
    {
        var causes = Causes(error).ToList();
        if (causes.OfType<NoRoomException>().FirstOrDefault() is { } refused)
        {
            return refused.Message;
        }

        // PostgreSQL fails in many ways without room, and at worst does not run at all.
        bool failsWhileFull = causes.Exists(IsOfDatabase) && database.Disk is { IsFull: true };
        bool isDownWhileLow = IsTransient(error) && database.Disk is { IsLow: true };
        if (causes.Exists(IsDiskFull) || failsWhileFull || isDownWhileLow)
        {
            string where = database.Disk is { } disk ? $", at {disk.Directory}" : "";
            return $"The database's disk is full{where}. Free some room or enlarge it, and try again.";
        }

        if (causes.Exists(cause => cause is IOException && NoSpaceCodes.Contains(cause.HResult)))
        {
            return $"The disk for temporary files is full, at {Path.GetTempPath()}. "
                + "Free some room or point TMPDIR at a larger one, and try again.";
        }

        return null;
    }

    /// <summary>Whether the machinery failed in a way that passes, as when PostgreSQL restarts. Only these are tried again.</summary>
    public static bool IsTransient(Exception error) =>
        error switch
        {
            _ when Causes(error).Any(IsDiskFull) => false,
            PostgresException postgres => postgres.IsTransient,
            NpgsqlException or SocketException or TimeoutException or TransactionException => true,
            _ => error.InnerException is { } inner && IsTransient(inner),
        };

    /// <summary>What a job's owner is told of an error that nothing explains.</summary>
    public static string OwnError(Exception error) =>
        $"The job met an error in the program itself ({error.GetType().Name}), which is in the worker's log. "
        + "Please report it with the request.";

    private static bool IsDiskFull(Exception cause) =>
        cause is PostgresException { SqlState: PostgresErrorCodes.DiskFull };

    private static bool IsOfDatabase(Exception cause) => cause is NpgsqlException or TransactionException;

    private static IEnumerable<Exception> Causes(Exception error)
    {
        for (var cause = error; cause is not null; cause = cause.InnerException)
        {
            yield return cause;
        }
    }
}

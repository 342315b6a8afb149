using System.Net.Sockets;
using System.Transactions;
using Npgsql;

namespace Weighvane.Server.Jobs;

internal static class Faults
{
    public const string FullDisk = "The database's disk is full. Free some room or enlarge it, and try again.";

    public static bool IsFullDisk(Exception error) =>
        error is PostgresException { SqlState: PostgresErrorCodes.DiskFull }
        || (error.InnerException is { } inner && IsFullDisk(inner));

    /// <summary>Whether the machinery failed in a way that passes, as when PostgreSQL restarts. Only these are tried again.</summary>
    public static bool IsPassing(Exception error) =>
        !IsFullDisk(error)
        && (
            error
                is NpgsqlException { IsTransient: true }
                    or (NpgsqlException and not PostgresException)
                    or SocketException
                    or TimeoutException
                    or TransactionException
            || (error.InnerException is { } inner && IsPassing(inner))
        );
}

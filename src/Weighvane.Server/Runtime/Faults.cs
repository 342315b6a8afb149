using System.Net.Sockets;
using System.Transactions;
using Npgsql;

namespace Weighvane.Server.Runtime;

internal static class Faults
{
    public const string FullDisk = "The database's disk is full. Free some room or enlarge it, and try again.";

    public static bool IsFullDisk(Exception error) =>
        error is PostgresException { SqlState: PostgresErrorCodes.DiskFull }
        || (error.InnerException is { } inner && IsFullDisk(inner));

    /// <summary>Whether the machinery failed in a way that passes, as when PostgreSQL restarts. Only these are tried again.</summary>
    public static bool IsTransient(Exception error) =>
        error switch
        {
            _ when IsFullDisk(error) => false,
            PostgresException postgres => postgres.IsTransient,
            NpgsqlException or SocketException or TimeoutException or TransactionException => true,
            _ => error.InnerException is { } inner && IsTransient(inner),
        };
}

using System.Net.Sockets;
using System.Transactions;
using Npgsql;

namespace Weighvane.Server.Jobs;

internal static class Faults
{
    /// <summary>Whether the machinery failed in a way that passes, as when PostgreSQL restarts. Only these are tried again.</summary>
    public static bool IsPassing(Exception error) =>
        error is NpgsqlException { IsTransient: true } or (NpgsqlException and not PostgresException) or SocketException or TimeoutException or TransactionException
        || (error.InnerException is { } inner && IsPassing(inner));
}

using Npgsql;
using Weighvane.Server.Runtime;
using Weighvane.Storage;

namespace Weighvane.Server.Hosting;

/// <summary>
/// Shows PostgreSQL once a second that this process is alive, by a query that ends the connections of any process whose
/// own pulse has stopped. One whose network has vanished would otherwise keep its locks for hours.
/// </summary>
/// <remarks>A timeout on idle transactions would miss a stalled COPY, and would end a long upload that is only parsing.</remarks>
internal sealed class Pulse(Database database, Settings settings, ILogger<Pulse> logger)
    : StandingConnection(database, "pulse")
{
    /// <summary>A process on a crowded machine may miss some beats.</summary>
    private const int MinSilenceSeconds = 10;

    private const string EndSilentProcesses = """
        WITH ours AS MATERIALIZED (
            SELECT pid, application_name AS name, state_change FROM pg_stat_activity
            WHERE datname = current_database() AND usename = current_user),
        silent AS MATERIALIZED (
            SELECT DISTINCT ours.pid FROM ours JOIN ours AS pulse ON starts_with(ours.name, left(pulse.name, -length(' pulse')))
            WHERE pulse.name ~ ' [0-9a-f]{12} pulse$' AND pulse.state_change < now() - $1)
        SELECT count(pg_terminate_backend(pid)) FROM silent
        """;

    protected override void Use(NpgsqlConnection connection, CancellationToken stopping)
    {
        var silence = TimeSpan.FromSeconds(Math.Max(MinSilenceSeconds, settings.WorkerTimeoutSeconds));
        using var command = new NpgsqlCommand(EndSilentProcesses, connection);
        command.Parameters.Add(new NpgsqlParameter { Value = silence });
        do
        {
            if (command.ExecuteScalar() is long ended and > 0)
            {
                logger.SilentConnectionsEnded(ended);
            }
        } while (!stopping.WaitHandle.WaitOne(TimeSpan.FromSeconds(1)));
    }
}

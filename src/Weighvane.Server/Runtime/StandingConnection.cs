using Npgsql;
using Weighvane.Storage;

namespace Weighvane.Server.Runtime;

/// <summary>Work on a connection and a thread of its own, so that a busy pool cannot hold it up. It reconnects after any fault.</summary>
/// <param name="purpose">One word, which names the connection to PostgreSQL.</param>
internal abstract class StandingConnection(Database database, string purpose) : BackgroundService
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    protected sealed override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.Factory.StartNew(
            () => KeepUp(stoppingToken),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

    /// <summary>Returns only when the process stops.</summary>
    protected abstract void Use(NpgsqlConnection connection, CancellationToken stopping);

    private void KeepUp(CancellationToken stopping)
    {
        do
        {
            try
            {
                using var connection = database.NewStandingConnection(purpose);
                connection.Open();
                Use(connection, stopping);
            }
            catch (Exception error)
                when (error is NpgsqlException or InvalidOperationException || Faults.IsTransient(error))
            {
                // Housekeeping meets the same fault, and logs it.
            }
        } while (!stopping.WaitHandle.WaitOne(Pause));
    }
}

using Hangfire;
using Hangfire.PostgreSql;
using Npgsql;
using Weighvane.Server.Runtime;
using Weighvane.Storage;

namespace Weighvane.Server.Jobs;

internal static class JobSetup
{
    public static void AddJobs(this IServiceCollection services, Database database, Settings settings)
    {
        services.AddSingleton<JobStorage>(
            new PostgreSqlStorage(
                new SharedPool(database),
                new PostgreSqlStorageOptions
                {
                    PrepareSchemaIfNecessary = false,
                    EnableLongPolling = true,
                    QueuePollInterval = TimeSpan.FromSeconds(1),

                    // Without sliding, a step that outlasts the timeout would be started again beside itself.
                    UseSlidingInvisibilityTimeout = true,
                    InvisibilityTimeout = TimeSpan.FromSeconds(settings.WorkerTimeoutSeconds),

                    // A killed worker's lock on a step must not outlive the step's own timeout by much.
                    DistributedLockTimeout = TimeSpan.FromSeconds(settings.WorkerTimeoutSeconds),
                }
            )
        );
        services.AddHangfire(hangfire =>
            hangfire
                .SetDataCompatibilityLevel(CompatibilityLevel.Version_180)
                .UseSimpleAssemblyNameTypeSerializer()
                .UseRecommendedSerializerSettings()
        );
        services
            .AddSingleton<StepQueue>()
            .AddSingleton<JobSubmission>()
            .AddSingleton<StepWork>()
            .AddSingleton<JobSteps>();
        if (settings.Workers > 0)
        {
            services.AddHangfireServer(server =>
            {
                server.WorkerCount = settings.Workers;
                server.Queues = StepQueue.Names;
                server.SchedulePollingInterval = TimeSpan.FromSeconds(2);
                server.HeartbeatInterval = TimeSpan.FromSeconds(10);
            });
        }
    }

    private sealed class SharedPool(Database database) : IConnectionFactory
    {
        public NpgsqlConnection GetOrCreateConnection() => database.Source.CreateConnection();
    }
}

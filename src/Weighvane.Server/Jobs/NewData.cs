using Microsoft.EntityFrameworkCore;
using Weighvane.Server.Webhooks;
using Weighvane.Storage;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Jobs;

/// <summary>Tells the configurations and webhooks that wait for new data, within the transaction that stores them.</summary>
internal static class NewData
{
    public static void Announce(WeighvaneDb db, DatasetRow revised)
    {
        Mark(db, revised.Workspace, revised.Id, null);
        Outbox.DatasetRevised(db, revised);
    }

    /// <param name="configuration">The name of the configuration that it is a run of.</param>
    /// <param name="published">The dataset that it has added to.</param>
    public static void Announce(WeighvaneDb db, JobRow succeeded, string? configuration, DatasetRow? published)
    {
        if (configuration is not null)
        {
            Mark(db, succeeded.Workspace, published?.Id, configuration);
        }

        if (published is not null)
        {
            Outbox.DatasetRevised(db, published);
        }

        Outbox.JobEnded(db, succeeded);
    }

    // One statement locks the rows in one order, so that two announcements cannot deadlock.
    private static void Mark(WeighvaneDb db, string workspace, long? dataset, string? configuration) =>
        db.Database.ExecuteSql(
            $"""
            UPDATE configurations
            SET first_upload_at = coalesce(first_upload_at, clock_timestamp()), last_upload_at = clock_timestamp()
            WHERE id IN (
                SELECT id FROM configurations
                WHERE workspace = {workspace} AND (quiet_seconds IS NOT NULL OR held_since IS NOT NULL)
                    AND ({dataset}::bigint = ANY(watched_ids) OR {configuration}::text = ANY(source_configurations))
                ORDER BY id FOR NO KEY UPDATE)
            """
        );
}

using System.IO.Pipelines;

namespace Weighvane.Server.Tests;

/// <summary>What must not hold up, or half store, a job or a request.</summary>
public class QueueTests(Postgres postgres)
{
    private static readonly (string, string) NoWorkers = ("Weighvane__Workers", "0");
    private static readonly (string, string) Impatient = ("Weighvane__WorkerTimeoutSeconds", "3");

    [Fact]
    public async Task A_worker_whose_network_vanishes_in_mid_commit_loses_its_locks()
    {
        var database = await postgres.NewDatabaseAsync();
        using var server = await RunningProgram.ServeAsync(database.Setting, NoWorkers, Impatient);
        var api = await new Client(server.Address).SeriesAsync();
        string finished = await api.SubmitAsync(Scenes.Combine);
        string cancelled = await api.SubmitAsync(Scenes.Combine);

        // Each of the two steps has written its output and locked its job when the line goes dead.
        using var relay = new Relay(database, "IS NULL FOR NO KEY UPDATE", connections: 2);
        using var lost = await RunningProgram.WorkAsync(relay.Database.Setting, ("Weighvane__Workers", "2"), Impatient);
        await relay.Silent.WaitAsync(Wait.Patience);
        var cancelling = api.PostAsync($"{cancelled}/cancel");
        await database.UntilAnyAsync(
            "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
        );
        using var worker = await RunningProgram.WorkAsync(database.Setting, Impatient);

        Assert.Equal("cancelled", (await cancelling.WaitAsync(Wait.Patience))["status"]);
        string weights = (await api.GetAsync($"{await api.SuccessOfAsync(finished)}/results/weights")).Text;
        Assert.Equal((await api.GetAsync($"{await api.RunAsync(Scenes.Combine)}/results/weights")).Text, weights);
    }

    [Fact]
    public async Task An_abandoned_step_goes_first_and_keeps_the_tiles_that_its_job_was_cut_into()
    {
        var database = await postgres.NewDatabaseAsync();
        using var server = await RunningProgram.ServeAsync(database.Setting, NoWorkers);
        var api = await new Client(server.Address).HindcastsAsync(rows: 12, columns: 50);
        string fresh = await api.SubmitAsync(Scenes.Bootstrap);
        string abandoned = await api.SubmitAsync(Scenes.Bootstrap);

        // As a killed worker leaves its step, and as another version might have cut the same number of tiles.
        string own = $"id = '{Path.GetFileName(abandoned)}'";
        await database.ExecuteAsync(
            "UPDATE hangfire.jobqueue SET fetchedat = now() - interval '1 hour' WHERE id = (SELECT max(id) FROM hangfire.jobqueue)"
        );
        object? tileCells = await database.ExecuteAsync(
            $"UPDATE jobs SET tile_cells = tile_cells + 1 WHERE {own} RETURNING tile_cells"
        );
        using var worker = await RunningProgram.WorkAsync(database.Setting, ("Weighvane__Workers", "1"));

        string expected = (await api.GetAsync($"{await api.SuccessOfAsync(fresh)}/results/rmse")).Text;
        Assert.Equal(expected, (await api.GetAsync($"{await api.SuccessOfAsync(abandoned)}/results/rmse")).Text);
        Assert.Equal(
            1,
            await database.CountAsync($"jobs WHERE {own} AND started_at = (SELECT min(started_at) FROM jobs)")
        );
        Assert.NotEqual(0, await database.CountAsync($"chunks WHERE first_cell = {tileCells}"));
        Assert.Equal(
            1,
            await database.CountAsync("pg_stat_activity WHERE datname = current_database() AND query LIKE 'LISTEN%'")
        );
    }

    [Fact]
    public async Task A_job_is_stored_whole_or_not_at_all_whatever_the_connection_string_says()
    {
        var database = await postgres.NewDatabaseAsync();
        using var server = await RunningProgram.ServeAsync(
            new TestDatabase($"{database.ConnectionString};Enlist=false").Setting
        );
        var api = await new Client(server.Address).SeriesAsync();
        await api.RunAsync(Scenes.Combine);
        await database.ExecuteAsync("ALTER TABLE hangfire.job ADD CHECK (id < 3)");

        await api.PostAsync("v1/jobs", Scenes.Combine).IsProblem(500, "Nothing was half stored");

        Assert.Equal(1, await database.CountAsync("jobs"));
    }

    [Fact]
    public async Task A_flood_is_turned_away_without_a_query()
    {
        var database = await postgres.NewDatabaseAsync();
        using var server = await RunningProgram.ServeAsync(
            database.Setting,
            NoWorkers,
            ("Weighvane__RequestsPerSecond", "1")
        );
        _ = database.ExecuteAsync("BEGIN; LOCK keys; SELECT pg_sleep(600)");
        const string Sleeper = "pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'";
        await database.UntilAnyAsync(Sleeper);

        var flood = Enumerable
            .Range(0, 25)
            .Select(guess => new Client(server.Address, $"wv_{guess}").GetAsync("v1/jobs"));
        var first = await Task.WhenAny(flood).WaitAsync(Wait.Patience);

        await first.IsProblem(429, "1 requests a second");
        await database.ExecuteAsync($"SELECT pg_terminate_backend(pid) FROM {Sleeper}");
    }

    [Fact]
    public async Task A_piped_upload_may_pause()
    {
        var api = await postgres.NewWorkspaceAsync();
        var body = new Pipe();
        await body.Writer.WriteAsync("time,value\n2001,1\n"u8.ToArray());
        var upload = api.UploadAsync("slow", "observation", new StreamContent(body.Reader.AsStream()));

        await Task.Delay(TimeSpan.FromSeconds(9));
        await body.Writer.WriteAsync("2002,2\n"u8.ToArray());
        await body.Writer.CompleteAsync();

        Assert.Equal(HttpStatusCode.Created, (await upload).Status);
    }
}

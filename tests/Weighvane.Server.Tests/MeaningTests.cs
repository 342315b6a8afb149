namespace Weighvane.Server.Tests;

/// <summary>A dataset's quantity and clock, over HTTP and from one upload to the next.</summary>
public class MeaningTests(Postgres postgres)
{
    private const string TwoHours = "time,v\n2024-07-15 02:00,1\n2024-07-15 03:00,2\n";

    [Fact]
    public async Task The_quantity_is_stored_shown_and_inherited()
    {
        var api = await postgres.NewWorkspaceAsync();
        await api.UploadAsync(
            "d",
            "observation&aggregate=max&bounds=0,&circular=360&difference=true&timeZone=Europe/Berlin",
            TwoHours
        );
        await api.UploadAsync("d", "observation", "time,v\n2024-07-15 04:00,3\n");
        var dataset = (await api.GetAsync("v1/datasets/d")).Json;

        Assert.Equal(
            """{"aggregate":"max","aggregateFrom":"parameter","bounds":[0,null],"circular":360,"difference":true,"timeZone":"Europe/Berlin","weeks":null}""",
            dataset["quantity"]!.ToJsonString()
        );
        Assert.Equal("2024-07-15T02:00:00", (string?)dataset["dimensions"]![0]!["last"]);
    }

    [Theory]
    [InlineData("bounds=5,1", "bounds")]
    [InlineData("bounds=0", "bounds")]
    [InlineData("circular=-1", "circular")]
    [InlineData("aggregate=total", "running-total")]
    [InlineData("timeZone=Mars/Olympus", "Europe/Berlin")]
    [InlineData("stamp=close", "middle")]
    public async Task A_wrong_parameter_is_refused_with_what_would_do(string parameter, string word) =>
        await (await postgres.NewWorkspaceAsync())
            .UploadAsync("d", $"observation&{parameter}", TwoHours)
            .IsProblem(400, word);

    [Fact]
    public async Task An_offset_works_without_its_plus_sign_escaped()
    {
        var upload = await (await postgres.NewWorkspaceAsync()).UploadAsync(
            "d",
            "observation&timeZone=+09:00",
            TwoHours
        );

        Assert.StartsWith("2024-07-14T17:00:00", upload["firstPeriod"]);
    }

    [Fact]
    public async Task Bounds_that_only_the_name_suggests_yield_to_the_values()
    {
        var api = await postgres.NewWorkspaceAsync();
        var anomalies = await api.UploadAsync("d", "observation", "time,precip\n2001,-3\n2002,4\n2003,-1\n");

        Assert.Null(anomalies.Json["quantity"]!["bounds"]);
    }

    [Fact]
    public async Task A_row_at_local_midnight_keeps_its_offset_when_it_is_posted_alone()
    {
        var api = await postgres.NewWorkspaceAsync();
        await api.UploadAsync("d", "observation", "time,v\n2023-07-01T22:00+02:00,1\n2023-07-01T23:00+02:00,2\n");
        var upload = await api.UploadAsync("d", "observation", "time,v\n2023-07-02T00:00+02:00,3\n");

        Assert.Equal("2023-07-01T22:00:00", (string?)upload.Json["dimensions"]![0]!["last"]);
    }

    [Fact]
    public async Task Stamps_that_end_their_periods_never_join_stamps_that_begin_them()
    {
        var api = await postgres.NewWorkspaceAsync();
        await api.UploadAsync("d", "observation", TwoHours);

        await api.UploadAsync("d", "observation", "period_end,v\n2024-07-15 05:00,3\n2024-07-15 06:00,4\n")
            .IsProblem(409, "stamp=end");
    }

    [Fact]
    public async Task A_dataset_of_the_first_format_is_added_to_under_its_own_reading()
    {
        var database = await postgres.NewDatabaseAsync();
        await database.ExecuteAsync(StoredDataTests.Unpack("format-1.sql.gz"));
        using var server = await RunningProgram.ServeAsync(database.Setting);
        var key = System.Text.Json.Nodes.JsonNode.Parse(StoredDataTests.Unpack("format-1.json.gz"))!["key"];
        var api = new Client(server.Address, (string?)key);
        const string Weeks = "week_ending,value\n2025-01-06,62\n2025-01-13,63\n";
        var before = await api.GetAsync("v1/datasets/load");

        var joined = await api.UploadAsync("load", "observation", Weeks);
        var fresh = await api.UploadAsync("fresh", "observation", Weeks);

        Assert.Equal(before["firstPeriod"], joined["firstPeriod"]);
        Assert.Equal(["earlier-reading"], joined.Json["notices"].Texts("code"));
        Assert.Contains("ends its period", joined["warnings"]);
        Assert.Equal("2024-12-31 to 2025-01-06", fresh["firstPeriod"]);
        await api.UploadAsync("load", "observation&timeZone=Asia/Tokyo", TwoHours).IsProblem(409, "earlier version");
    }
}

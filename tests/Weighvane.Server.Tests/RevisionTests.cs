using System.Globalization;

namespace Weighvane.Server.Tests;

/// <summary>Withdrawing mistakes, and adding to long records.</summary>
public class RevisionTests(Postgres postgres)
{
    private const double None = double.NaN;
    private const string Data = "v1/datasets/d/data";
    private const string Header = "time,station,value\n";

    [Fact]
    public async Task Only_the_points_that_an_upload_gives_as_missing_are_erased()
    {
        var api = await SmallAsync();
        const string Blanks = Header + "2001,a,NA\n2002,c,\n2002,a,4\n";

        var plain = await api.UploadAsync("d", "observation&units=K", Blanks);
        var kept = await api.UploadAsync("d", "observation&units=K&overwrite=true", Blanks);
        var erased = await api.UploadAsync("d", "observation&erase=true", Blanks);

        Assert.Empty(plain.Codes());
        Assert.Equal(["blanks-kept"], kept.Codes());
        Assert.Equal(("false", "2", "4", "3.5"), (kept["stored"], erased["changed"], erased["values"], erased["mean"]));
        await api.GetAsync(Data).HasValues(None, 2, 3, 4, 5, None);
        await api.GetAsync($"{Data}?revision=1").HasValues(1, 2, 3, 4, 5, 6);
        Assert.Equal(HttpStatusCode.OK, (await api.UploadAsync("d", "observation&erase=true", Blanks)).Status);
    }

    [Theory]
    [InlineData("", Header + "2002,b,NA\n")]
    [InlineData("&missing=-1", Header + "2002,b,-1\n")]
    [InlineData("&units=degC", Header + "2002,b,NA\n2001,c,-270.15\n")]
    [InlineData("&dimensions=station:*", "time,b,a\n2002,,4\n")]
    [InlineData(
        "",
        """{ "dims": ["time", "station"], "coords": { "time": [2002], "station": ["b", "a"] }, "data": [[null, 4]] }"""
    )]
    public async Task An_erased_value_can_be_given_again(string query, string file)
    {
        var api = await SmallAsync();

        Assert.Equal(
            HttpStatusCode.Created,
            (await api.UploadAsync("d", $"observation&erase=true&overwrite=true{query}", file)).Status
        );
        Assert.Equal([1, 2, 3, 4, None, 6], (await api.GetAsync(Data)).Values.Select(value => Math.Round(value, 6)));

        await api.UploadAsync("d", "observation", Header + "2002,b,7\n");
        await api.GetAsync($"{Data}?select=time:2002").HasValues(4, 7, 6);
    }

    [Fact]
    public async Task Erasing_does_not_allow_overwriting()
    {
        var api = await SmallAsync();

        await api.UploadAsync("d", "observation&erase=true", Header + "2001,a,NA\n2001,b,9\n")
            .IsProblem(409, "overwrite=true");

        await api.GetAsync(Data).HasValues(1, 2, 3, 4, 5, 6);
    }

    [Fact]
    public async Task A_revert_makes_a_revision_that_equals_an_earlier_one_and_can_be_built_on()
    {
        var api = await SmallAsync();
        string first = (await api.GetAsync(Data)).Text;
        await api.UploadAsync(
            "d",
            "observation&overwrite=true&erase=true",
            Header + "2001,a,9\n2001,b,NA\n2003,wrong,7\n"
        );
        string second = (await api.GetAsync(Data)).Text;

        var reverted = await api.PostAsync("v1/datasets/d/revert?to=1");
        Assert.Equal((HttpStatusCode.Created, "3", "6"), (reverted.Status, reverted["revision"], reverted["values"]));
        Assert.Equal(first, (await api.GetAsync(Data)).Text);
        Assert.Equal(HttpStatusCode.OK, (await api.PostAsync("v1/datasets/d/revert?to=1")).Status);

        await api.UploadAsync("d", "observation", Header + "2003,right,8\n");
        await api.GetAsync(Data).HasValues(1, 2, 3, None, 4, 5, 6, None, None, None, None, 8);

        await api.PostAsync("v1/datasets/d/revert?to=2");
        Assert.Equal(second, (await api.GetAsync(Data)).Text);
        await api.PostAsync("v1/datasets/d/revert?to=9").IsProblem(404, "1 to 5");
        await api.PostAsync("v1/datasets/d/revert").IsProblem(400, "to=3");
    }

    [Fact]
    public async Task Adding_a_row_to_a_long_series_stores_little_and_reads_none_of_its_middle()
    {
        var api = await postgres.NewWorkspaceAsync();
        var database = (await postgres.SharedAsync()).Database;
        const string Own = "dataset_id = (SELECT id FROM datasets WHERE name = 'hourly')";
        await api.UploadAsync("hourly", "observation", Hours(0, 20_000));
        await api.UploadAsync("hourly", "observation", Hours(20_000, 1));
        string large = $"time_blocks WHERE {Own} AND length(json) > 1000";
        long blocks = await database.CountAsync(large);

        await api.UploadAsync("hourly", "observation&overwrite=true", "time,value\n2000-06-01T12:00,13\n");
        Assert.Equal(blocks, await database.CountAsync(large));
        await database.ExecuteAsync($"DELETE FROM time_blocks WHERE {Own}");
        var added = await api.UploadAsync("hourly", "observation", Hours(20_001, 1));

        Assert.Equal("20002", $"{added.Json["dimensions"]![0]!["size"]}");
        Assert.Equal(0, await database.CountAsync($"revisions WHERE {Own} AND length(layout) > 15000"));
        await api.GetAsync("v1/datasets/hourly/data").IsProblem(500, "time axis");
    }

    [Theory]
    [InlineData("time,value", "{0:yyyy-MM-ddTHH:mm},{2}")]
    [InlineData("time,value", "{0:yyyy-MM-ddTHH:mm}+01:00,{2}")]
    [InlineData("start,end,value", "{0:yyyy-MM-ddTHH:mm},{1:yyyy-MM-ddTHH:mm},{2}")]
    [InlineData("init,lead_hours,value", "{0:yyyy-MM-ddTHH:mm},1,{2}")]
    [InlineData("init,lead_days,valid,value", "{0:yyyy-MM-ddTHH:mm},1,{1:yyyy-MM-ddTHH:mm},{2}")]
    public async Task A_long_record_is_the_same_in_whatever_pieces_it_comes(string header, string row)
    {
        var api = await postgres.NewWorkspaceAsync();
        string Piece(int first, int count) => Hours(first, count, header, row);
        (int First, int Count)[] pieces =
        [
            (100, 600),
            (800, 300),
            (1100, 1),
            (1090, 400),
            (700, 100),
            (1490, 10),
            (0, 100),
            (1500, 300),
        ];

        Assert.Equal(HttpStatusCode.Created, (await api.UploadAsync("whole", "forecast", Piece(0, 1800))).Status);
        foreach (var (first, count) in pieces)
        {
            Assert.Equal(HttpStatusCode.Created, (await api.UploadAsync("d", "forecast", Piece(first, count))).Status);
        }

        var whole = await api.GetAsync("v1/datasets/whole");
        var pieced = await api.GetAsync("v1/datasets/d");
        Assert.All(["dimensions", "period", "firstPeriod", "values", "missingShare"], member =>
            Assert.Equal(whole[member], pieced[member])
        );
        Assert.Equal(
            (await api.GetAsync("v1/datasets/whole/data?format=csv")).Text,
            (await api.GetAsync($"{Data}?format=csv")).Text
        );
        Assert.Equal(Enumerable.Range(0, 1800).Select(hour => hour % 24.0), (await api.GetAsync(Data)).Values);
        Assert.Equal(901, (await api.GetAsync($"{Data}?revision=3")).Values.Length);
        Assert.Equal(HttpStatusCode.OK, (await api.UploadAsync("d", "forecast", Piece(0, 1800))).Status);
        Assert.Equal(HttpStatusCode.OK, (await api.UploadAsync("d", "forecast", Piece(1790, 10))).Status);
    }

    private static string Hours(
        int first,
        int count,
        string header = "time,value",
        string row = "{0:yyyy-MM-ddTHH:mm},{2}"
    )
    {
        var epoch = new DateTime(2000, 1, 1);
        string Line(int hour) =>
            string.Format(CultureInfo.InvariantCulture, row, epoch.AddHours(hour), epoch.AddHours(hour + 1), hour % 24);
        return string.Join('\n', Enumerable.Range(first, count).Select(Line).Prepend(header));
    }

    private async Task<Client> SmallAsync()
    {
        var api = await postgres.NewWorkspaceAsync();
        const string Values = Header + "2001,a,1\n2001,b,2\n2001,c,3\n2002,a,4\n2002,b,5\n2002,c,6\n";
        Assert.Equal(
            HttpStatusCode.Created,
            (await api.UploadAsync("d", "observation&units=K&period=P1Y", Values)).Status
        );
        return api;
    }
}

using Microsoft.Playwright;

namespace Weighvane.Server.Tests;

public sealed class BrowserTests(Postgres postgres) : IAsyncDisposable
{
    private readonly Chromium chromium = new();

    [Fact]
    public async Task An_analyst_goes_from_upload_to_picture_in_swagger_ui()
    {
        var api = await postgres.NewWorkspaceAsync();
        var page = await chromium.OpenAsync();
        await page.GotoAsync(api.Address.ToString());
        await page.Locator(".btn.authorize").ClickAsync();
        await page.Locator(".auth-container input").FillAsync(api.Key!);
        await page.Locator(".auth-container .authorize").ClickAsync();
        await page.Locator(".btn-done").ClickAsync();

        var upload = await ExpandAsync(page, "uploadDataset");
        foreach (
            var (name, kind, file) in new[] { ("f", "forecast", "forecasts.csv"), ("o", "observation", "observed.csv") }
        )
        {
            await Field(upload, "name").FillAsync(name);
            await Field(upload, "kind").SelectOptionAsync(kind);
            await upload
                .Locator("input[type=file]")
                .SetInputFilesAsync(Path.Combine(Tools.Root, "docs", "examples", file));
            Assert.Equal(201, (await ExecuteAsync(page, upload)).Status);
        }
        var submit = await ExpandAsync(page, "submitJob");
        await submit.Locator("textarea").FillAsync(Scenes.Combine);
        string id = (await (await ExecuteAsync(page, submit)).JsonAsync())!.Value.GetProperty("id").GetString()!;
        await api.SuccessOfAsync($"v1/jobs/{id}");
        var result = await ExpandAsync(page, "getResult");
        await Field(result, "id").FillAsync(id);
        await Field(result, "format").SelectOptionAsync("png");
        await result.Locator("tr[data-param-name=select] .json-schema-form-item-add").ClickAsync();
        await Field(result, "select").FillAsync("algorithm:boa");
        await ExecuteAsync(page, result);

        await Assertions
            .Expect(result.Locator(".live-responses-table img"))
            .ToHaveJSPropertyAsync("naturalWidth", 1100, new() { Timeout = 60_000 });
    }

    [Fact]
    public async Task A_saved_report_shows_its_pictures_with_no_request_at_all()
    {
        var api = await (await postgres.NewWorkspaceAsync()).SeriesAsync();
        string job = await api.RunAsync(Scenes.Combine);
        var page = await chromium.OpenAsync();
        var requests = new List<string>();
        page.Request += (_, request) => requests.Add(request.Url);

        await page.SetContentAsync((await api.GetAsync($"{job}/report")).Text);

        Assert.Equal(
            (string)(await api.GetAsync(job)).Json["summary"]!["verdict"]!,
            await page.Locator(".verdict").InnerTextAsync()
        );
        int[] widths = await page.Locator("img")
            .EvaluateAllAsync<int[]>("images => images.map(image => image.naturalWidth)");
        Assert.True(widths.Length >= 4 && widths.All(width => width == 1100));
        Assert.Contains("\"f@1\"", await page.Locator("pre").InnerTextAsync());
        Assert.Empty(requests);
    }

    public ValueTask DisposeAsync() => chromium.DisposeAsync();

    private static ILocator Field(ILocator operation, string name) =>
        operation.Locator($"tr[data-param-name={name}] :is(input, select)");

    private static async Task<ILocator> ExpandAsync(IPage page, string operationId)
    {
        var operation = page.Locator($".opblock[id$='-{operationId}']");
        await operation.Locator(".opblock-summary-control").ClickAsync();
        return operation;
    }

    // Swagger UI takes in what was typed only after a pause.
    private static async Task<IResponse> ExecuteAsync(IPage page, ILocator operation)
    {
        await page.WaitForTimeoutAsync(1500);
        return await page.RunAndWaitForResponseAsync(
            () => operation.Locator(".execute").ClickAsync(),
            response => response.Url.Contains("/v1/")
        );
    }
}

using System.Text.Json;
using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods;

/// <summary>A request, checked against its datasets' descriptions and cut into tiles. The same request always gives the same plan.</summary>
public sealed class JobPlan
{
    public const int MostForecasts = 200;
    public const long MostResultValues = 20_000_000_000;

    private const long TileBytes = 128 << 20;
    private const long MostBytesPerCell = 1L << 30;
    private const long MostFinishValues = 128 << 20;
    private const int MostTiles = 200_000;
    private const double TileSeconds = 0.3;

    /// <param name="open">Finds a dataset by the name that the request gives.</param>
    public JobPlan(JobRequest request, Func<string, DatasetKind, Dataset> open)
    {
        var method = MethodCatalog.Find(request.Method);
        object options = method.ReadOptions(request.Options);
        var needs = method.Needs(options);
        Require.That(
            request.Forecasts.Count is > 0 and <= MostForecasts,
            $"forecasts must name 1 to {MostForecasts} datasets."
        );
        Require.That(
            needs.Observations == request.Observations is not null,
            needs.Observations
                ? "observations is missing. Name an observation dataset."
                : "With these options the method takes no observations. Leave them out."
        );
        var prepare = request.Prepare ?? new PrepareOptions();
        Study = new Study(
            [.. request.Forecasts.Select(name => open(name, DatasetKind.Forecast))],
            request.Observations is { } observations ? open(observations, DatasetKind.Observation) : null,
            needs.Reference is { } reference ? open(reference, DatasetKind.Forecast) : null,
            prepare,
            needs
        );
        Method = method.Plan(Study, options);
        Request = request with
        {
            Prepare = prepare,
            Options = JsonSerializer.SerializeToElement(Method.Options, method.OptionsType, RequestJson.Options),
        };
        TileCells = ChooseTileCells();
    }

    /// <summary>The request with its defaults filled in.</summary>
    public JobRequest Request { get; }

    public Study Study { get; }

    public MethodPlan Method { get; }

    /// <summary>The cells in each tile but the last. Results do not depend on it.</summary>
    public int TileCells { get; init; }

    public int TileCount => (Study.Places.CellCount() - 1) / TileCells + 1;

    public IEnumerable<string> Warnings => Study.Warnings.Concat(Method.Warnings);

    public CellRun CellsOf(int tile) =>
        new(tile * TileCells, Math.Min(TileCells, Study.Places.CellCount() - tile * TileCells), 0);

    public TileOutput RunTile(int tile, CancellationToken cancellation)
    {
        var cells = CellsOf(tile);
        var output = new TileOutput(Study.Timeline.LeadCount, cells.Count);
        Method.Run(new Tile(Study, cells.First, cells.Count, Method.NeedsHalo, cancellation), output);
        return output;
    }

    /// <summary>The warnings that the tiles' counts add up to.</summary>
    public static IEnumerable<string> Describe(IEnumerable<IReadOnlyDictionary<string, long>> counts) =>
        counts
            .SelectMany(tile => tile)
            .GroupBy(count => count.Key, count => count.Value)
            .OrderBy(group => group.Key, StringComparer.Ordinal)
            .Select(group => $"{group.Key}: {group.Sum():N0}.");

    private int ChooseTileCells()
    {
        int cells = Study.Places.CellCount();
        double Rows(Extent extent) =>
            Method
                .Results.Where(result => result.Extent == extent)
                .Sum(result => (double)result.Rows(Study.Timeline.LeadCount));
        double bytesPerCell = sizeof(double) * (Study.ValuesPerCell + Rows(Extent.Cells)) + Method.ScratchBytesPerCell;
        if (
            bytesPerCell > MostBytesPerCell
            || Rows(Extent.Cells) * cells > MostResultValues
            || Rows(Extent.Map) * cells + Rows(Extent.Overall) + Rows(Extent.Sum) > MostFinishValues
        )
        {
            throw Refuse.TooLarge(
                $"The job needs {bytesPerCell / 1e6:N0} MB for each of {Words.Count(cells, "cell")}, and would store {(Rows(Extent.Cells) + Rows(Extent.Map)) * cells:N0} values, which is past the limits. "
                    + "Narrow it with prepare.from, to, leads, models or box, or ask for fewer algorithms."
            );
        }

        // A halo is about two rows of the grid, so tiles that need one are kept large enough for it not to dominate.
        double bySpeed = Math.Max(TileSeconds / Method.SecondsPerCell, Method.NeedsHalo ? 10 * Math.Sqrt(cells) : 1);
        int most = (int)Math.Clamp(Math.Min(TileBytes / bytesPerCell, bySpeed), 1, cells);

        // An even number of equal tiles keeps two or more workers busy to the end; multiples of 8 cells fill the vector lanes, and those of 256 the stored chunks.
        int tiles = (cells - 1) / most + 1;
        tiles += tiles > 1 ? tiles % 2 : 0;
        int size = (cells - 1) / tiles + 1,
            multiple = size >= 512 && tiles > 8 ? 256
            : size >= 8 ? 8
            : 1;
        return tiles > MostTiles
            ? throw Refuse.TooLarge(
                $"The job would take {tiles:N0} tiles, and the limit is {MostTiles:N0}. Narrow it with prepare.box, leads or regions."
            )
            : (size + multiple - 1) / multiple * multiple;
    }
}

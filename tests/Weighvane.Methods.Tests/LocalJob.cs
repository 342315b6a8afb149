using Weighvane.Data.Arrays;

namespace Weighvane.Methods.Tests;

/// <summary>Runs a request on datasets in memory, through the same plan, tiles and finish as the server.</summary>
internal sealed class LocalJob
{
    private readonly List<TileOutput> tiles;
    private readonly WholeResults whole;

    private LocalJob(JobPlan plan)
    {
        Plan = plan;
        tiles =
        [
            .. Enumerable
                .Range(0, plan.TileCount)
                .AsParallel()
                .AsOrdered()
                .Select(tile => plan.RunTile(tile, CancellationToken.None)),
        ];
        whole = new WholeResults(plan.Study, tiles.Count, (result, first, rows, into) =>
        {
            double[] all = Joined(result);
            int width = into.Length / rows;
            all.AsSpan(first * width, into.Length).CopyTo(into);
        });
        Summary = plan.Method.Finish(whole);
    }

    public JobPlan Plan { get; }

    public Summary Summary { get; }

    public IReadOnlyList<string> Warnings =>
        [.. Plan.Warnings, .. JobPlan.Describe(tiles.Select(tile => tile.Counts)), .. whole.Warnings];

    /// <param name="tileCells">Overrides the plan's own tile size.</param>
    public static LocalJob Run(string request, IEnumerable<Dataset> datasets, int? tileCells = null) =>
        Run(JobRequest.Parse(request), datasets, tileCells);

    public static LocalJob Run(JobRequest request, IEnumerable<Dataset> datasets, int? tileCells = null)
    {
        var byName = datasets.ToDictionary(dataset => dataset.Name);
        Dataset Open(string name, DatasetKind kind) => byName[name];
        return new LocalJob(
            tileCells is { } size ? new JobPlan(request, Open) { TileCells = size } : new JobPlan(request, Open)
        );
    }

    /// <summary>Runs all of an example's requests, and gives the last job.</summary>
    public static LocalJob Run(Example example, int? tileCells = null)
    {
        var datasets = example.Datasets.Select(sample => (Dataset)sample.Make(sample.Name)).ToList();
        LocalJob? job = null;
        foreach (var request in example.Requests)
        {
            job = Run(
                request,
                job?.Plan.Method.Forecasts is null ? datasets : [.. datasets, job.AsForecasts(Example.PreviousJob)],
                tileCells
            );
        }
        return job!;
    }

    public ResultSpec Spec(string name) => Plan.Method.Results.Single(result => result.Name == name);

    /// <summary>A result's values, [lead, dimensions…, cell], after picking labels such as <c>"algorithm:ega"</c>.</summary>
    public double[] Values(string name, params string[] select)
    {
        var result = Spec(name);
        double[] values = whole.Writes(result) ? whole.All(result) : Joined(result);
        List<Axis> axes =
            result.ByLead && Plan.Study.Timeline.Leads is { } leads
                ? [Axis.Of(leads), .. result.Dimensions]
                : [.. result.Dimensions];
        foreach (string[] pick in select.Select(text => text.Split(':', 2)))
        {
            int place = axes.FindIndex(axis => axis.Name == pick[0]),
                label = axes[place].Labels.ToList().IndexOf(pick[1]);
            Assert.True(label >= 0, $"{name} has no {pick[0]} '{pick[1]}'.");
            int count = axes[place].Count,
                inner = values.Length / axes.Take(place + 1).Aggregate(1, (product, axis) => product * axis.Count);
            values = [.. values.Where((_, i) => i / inner % count == label)];
            axes.RemoveAt(place);
        }
        return values;
    }

    /// <summary>Its forecasts, as <c>job:&lt;id&gt;</c> hands them on.</summary>
    public Dataset AsForecasts(string name)
    {
        var result = Plan.Method.Forecasts!;
        double[] values = Values(result.Name);
        int width = Plan.Study.Places.CellCount();
        return new JobForecasts(name, JobForecasts.FrameOf(Plan), result, (rows, cells, into) =>
        {
            int next = 0;
            foreach (int row in rows)
            {
                foreach (int cell in cells.Cells)
                {
                    into[next++] = row < 0 ? double.NaN : values[row * width + cell];
                }
            }
        });
    }

    private double[] Joined(ResultSpec result)
    {
        int rows = (int)result.Rows(Plan.Study.Timeline.LeadCount);
        var parts = tiles.ConvertAll(tile => tile.All(result));
        return
        [
            .. from row in Enumerable.Range(0, rows)
            from part in parts
            from value in new ArraySegment<double>(part, row * (part.Length / rows), part.Length / rows)
            select value,
        ];
    }
}

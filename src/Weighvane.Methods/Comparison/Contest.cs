using Weighvane.Algorithms.Kernels;
using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;
using Weighvane.Data.Space;

namespace Weighvane.Methods.Comparison;

/// <summary>One contestant's loss in each of a tile's own cells at one of the timeline's starts: NaN where it is missing, and empty for all contestants if the start is not scored.</summary>
internal delegate ReadOnlySpan<double> LossesAt(int contestant, int start);

/// <summary>The significance tests among a job's algorithms or models: for each station where there are at most 50, and otherwise on the area-mean loss.</summary>
/// <remarks>
/// A method lists <see cref="Kinds"/> among its results. Its plan makes one contest, lists its <see cref="Results"/>,
/// calls <see cref="Add"/> for each lead of each tile, and takes its verdict from <see cref="Finish"/>.
/// </remarks>
/// <param name="contestants">The dimension <c>algorithm</c> or <c>model</c>, or as much of it as is tested.</param>
/// <param name="lossName">The mean loss in words, for the verdict: "mean squared error".</param>
internal sealed class Contest(Study study, ContestOptions options, Axis contestants, string lossName)
{
    private const int MostStations = 50;
    private const string TooShort = "too few starts for the significance tests, which are left missing";

    private static readonly ResultKind DmStatistic = new(
        "dm_statistic",
        "The Diebold-Mariano statistic; negative where the loss is lower than that of versus.",
        Scale.Diverging
    );
    private static readonly ResultKind DmP = new(
        "dm_p",
        "The one-sided Diebold-Mariano p-value; small where the loss is significantly lower than that of versus.",
        Scale.Share
    );
    private static readonly ResultKind BlockLength = new(
        "block_length",
        "The bootstrap block length that suits the series of losses, in starts."
    );
    private static readonly ResultKind McsP = new(
        "mcs_p",
        "The p-value of the model confidence set; 1 for the best.",
        Scale.Share
    );
    private static readonly ResultKind Mcs = new(
        "mcs",
        "1 inside the model confidence set, and 0 outside.",
        Scale.Share
    );

    private readonly AreaLosses areaLosses = new(contestants, study.Timeline.StartAxis);

    public static IReadOnlyList<ResultKind> Kinds { get; } = [DmStatistic, DmP, BlockLength, McsP, Mcs];

    /// <summary>The simple reference that the verdict measures the best against. Without it, or where it has no losses, that is the next best.</summary>
    public string? Reference { get; init; }

    /// <summary>The contestants that see the observations which score them. They are tested, but never named as the best.</summary>
    public IReadOnlyCollection<string> Oracles { get; init; } = [];

    /// <summary>How many more starts each observation is held back, which lengthens the default horizon.</summary>
    public int Delay { get; init; }

    /// <summary>Whether to test each cell of any grid or set of stations.</summary>
    public bool EveryCell { get; init; }

    /// <summary>A contestant with a smaller share of the fullest one's starts is left out, so that it does not shorten the others' test.</summary>
    public double LeastShare { get; init; } = 0.5;

    public IReadOnlyList<ResultSpec> Results => [.. Tests, areaLosses.Sums];

    /// <summary>A rough processor time for one cell at all leads, to add to the plan's own.</summary>
    public double SecondsPerCell =>
        1e-9
        * study.Timeline.LeadCount
        * contestants.Count
        * (
            10.0 * study.Timeline.Count
            + (InTiles ? options.McsResamples * (0.2 * study.Timeline.Count + contestants.Count + 10) : 0)
        );

    private bool ByPlace => study.Places is Nowhere or Stations { Names.Count: <= MostStations };

    // A lone cell is its own area mean, which the finish tests anyway.
    private bool InTiles => EveryCell || (ByPlace && study.Places.CellCount() > 1);

    private ResultSpec[] Tests =>
        field ??= [
            .. Kinds.Select(kind =>
                (
                    kind == DmStatistic || kind == DmP
                        ? kind.Over(contestants, contestants with { Name = "versus" })
                        : kind.Over(contestants)
                ) with
                {
                    Extent =
                        InTiles ? Extent.Cells
                        : ByPlace ? Extent.Map
                        : Extent.Overall,
                }
            ),
        ];

    /// <summary>Hands over a tile's losses at one lead. <paramref name="loss"/> may be asked for a row more than once.</summary>
    /// <param name="tested">Is given each cell that is tested by itself, with its standings.</param>
    public void Add(Tile tile, TileOutput output, int lead, LossesAt loss, Action<int, Standings>? tested = null)
    {
        areaLosses.Add(tile, output, lead, loss);
        int[] known = InTiles ? study.Timeline.Known(lead, Delay) : [];
        for (int cell = 0; InTiles && cell < tile.Count; cell++)
        {
            var standings = new Standings(Table(loss, cell), known, LeastShare, options, tile.Cancellation);
            Write(standings, output, lead, cell, tile.Count);
            tested?.Invoke(cell, standings);
            output.Count($"Places and leads with {TooShort}", standings.IsTooShort ? 1 : 0);
            output.Count(
                "Places and leads where a forecast with too few starts was left out of the significance tests",
                standings.LeftOut.Length > 0 ? 1 : 0
            );
        }
    }

    /// <summary>Tests the area-mean losses, and writes the results that the tiles did not.</summary>
    public ContestOutcome Finish(WholeResults results)
    {
        var leads = new Standings[study.Timeline.LeadCount];
        bool anyTrimmed = false;
        for (int lead = 0; lead < leads.Length; lead++)
        {
            var (means, trimmed) = areaLosses.Read(results, lead);
            anyTrimmed |= trimmed;
            leads[lead] = new Standings(
                means,
                study.Timeline.Known(lead, Delay),
                LeastShare,
                options,
                CancellationToken.None
            );
            if (!InTiles)
            {
                Write(leads[lead], results, lead, 0, 1);
            }
        }
        Warnings(leads, anyTrimmed).ToList().ForEach(results.Warn);
        string measure = study.Places.CellCount() > 1 ? $"{lossName} over the area" : lossName;
        return new ContestOutcome(
            leads,
            options.McsAlpha,
            new Verdict(leads, contestants.Labels, Oracles, options.McsAlpha, measure).Text(Reference)
        );
    }

    private double[][] Table(LossesAt loss, int cell) =>
        [
            .. Enumerable
                .Range(0, contestants.Count)
                .Select(contestant =>
                    Enumerable
                        .Range(0, study.Timeline.Count)
                        .Select(start => loss(contestant, start) is [_, ..] row ? row[cell] : double.NaN)
                        .ToArray()
                ),
        ];

    private void Write(Standings standings, ResultBuffers buffers, int lead, int cell, int width)
    {
        double[] inSet = Array.ConvertAll(standings.McsP, p => double.IsNaN(p) ? p
            : p > options.McsAlpha ? 1
            : 0);
        foreach (
            var (result, values) in Tests.Zip([
                standings.DmStatistic,
                standings.DmP,
                standings.BlockLengths,
                standings.McsP,
                inSet,
            ])
        )
        {
            Columns.Scatter(values, buffers.At(result, lead), width, cell);
        }
    }

    private IEnumerable<string> Warnings(Standings[] leads, bool trimmed)
    {
        if (leads.Count(lead => lead.IsTooShort) is > 0 and int tooShort)
        {
            yield return $"{(leads.Length == 1 ? "There are" : $"At {tooShort} of {leads.Length} leads there are")} {TooShort}. They need {Standings.FewestStarts} starts, more than the horizon, and two blocks.";
        }
        if (
            leads
                .SelectMany(lead => lead.LeftOut)
                .Distinct()
                .Select(contestant => contestants.Labels[contestant])
                .ToList()
            is [_, ..] leftOut
        )
        {
            yield return $"Left out of the verdict and its tests{(leads.Length == 1 ? "" : " at one lead or more")}, for sharing too few starts with the rest: {Words.List(leftOut)}.";
        }
        if (leads.MaxBy(lead => lead.LostStarts) is { LostStarts: > 0 } worst)
        {
            yield return $"The verdict and its tests use only the starts that every {contestants.Name} in them has: {worst.Starts.Length:N0} of {worst.Starts.Length + worst.LostStarts:N0}"
                + $"{(leads.Length == 1 ? "" : " at the lead that loses most")}.";
        }
        if (trimmed)
        {
            yield return $"The area-mean loss behind the verdict passes over the cells that only some {contestants.Name}s have.";
        }
    }
}

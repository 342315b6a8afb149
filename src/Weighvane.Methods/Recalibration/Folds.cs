using Weighvane.Data.Preparation;
using Weighvane.Data.Time;

namespace Weighvane.Methods.Recalibration;

/// <summary>The starts and leads that are fitted together.</summary>
/// <param name="Month">The start month that they share, if they were chosen by it.</param>
internal sealed record Pool(int[] Starts, int[] Leads, int? Month);

/// <summary>Starts of a pool that one fit serves, and the rows, numbered [lead, start], that train it.</summary>
internal sealed record Fold(int[] Starts, IEnumerable<int> Training);

/// <summary>A cross-validation scheme laid over a timeline: which pairs may train each start's forecast, and which starts are scored.</summary>
internal sealed class Folds
{
    private readonly Timeline timeline;
    private readonly int[] years;

    /// <summary>For each start, the moment at which the block of starts that it leaves out ends.</summary>
    private readonly Stamp[] blockEnds;

    /// <summary>For each start, the time from its first lead's beginning to its last lead's end.</summary>
    private readonly Period[] reaches;

    /// <summary>[lead][start]: how many of the first starts have an observation that it may use, under holdout and causal.</summary>
    private readonly int[][] known;

    public Folds(Timeline timeline, CrossValidation scheme, DateOnly? learnUntil)
    {
        (this.timeline, Scheme) = (timeline, scheme);
        var (starts, leads) = (Enumerable.Range(0, timeline.Count), Enumerable.Range(0, timeline.LeadCount));
        years = [.. timeline.Starts.Select(start => start.Year)];
        reaches =
        [
            .. starts.Select(start => new Period(
                leads.Min(lead => timeline.Valid(start, lead).Start),
                leads.Max(lead => timeline.Valid(start, lead).End)
            )),
        ];
        blockEnds = [.. starts.Select(BlockEnd)];
        LearnUntil = scheme == CrossValidation.Holdout ? learnUntil ?? timeline.DefaultLearnUntil() : null;
        known =
        [
            .. leads.Select(lead =>
                LearnUntil is { } day
                    ? [.. Enumerable.Repeat(timeline.LearningPeriod(day, lead).Learnt, timeline.Count)]
                    : timeline.Known(lead)
            ),
        ];
        FirstScored = LearnUntil is { } last ? timeline.LearningPeriod(last, 0).FirstScored : 0;
    }

    public CrossValidation Scheme { get; }

    /// <summary>The end of the learning period, under holdout.</summary>
    public DateOnly? LearnUntil { get; }

    public int FirstScored { get; }

    public int[] Scored(int lead) => Array.FindAll(timeline.Verifying(lead), start => start >= FirstScored);

    public IEnumerable<Fold> Of(Pool pool) =>
        pool
            .Starts.GroupBy(start =>
                Scheme switch
                {
                    CrossValidation.None or CrossValidation.Holdout => 0,
                    CrossValidation.Year => years[start],
                    _ => start,
                }
            )
            .Select(served => new Fold([.. served], Rows(pool, served.First())));

    /// <summary>The rows of all of a pool's pairs.</summary>
    public IEnumerable<int> AllPairs(Pool pool) => Rows(pool, target: null);

    /// <summary>Whether a forecast from this pool can be trained on an observation that also scores it.</summary>
    public bool Leaks(Pool pool) =>
        Scheme switch
        {
            CrossValidation.None or CrossValidation.Block => true,
            CrossValidation.Year => pool
                .Starts.Zip(pool.Starts.Skip(1))
                .Any(neighbours =>
                    years[neighbours.First] != years[neighbours.Second]
                    && pool.Leads.Max(lead => timeline.Valid(neighbours.First, lead).End)
                        > pool.Leads.Min(lead => timeline.Valid(neighbours.Second, lead).Start)
                ),
            _ => false,
        };

    private IEnumerable<int> Rows(Pool pool, int? target)
    {
        foreach (int lead in pool.Leads)
        {
            foreach (int start in pool.Starts)
            {
                if (timeline.Verifies(start, lead) && (target is not { } served || Trains(served, start, lead)))
                {
                    yield return lead * years.Length + start;
                }
            }
        }
    }

    private bool Trains(int target, int start, int lead) =>
        Scheme switch
        {
            CrossValidation.None => true,
            CrossValidation.Block => !InBlock(target, start),
            CrossValidation.Strict => !InBlock(target, start) && !IsForecastBy(target, timeline.Valid(start, lead)),
            CrossValidation.Year => years[start] != years[target],
            _ => start < known[lead][target],
        };

    private bool InBlock(int target, int start) =>
        start == target || (start > target && timeline.Starts[start] < blockEnds[target]);

    private bool IsForecastBy(int target, Period period)
    {
        // Leads may have gaps between them, so to lie within the reach is not enough.
        for (int lead = 0; reaches[target].Overlaps(period) && lead < timeline.LeadCount; lead++)
        {
            if (timeline.Valid(target, lead).Overlaps(period))
            {
                return true;
            }
        }
        return false;
    }

    private Stamp BlockEnd(int start)
    {
        var (calendar, reach) = (timeline.Calendar, reaches[start]);
        return reach.IsWholeMonths && timeline.Leads?.Unit.IsMonthly() != false
            ? calendar.Add(timeline.Starts[start], reach.End.Months - reach.Start.Months, TimeUnit.Months)
            : calendar.Add(
                timeline.Starts[start],
                calendar.ToSeconds(reach.End) - calendar.ToSeconds(reach.Start),
                TimeUnit.Seconds
            );
    }
}

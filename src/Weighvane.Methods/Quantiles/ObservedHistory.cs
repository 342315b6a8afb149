using Weighvane.Data.Preparation;
using Weighvane.Data.Time;

namespace Weighvane.Methods.Quantiles;

/// <summary>Which other periods each start of one lead looks up in the observations. Each is listed once, however many starts use it.</summary>
internal sealed class ObservedHistory
{
    private readonly Study study;
    private readonly Stamp[] beginnings;
    private readonly Dictionary<Period, int> places = [];
    private readonly List<Period> periods = [];

    public ObservedHistory(Study study, int lead, ClimateYears years, int delay)
    {
        (this.study, beginnings) = (study, [.. study.ObservedTime!.Periods.Select(period => period.Start)]);
        var timeline = study.Timeline;
        var (firstYear, lastYear) = Years(study);
        var persistence = Methods.Persistence.Periods(study, lead);
        (Climate, Persistence, LastYear) = (
            new int[timeline.Count][],
            new int[timeline.Count],
            new int[timeline.Count]
        );
        for (int start = 0; start < timeline.Count; start++)
        {
            // A delay holds back these observations as it does those that the weights learn from.
            var (valid, now) = (timeline.Valid(start, lead), timeline.Starts[Math.Max(0, start - delay)]);
            var others = Enumerable
                .Range(firstYear, lastYear - firstYear + 1)
                .Select(year => Moved(valid, year - valid.Start.Year));
            Climate[start] =
            [
                .. others
                    .Where(period => years == ClimateYears.Past ? period.End <= now : !period.Overlaps(valid))
                    .Select(Place),
            ];
            Persistence[start] = start < delay ? -1 : Place(persistence[start - delay]);
            LastYear[start] =
                valid.Start.Year > 1 && Moved(valid, -1) is var before && before.End <= now ? Place(before) : -1;
        }
    }

    public IReadOnlyList<Period> Periods => periods;

    /// <summary>For each start, the places in <see cref="Periods"/> of its climate sample.</summary>
    public int[][] Climate { get; }

    /// <summary>For each start, a place in <see cref="Periods"/>, or −1.</summary>
    public int[] Persistence { get; }

    /// <summary>For each start, a place in <see cref="Periods"/>, or −1.</summary>
    public int[] LastYear { get; }

    /// <summary>The most periods that any lead can list.</summary>
    public static long MostPeriods(Study study)
    {
        var (first, last) = Years(study);
        return study.Timeline.Count
            + Math.Min(
                (last - first + 2L) * study.Timeline.Count,
                2L * study.ObservedTime!.Count + study.Timeline.Count
            );
    }

    private static (int First, int Last) Years(Study study) =>
        (Math.Max(1, study.ObservedTime!.Periods[0].Start.Year - 1), study.ObservedTime.Periods[^1].Start.Year);

    private int Place(Period period)
    {
        if (places.TryAdd(period, periods.Count))
        {
            periods.Add(period);
        }
        return places[period];
    }

    /// <summary>The period with its first day moved by whole years and its length kept.</summary>
    private Period Moved(Period period, int years)
    {
        var calendar = study.Timeline.Calendar;
        var start = calendar.Add(period.Start, years, TimeUnit.Years);
        if (
            period.IsWholeMonths
            && (study.ObservedTime!.Length.Unit.IsMonthly() || study.Timeline.Leads?.Unit.IsMonthly() != false)
        )
        {
            return new Period(start, calendar.Add(period.End, years, TimeUnit.Years));
        }
        start = NearestBeginning(start);
        return new Period(
            start,
            calendar.Add(start, calendar.ToSeconds(period.End) - calendar.ToSeconds(period.Start), TimeUnit.Seconds)
        );
    }

    /// <summary>Weeks do not begin on the same date each year, so a date inside an observation goes to the nearer of its ends.</summary>
    private Stamp NearestBeginning(Stamp stamp)
    {
        var calendar = study.Timeline.Calendar;
        int found = Array.BinarySearch(beginnings, stamp);
        if (found >= -1)
        {
            return stamp;
        }
        var (start, end) = study.ObservedTime!.Periods[~found - 1];
        if (end <= stamp || !calendar.Has(start) || !calendar.Has(end))
        {
            return stamp;
        }
        return 2 * calendar.ToSeconds(stamp) <= calendar.ToSeconds(start) + calendar.ToSeconds(end) ? start : end;
    }
}

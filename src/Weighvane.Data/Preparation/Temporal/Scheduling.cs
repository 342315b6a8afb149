using Weighvane.Data.Arrays;
using Weighvane.Data.Time;

namespace Weighvane.Data.Preparation.Temporal;

/// <summary>Works out a job's starts and leads from its forecasts' axes.</summary>
internal static class Scheduling
{
    private const int MostStartsByLeads = 5_000_000;

    public static Schedule Plan(
        IReadOnlyList<Dataset> forecasts,
        PrepareOptions options,
        bool sharedStarts,
        ICollection<string> warnings
    )
    {
        if (options.From > options.To)
        {
            throw Refuse.Malformed("prepare.from is after prepare.to. Swap them.");
        }
        var led = forecasts.Where(dataset => dataset.Layout.Leads is not null).ToList();
        var leading = led.Count > 0 ? led : Coarsest(forecasts);
        var calendar = leading.Any(dataset => dataset.Layout.Time.Calendar == CalendarKind.Standard)
            ? CalendarKind.Standard
            : leading[0].Layout.Time.Calendar;
        var entries = Join(leading, calendar, options, sharedStarts, warnings);
        if (led.Count == 0)
        {
            string? needsLeads =
                options.Leads is not null ? "leads"
                : options.Windows is not null ? "windows"
                : options.Lagged is not null ? "lagged"
                : null;
            return needsLeads is null
                ? new Schedule(Series(entries, calendar), null)
                : throw Refuse.Unusable(
                    $"prepare.{needsLeads} needs forecasts with leads, but these are plain series. Leave it out."
                );
        }
        var schedule = new Schedule(
            new TimeAxis([.. entries.Select(entry => entry.Start)], calendar),
            LeadPlanning.Plan(led, options)
        );
        if (
            (long)schedule.Time.Count
                * Enumerable.Range(0, schedule.LeadCount).Sum(lead => schedule.Leads!.PartsOf(lead).Count)
            > MostStartsByLeads
        )
        {
            throw Refuse.TooLarge(
                $"The job has more than {MostStartsByLeads:N0} pairs of start and lead. Narrow it with prepare.from, to or leads."
            );
        }
        return options.AsSeries ? Unroll(schedule) : schedule;
    }

    // Finer series are averaged over the periods of the coarsest.
    private static List<Dataset> Coarsest(IReadOnlyList<Dataset> series)
    {
        long longest = series.Max(dataset => dataset.Layout.Time.Periods[^1].Seconds);
        return [.. series.Where(dataset => dataset.Layout.Time.Periods[^1].Seconds > 0.8 * longest)];
    }

    /// <summary>The periods of series; for forecasts with leads, their starts as empty periods.</summary>
    private static List<Period> Join(
        List<Dataset> datasets,
        CalendarKind calendar,
        PrepareOptions options,
        bool shared,
        ICollection<string> warnings
    )
    {
        var each = datasets.ConvertAll(dataset =>
        {
            var time = dataset.Layout.Time;
            var all = time
                .Stamps.Select(
                    (stamp, i) =>
                        (
                            Stamp: stamp,
                            Entry: dataset.Layout.Leads is null ? time.Calendar.Translate(time.Periods[i], calendar)
                            : calendar.Has(stamp) ? new Period(stamp, stamp)
                            : null
                        )
                )
                .ToList();
            if (all.Count(pair => pair.Entry is null) is > 0 and int lost)
            {
                warnings.Add(
                    $"{Words.Count(lost, "date")} of {Words.Quote(dataset.Name)} do not exist in the {calendar.CfName()} calendar, and were left out."
                );
            }
            return all.Where(pair =>
                    pair.Entry is { } entry
                    && (
                        options.From is not { } from
                        || pair.Stamp >= Stamp.From(from)
                        || entry.Start >= Stamp.From(from)
                    )
                    && (options.To is not { } to || entry.Start.DayStart <= Stamp.From(to))
                )
                .Select(pair => pair.Entry!.Value);
        });
        var joined = each.Aggregate((left, right) => shared ? left.Intersect(right) : left.Union(right))
            .Distinct()
            .Order()
            .ToList();
        return joined.Count > 0
            ? joined
            : throw Refuse.Unusable(
                $"No start is left{(shared && datasets.Count > 1 ? " that all the forecasts share" : "")}: "
                    + Words.List(
                        datasets.Select(dataset =>
                            $"{Words.Quote(dataset.Name)} runs from {dataset.Layout.Time.Stamps[0]} to {dataset.Layout.Time.Stamps[^1]}"
                        )
                    )
                    + ". Check these ranges against each other, and against prepare.from and prepare.to."
            );
    }

    private static Schedule Unroll(Schedule schedule) =>
        schedule.Time.Count == 1
            ? new Schedule(
                Series(
                    [.. Enumerable.Range(0, schedule.LeadCount).Select(lead => schedule.Span(0, lead))],
                    schedule.Time.Calendar
                ),
                null,
                schedule
            )
            : throw Refuse.Unusable(
                $"prepare.asSeries needs one start, but there are {schedule.Time.Count}, from {schedule.Time.Stamps[0]} to {schedule.Time.Stamps[^1]}. Pick one with prepare.from and prepare.to."
            );

    private static TimeAxis Series(List<Period> periods, CalendarKind calendar)
    {
        foreach (
            var (earlier, later) in periods
                .Zip(periods.Skip(1))
                .Where(pair => pair.First.Start >= pair.Second.Start)
                .Take(1)
        )
        {
            throw Refuse.Unusable(
                $"The forecasts' periods {earlier} and {later} cannot be rows of one series. Give every forecast the same period, or use windows that follow one another."
            );
        }
        return new TimeAxis([.. periods.Select(period => period.Start)], calendar, bounds: periods);
    }
}

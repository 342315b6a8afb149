using Weighvane.Data.Arrays;
using Weighvane.Data.Time;

namespace Weighvane.Data.Formats;

/// <summary>Joins a file's times and leads to a dataset's. Stored stamps never change: a file's stamp for a stored period becomes that period's.</summary>
internal static class TimeJoining
{
    /// <returns>The joined axes, and the place of each of the file's times.</returns>
    public static (TimeAxis Time, LeadAxis? Leads, int[] Places) Join(
        Layout stored,
        Layout added,
        bool overwrite,
        Remarks remarks
    )
    {
        var held = stored.Time;
        var given = added.Time;
        if (held == given)
        {
            return (held, stored.Leads, [.. Enumerable.Range(0, held.Count)]);
        }
        var calendar = Calendar(stored, added);
        var (time, stamps) =
            stored.Leads is not null
                ? (new TimeAxis([.. held.Stamps.Union(given.Stamps).Order()], calendar), given.Stamps)
            : held.Bounds is not null || given.Bounds is not null ? JoinBounded(held, given, calendar)
            : JoinStamped(held, given, calendar, overwrite);
        if (stored.Leads is null && !held.IsLoneStamp && time.Length != held.Length && time.Bounds is null)
        {
            remarks.Warn(
                NoticeCodes.PeriodChanged,
                $"Each value was taken to cover {held.Length}, but with this upload it covers {time.Length}. If that is wrong, upload again with period=…."
            );
        }
        if (
            added.Leads?.Leads.Except(stored.Leads!.Leads).ToList() is [_, ..] fresh
            && given.Stamps.Except(held.Stamps).Any()
        )
        {
            remarks.Warn(
                NoticeCodes.NewLeads,
                $"The upload's new starts have leads that no stored start has: {Words.List(fresh)}. If earlier uploads needed leadOffset or period, this one does too."
            );
        }
        return (
            time,
            stored.Leads is null ? null : JoinLeads(stored, added, overwrite),
            [.. stamps.Select(time.IndexOf)]
        );
    }

    /// <summary>Writers such as xarray give steps in days where all are whole days, and in hours otherwise, so one feed may send both.</summary>
    public static Layout InStoredLeadUnit(Layout stored, Layout added, Remarks remarks)
    {
        if (
            (stored.Leads, added.Leads) is not ({ HasRanges: false } held, { HasRanges: false, ValidDates: null } given)
            || (held.Unit, given.Unit) is not ((TimeUnit.Hours, TimeUnit.Days) or (TimeUnit.Days, TimeUnit.Hours))
        )
        {
            return added;
        }
        var leads = given.Leads.Select(lead => new Duration(lead.First, given.Unit).In(held.Unit)).ToList();
        if (leads.Contains(null))
        {
            return added;
        }
        remarks.Infer($"The file's leads in {given.Unit.Name()} were turned into the dataset's {held.Unit.Name()}.");
        return added with { Leads = new LeadAxis([.. leads.Select(lead => Lead.At(lead!.Value))], held.Unit) };
    }

    private static CalendarKind Calendar(Layout stored, Layout added)
    {
        static bool Monthly(Layout layout) =>
            (layout.Leads?.Unit.IsMonthly() ?? layout.Time.Periods.All(period => period.IsWholeMonths))
            && layout.Time.Stamps.All(stamp => CalendarKind.Standard.Has(stamp));
        return stored.Time.Calendar == added.Time.Calendar ? stored.Time.Calendar
            : Monthly(stored) && Monthly(added) ? CalendarKind.Standard
            : throw Refuse.Conflict(
                $"The dataset's calendar is {stored.Time.Calendar.CfName()}, and the file's {added.Time.Calendar.CfName()}. Only monthly data of different calendars can share a dataset; upload it under another name."
            );
    }

    private static (TimeAxis, IReadOnlyList<Stamp>) JoinStamped(
        TimeAxis held,
        TimeAxis given,
        CalendarKind calendar,
        bool overwrite
    )
    {
        if (
            held.Cover is not null
            && given.Cover is not null
            && held.PeriodAt(held.Stamps[0]) != given.PeriodAt(held.Stamps[0])
            && !overwrite
        )
        {
            throw Refuse.Conflict(
                $"The dataset's values each cover {held.Cover}, as in {held.Periods[0]}, but the file's cover {given.Cover}, as in {given.Periods[0]}. Upload it under another name, or change the whole dataset's period with overwrite=true."
            );
        }
        var rule = given.Cover is not null ? given : held;
        var restated = new TimeAxis(
            held.Stamps,
            calendar,
            rule.Cover,
            rule.Cover is not null || given.Position == default ? rule.Position : given.Position
        );
        bool monthly =
            held.Count > 2
            && held.Length == new Duration(1, TimeUnit.Months)
            && (given.Count == 1 || given.Length.Unit.IsMonthly());
        var known =
            rule.Cover is not null || monthly
                ? restated.Periods.Zip(held.Stamps).DistinctBy(pair => pair.First).ToDictionary()
                : [];
        Stamp[] stamps =
        [
            .. given.Stamps.Select(stamp =>
                known.Count > 0 && known.TryGetValue(restated.PeriodAt(stamp), out var own) ? own : stamp
            ),
        ];

        // Months stay months, wherever in them a later file puts its stamps.
        var cover = rule.Cover
            ?? (
                monthly && new TimeAxis([.. held.Stamps.Union(stamps).Order()], calendar).Length != held.Length
                    ? held.Length
                    : null
            );
        var joined = new TimeAxis([.. held.Stamps.Union(stamps).Order()], calendar, cover, restated.Position);
        TimeReading.CheckDistinct(
            stamps.Distinct().Count() < stamps.Length
                ? new TimeAxis(given.Stamps, calendar, restated.Length, restated.Position)
                : joined
        );
        return (joined, stamps);
    }

    private static (TimeAxis, IReadOnlyList<Stamp>) JoinBounded(TimeAxis held, TimeAxis given, CalendarKind calendar)
    {
        // The side without bounds is taken to have periods as long as the other's.
        static IEnumerable<(Period Period, Stamp Stamp)> Entries(TimeAxis own, TimeAxis other) =>
            (
                own.Bounds is not null || own.Cover is not null
                    ? own.Periods
                    : own.Stamps.Select(stamp =>
                        other.IndexOf(stamp) is >= 0 and int place
                            ? other.Periods[place]
                            : new TimeAxis(own.Stamps, own.Calendar, other.Length).PeriodAt(stamp)
                    )
            ).Zip(own.Stamps);
        var entries = Entries(held, given)
            .Concat(Entries(given, held))
            .DistinctBy(entry => entry.Period)
            .OrderBy(entry => entry.Period)
            .ToList();
        var stampOf = entries.ToDictionary();
        Stamp[] stamps = [.. Entries(given, held).Select(entry => stampOf[entry.Period])];
        if (
            entries.Zip(entries.Skip(1)).Any(pair => pair.First.Stamp >= pair.Second.Stamp)
            || held.Stamps.Except(stampOf.Values).Any()
            || stamps.Distinct().Count() < stamps.Length
        )
        {
            throw Refuse.Conflict(
                $"The file's periods, such as {given.Periods[0]}, do not fit among the dataset's, such as {held.Periods[0]}. Check period=, or upload it under another name."
            );
        }
        return (
            new TimeAxis(
                [.. entries.Select(entry => entry.Stamp)],
                calendar,
                bounds: [.. entries.Select(entry => entry.Period)]
            ),
            stamps
        );
    }

    private static LeadAxis JoinLeads(Layout stored, Layout added, bool overwrite)
    {
        var held = stored.Leads!;
        var given = added.Leads!;
        static IEnumerable<ValidDate> Dates(Layout layout) =>
            layout.Leads!.ValidDates
            ?? layout.Time.Stamps.SelectMany(start =>
                layout.Leads.Leads.Select(lead => new ValidDate(
                    start,
                    lead,
                    layout.Leads.PeriodOf(start, lead, layout.Time.Calendar).Start
                ))
            );
        foreach (
            var date in (given.ValidDates ?? [])
                .Where(date =>
                    !overwrite && held.ValidDateOf(date.Start, date.Lead) is { } valid && valid != date.Valid
                )
                .Take(1)
        )
        {
            throw Refuse.Conflict(
                $"Start {date.Start}, lead {date.Lead} is stored as valid for {held.ValidDateOf(date.Start, date.Lead)}, but the file says {date.Valid}. Check leadOffset, or accept it with overwrite=true."
            );
        }
        var (first, second) = given.ValidDates is null ? (stored, added) : (added, stored);
        return new LeadAxis(
            [.. LeadAxis.Sort(held.Leads.Concat(given.Leads))],
            held.Unit,
            held.ValidDates is null && given.ValidDates is null
                ? null
                :
                [
                    .. Dates(first)
                        .Concat(Dates(second))
                        .DistinctBy(date => (date.Start, date.Lead))
                        .OrderBy(date => (date.Start, date.Lead.First, date.Lead.Last)),
                ]
        );
    }
}

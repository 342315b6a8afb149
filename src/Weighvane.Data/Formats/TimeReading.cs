using Weighvane.Data.Arrays;
using Weighvane.Data.Time;

namespace Weighvane.Data.Formats;

/// <summary>Turns what a file says about time into a plain series, or into starts and leads.</summary>
internal sealed class TimeReading(Timing timing, ReadOptions options, Remarks remarks)
{
    private readonly CalendarKind calendar = timing.Calendar;

    public TimeAxes Read()
    {
        InputLimits.Check(timing.Steps.Count, InputLimits.Steps, "times, or pairs of start and lead");
        bool starts = timing.Steps.Any(step => step.Start is not null);
        bool leads = timing.Steps.Any(step => !double.IsNaN(step.Lead));
        bool valid = timing.Steps.Any(step => step.Valid is not null);
        bool observed = options.Kind == DatasetKind.Observation;
        if (!starts && !valid)
        {
            throw Refuse.Unusable(
                "The file has no times. If a dimension or column holds them, name it with dimensions=time:…."
            );
        }
        if (valid && (observed || !(starts || leads)) && !RoleNames.CountsMonthsFromOne(timing.LeadName))
        {
            return Series(timing.Steps, timing.Cover);
        }
        if (!leads && !valid && observed)
        {
            return Series(
                [.. timing.Steps.Select(step => new Step(Valid: step.Start))],
                timing.BareYearStarts ? new Duration(1, TimeUnit.Years) : null
            );
        }
        if (!leads && !valid && options.LeadUnit is null)
        {
            throw Refuse.Unusable(
                "The file has start dates but no leads. If it has one lead, give leadUnit=… and leadOffset=…; if each column is a lead, dimensions=lead:*; and if the dates are those that the values are for, dimensions=time:…."
            );
        }
        var axes =
            leads ? FromLeads(timing)
            : valid ? FromValidDates()
            : FromLeads(timing with { Steps = [.. timing.Steps.Select(step => step with { Lead = 0 })] });
        return observed ? AsObserved(axes) : axes;
    }

    public static void CheckDistinct(TimeAxis axis)
    {
        foreach (
            int i in Enumerable
                .Range(1, Math.Max(0, axis.Count - 1))
                .Where(i => axis.Periods[i] == axis.Periods[i - 1])
                .Take(1)
        )
        {
            throw Refuse.Unusable(
                $"The times {axis.Stamps[i - 1]} and {axis.Stamps[i]} both stand for {axis.Periods[i]}. Check period=: it is the time that each single value covers."
            );
        }
    }

    private TimeAxes Series(IReadOnlyList<Step> steps, Duration? cover)
    {
        if (options.Kind == DatasetKind.Forecast && (options.LeadOffset != 0 || options.LeadUnit is not null))
        {
            throw Refuse.Unusable(
                "leadUnit and leadOffset need starts or leads, but the file is a plain series. Leave them out, or name the starts with dimensions=init:…."
            );
        }
        var timed = steps
            .Where(step => step.Valid is not null)
            .DistinctBy(step => step.Valid)
            .OrderBy(step => step.Valid)
            .ToList();
        WarnOfDropped(steps.Count(step => step.Valid is null));
        bool bounded =
            options.Period is null && timed.TrueForAll(step => step.Bounds is { } bounds && bounds.Start < bounds.End);
        var axis = new TimeAxis(
            [.. timed.Select(step => step.Valid!.Value)],
            calendar,
            options.Period ?? (bounded ? null : cover),
            options.Stamp ?? default,
            bounded ? [.. timed.Select(step => step.Bounds!.Value)] : null
        );
        if (
            bounded
            && (
                axis.Periods.Zip(axis.Periods.Skip(1)).Any(pair => pair.First >= pair.Second)
                || steps.Any(step => step.Valid is { } stamp && step.Bounds != axis.Periods[axis.IndexOf(stamp)])
            )
        )
        {
            throw Refuse.Unusable(
                "The time bounds do not follow the order of the times, or one time has two periods. Give the period of each value with period=… instead."
            );
        }
        CheckDistinct(axis);
        return new TimeAxes(
            axis,
            null,
            [.. steps.Select(step => (step.Valid is { } stamp ? axis.IndexOf(stamp) : -1, 0))]
        );
    }

    private TimeAxes FromLeads(Timing given)
    {
        var (leads, unit) = new LeadReading(given, options, remarks).Read();
        var scale = new LeadAxis([], unit);
        bool trustValid = !RoleNames.CountsMonthsFromOne(given.LeadName);
        bool fromValid = given.Steps.All(step => step.Start is null);
        var points = given
            .Steps.Zip(leads, (step, lead) =>
                (
                    Start: fromValid && step.Valid is { } valid && lead is { } back
                        ? calendar.Add(unit.IsMonthly() ? valid.MonthStart : valid, -back.First, unit)
                        : step.Start,
                    Lead: lead,
                    Valid: trustValid ? step.Valid : null
                )
            )
            .ToList();
        if (fromValid)
        {
            remarks.Infer("The file gives valid dates and leads, so each start is the valid date less the lead.");
        }
        bool restated =
            !given.ValidDatesEnd
            && points.TrueForAll(point =>
                point is not { Start: { } start, Lead: { } lead, Valid: { } valid }
                || (
                    scale.PeriodOf(start, lead, calendar) is var period
                    && (unit.IsMonthly() ? valid >= period.Start && valid < period.End : valid == period.Start)
                )
            );
        if (unit.IsMonthly() && restated && points.Exists(point => point.Start?.Day > 1))
        {
            remarks.Infer("Leads are calendar months, counted from the month that holds the start.");
        }
        return Forecasts(restated ? points.ConvertAll(point => point with { Valid = null }) : points, unit);
    }

    /// <summary>Leads from the periods that the file gives beside its starts.</summary>
    private TimeAxes FromValidDates()
    {
        var valid = new TimeAxis(
            [.. timing.Steps.Select(step => step.Valid).OfType<Stamp>().Distinct().Order()],
            calendar,
            options.Period ?? timing.Cover,
            options.Stamp ?? default
        );
        bool known =
            valid.Cover is not null || (valid.Length is { Count: 1, Unit: TimeUnit.Months } && !timing.ValidDatesEnd);
        var points = timing
            .Steps.Select(step =>
                (
                    step.Start,
                    step.Valid,
                    Period: options.Period is null && step.Bounds is { } bounds && bounds.Start < bounds.End ? bounds
                    : known && step.Valid is { } stamp ? valid.PeriodAt(stamp)
                    : (Period?)null
                )
            )
            .ToList();
        var whole = points.Where(point => point is { Start: not null, Valid: not null }).ToList();
        bool periods = whole.TrueForAll(point => point.Period is not null);
        var unit = new[] { TimeUnit.Years, TimeUnit.Months, TimeUnit.Days, TimeUnit.Hours }
            .Cast<TimeUnit?>()
            .FirstOrDefault(unit =>
                (periods || unit < TimeUnit.Months) && whole.TrueForAll(point => LeadOf(point, unit!.Value) is not null)
            )
            ?? throw Refuse.Unusable("The valid times are not whole hours after their starts. Round them to the hour.");
        remarks.Infer(
            $"Leads are the {unit.Name()} from each start to the {(periods ? "period" : "date")} that the file gives."
        );
        if (options.LeadOffset != 0 || (options.LeadUnit ?? unit) != unit)
        {
            remarks.Warn(
                NoticeCodes.OptionUnused,
                "leadUnit and leadOffset were not used, since the file's valid dates settle the leads."
            );
        }
        return Forecasts(
            points.ConvertAll(point => (point.Start, LeadOf(point, unit), periods ? null : point.Valid)),
            unit
        );

        Lead? LeadOf((Stamp? Start, Stamp? Valid, Period? Period) point, TimeUnit unit)
        {
            if (point is not { Start: { } start, Valid: { } date })
            {
                return null;
            }
            long? Steps(Stamp to) =>
                (
                    unit.IsMonthly()
                        ? to == to.MonthStart
                            ? to.Months - start.Months
                            : null
                        : (long?)calendar.ToSeconds(to) - calendar.ToSeconds(start)
                )
                    is { } distance
                && distance % unit.Size() == 0
                    ? distance / unit.Size()
                    : null;
            return
                (
                    periods
                        ? (Steps(point.Period!.Value.Start), Steps(point.Period.Value.End) - 1)
                        : (Steps(date), Steps(date))
                )
                    is ({ } first, { } last)
                ? new Lead((int)first, (int)last)
                : null;
        }
    }

    private TimeAxes Forecasts(List<(Stamp? Start, Lead? Lead, Stamp? Valid)> points, TimeUnit unit)
    {
        var whole = points
            .Where(point => point is { Start: not null, Lead: not null })
            .Select(point => (Start: point.Start!.Value, Lead: point.Lead!.Value, point.Valid))
            .ToList();
        if (whole.Count == 0)
        {
            throw Refuse.Unusable(
                "No value has both a start and a lead. Check those columns, or name them with dimensions=init:…,lead:…."
            );
        }
        WarnOfDropped(points.Count - whole.Count);
        var dates = whole
            .Where(point => point.Valid is not null)
            .Select(point => new ValidDate(point.Start, point.Lead, point.Valid!.Value))
            .Distinct()
            .ToList();
        foreach (
            var (start, lead) in dates
                .CountBy(date => (date.Start, date.Lead))
                .Where(count => count.Value > 1)
                .Select(count => count.Key)
                .Take(1)
        )
        {
            throw Refuse.Unusable(
                $"Start {start}, lead {lead} has more than one valid date. Correct the file, or set the lead's column aside with dimensions=ignore:{timing.LeadName}."
            );
        }
        if (dates.Count > 0)
        {
            remarks.Infer(
                "The file's valid dates win over start plus lead: each value pairs with the observation of that stamp."
            );
        }
        var time = new TimeAxis([.. whole.Select(point => point.Start).Distinct().Order()], calendar);
        var leads = new LeadAxis(
            [.. LeadAxis.Sort(whole.Select(point => point.Lead))],
            unit,
            dates.Count > 0 ? dates : null
        );
        var leadPlaces = leads.Leads.Index().ToDictionary(entry => entry.Item, entry => entry.Index);

        // Fails now, not in a job, if a period would leave the calendar.
        leads.PeriodOf(time.Stamps[0], leads.Leads[0], calendar);
        leads.PeriodOf(time.Stamps[^1], leads.Leads.MaxBy(lead => lead.Last), calendar);
        return new TimeAxes(
            time,
            leads,
            [
                .. points.Select(point =>
                    point is { Start: { } start, Lead: { } lead } ? (time.IndexOf(start), leadPlaces[lead]) : (-1, 0)
                ),
            ]
        );
    }

    /// <summary>A reanalysis comes with starts and steps, but is a plain series of the times that they add up to.</summary>
    private TimeAxes AsObserved(TimeAxes axes)
    {
        var leads = axes.Leads!;
        bool moments =
            leads is { Unit: TimeUnit.Hours, HasRanges: false }
            || leads.Leads is [{ First: 0, Last: 0 }] && !leads.Unit.IsMonthly();
        remarks.Infer("Observations have no leads, so each value's time is its start plus its lead.");
        return Series(
            [
                .. axes.Places.Select(place =>
                    place.Time < 0 ? new Step(Valid: null)
                    : leads.PeriodOf(axes.Time.Stamps[place.Time], leads.Leads[place.Lead], calendar) is var period
                    && moments
                        ? new Step(Valid: period.Start)
                    : new Step(Valid: period.Start, Bounds: period)
                ),
            ],
            null
        );
    }

    private void WarnOfDropped(int steps)
    {
        if (steps > 0)
        {
            remarks.Warn(
                NoticeCodes.RowsDropped,
                $"Values with no time or lead were dropped ({Words.Count(steps, "label")} of time)."
            );
        }
    }
}

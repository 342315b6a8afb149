using Weighvane.Data.Arrays;
using Weighvane.Data.Time;

namespace Weighvane.Data.Preparation.Temporal;

/// <summary>Carries times between a job's clock and a plain series', where one counts local days and the other UTC.</summary>
/// <remarks>Whole days on both sides pair by their dates.</remarks>
internal sealed class ClockBridge
{
    private const int ShortestDay = 23 * 3600;

    private readonly CalendarKind calendar;

    /// <summary>The zone of the series' days, where the job's times may be in UTC.</summary>
    private readonly Zone? ofOwnDays;

    /// <summary>The zone of the job's days, where the series is in UTC.</summary>
    private readonly Zone? ofWantedDays;

    public ClockBridge(Layout series, TimeAxis wanted)
    {
        calendar = wanted.Calendar;
        var own = series.Time.Clock;
        if (series.Leads is not null || (own is null && wanted.Clock is null))
        {
            return;
        }

        if (series.IsInWholeDays)
        {
            ofOwnDays = wanted.Clock?.InLocalDays == true ? null : (own ?? wanted.Clock)!.Zone;
        }
        else if (wanted.Clock is { InLocalDays: true } days)
        {
            ofWantedDays = days.Zone;
        }
        else if (wanted.Clock is null && series.Time.Periods[0].Seconds >= ShortestDay)
        {
            ofWantedDays = own!.Zone;
        }
    }

    /// <summary>A period of the job, on the series' clock.</summary>
    public Period ToOwn(Period period)
    {
        if (period.IsWholeDays)
        {
            return ofWantedDays is { } zone
                ? new(zone.ToUtc(period.Start, calendar), zone.ToUtc(period.End, calendar))
                : period;
        }

        return ofOwnDays is { } own
            ? new(own.ToLocal(period.Start, calendar), own.ToLocal(period.End, calendar))
            : period;
    }

    public Stamp ToOwn(Stamp stamp) => ToOwn(new Period(stamp, stamp)).Start;

    /// <summary>The series' period, on the job's clock.</summary>
    /// <param name="pairedAt">The job's stamp that it was paired with.</param>
    public Period ToWanted(Period period, Stamp pairedAt)
    {
        if (pairedAt.Second == 0)
        {
            return ofWantedDays is { } zone
                ? new(zone.ToLocal(period.Start, calendar), zone.ToLocal(period.End, calendar))
                : period;
        }

        return ofOwnDays is { } own ? new(own.ToUtc(period.Start, calendar), own.ToUtc(period.End, calendar)) : period;
    }
}

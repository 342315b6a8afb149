using Weighvane.Data.Preparation;
using Weighvane.Data.Time;

namespace Weighvane.Methods;

/// <summary>The forecast that what was last observed will stay. Read it with <c>tile.Observed(Persistence.Periods(study, lead), lead)</c>.</summary>
internal static class Persistence
{
    /// <summary>For each start, the period as long as the lead's that ends as the start's day begins.</summary>
    /// <remarks>Where that moment falls inside an observation, as a Monday does in a week that begins on Sunday, the period ends as that observation begins.</remarks>
    public static Period[] Periods(Study study, int lead)
    {
        var (timeline, observed) = (study.Timeline, study.ObservedTime!);
        var calendar = timeline.Calendar;
        bool monthly = observed.Length.Unit.IsMonthly() || timeline.Leads?.Unit.IsMonthly() != false;
        var periods = new Period[timeline.Count];
        for (int start = 0, next = 0; start < periods.Length; start++)
        {
            var (end, valid) = (timeline.Starts[start].DayStart, timeline.Valid(start, lead));
            while (next < observed.Count && observed.Periods[next].End <= end)
            {
                next++;
            }
            bool onBoundary = next > 0 && observed.Periods[next - 1].End == end;
            if (
                !onBoundary
                && next < observed.Count
                && observed.Periods[next].Start is var begun
                && begun < end
                && calendar.Has(begun)
            )
            {
                end = begun;
            }
            var (length, elapsed, unit) =
                monthly && valid.IsWholeMonths
                    ? (valid.End.Months - valid.Start.Months, end.Months, TimeUnit.Months)
                    : (
                        calendar.ToSeconds(valid.End) - calendar.ToSeconds(valid.Start),
                        calendar.ToSeconds(end),
                        TimeUnit.Seconds
                    );

            // Nothing was observed before year 0, and an empty period reads as missing.
            periods[start] =
                length > elapsed
                    ? new Period(end.MonthStart, end.MonthStart)
                    : new Period(calendar.Add(end, -length, unit), end);
        }
        return periods;
    }
}

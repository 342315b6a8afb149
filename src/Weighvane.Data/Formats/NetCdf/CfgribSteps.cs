using Weighvane.Data.Time;

namespace Weighvane.Data.Formats.NetCdf;

/// <summary>cfgrib keeps only the moment at which a GRIB message's period ends, as its <c>step</c>. This works the period out again.</summary>
internal static class CfgribSteps
{
    public static Timing Interpret(Timing timing, bool accumulates, Remarks remarks)
    {
        if (timing.LeadUnit is not { } unit || unit.IsMonthly() || timing.Steps.Any(step => step.Start is null))
        {
            return timing;
        }
        var ends = timing
            .Steps.Select(step =>
                step.Valid
                ?? (
                    step.Lead is > 0 and < 1e9
                        ? timing.Calendar.Add(step.Start!.Value, (long)(step.Lead * unit.Size()), TimeUnit.Seconds)
                        : null
                )
            )
            .ToList();
        Timing From(Func<int, Stamp?> beginning) =>
            timing with
            {
                Steps =
                [
                    .. timing.Steps.Select(
                        (step, i) =>
                            ends[i] is { } end && beginning(i) is { } from && from < end
                                ? new Step(step.Start, from, new Period(from, end))
                                : new Step(Valid: null)
                    ),
                ],
            };

        bool EndsMonth(int i) => ends[i] is { } end && end == end.MonthStart;
        if (
            timing.Steps.All(step =>
                step.Lead * unit.Size() >= 28 * Stamp.SecondsPerDay && step.Start == step.Start!.Value.MonthStart
            ) && Enumerable.Range(0, ends.Count).GroupBy(i => timing.Steps[i].Lead).All(same => same.Any(EndsMonth))
        )
        {
            remarks.Infer(
                "Every step ends a calendar month, so the values are taken for the means of those months, as seasonal systems give them. If they are not, give period=…."
            );
            return From(i => EndsMonth(i) ? ends[i]!.Value.Plus(-1, TimeUnit.Months) : null);
        }
        if (accumulates)
        {
            remarks.Warn(
                NoticeCodes.PeriodGuessed,
                "The values are accumulations, and were taken to run from the start to each step. If each covers only the time since the step before, give that as period=…, with stamp=end."
            );
            return From(i => timing.Steps[i].Start);
        }
        return timing;
    }
}

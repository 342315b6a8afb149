using Weighvane.Data.Preparation.Temporal;
using Weighvane.Data.Quantities;
using Weighvane.Data.Time;

namespace Weighvane.Data.Preparation;

/// <summary>Says how a job made its periods of a dataset's.</summary>
internal static class TimeNotices
{
    public static IEnumerable<Notice> About(Source source, Study study)
    {
        if (study.Timeline.FirstOf(source.Pairing) is not var (slot, terms))
        {
            return [];
        }

        var own = source.Pairing.PeriodOf(terms[0].Time, terms[0].Lead);
        Notice?[] notices = [Aggregated(source, study, slot, terms, own), AboutDays(source, study.Timeline, slot, own)];
        return notices.OfType<Notice>();
    }

    private static Notice? Aggregated(Source source, Study study, Slot slot, Term[] terms, Period own)
    {
        var calendar = study.Timeline.Calendar;
        string each = slot.Period.Length(calendar).ToString();
        string finer = $"values of {own.Length(source.Dataset.Layout.Time.Calendar)}";
        string? how = source.Pairing.Aggregate switch
        {
            _ when source.IsCumulative || Array.Exists(terms, term => term.Weight < 0) =>
                $"The running totals of {source.Name} were differenced to the periods that are forecast",
            _ when slot.IsInstant && terms.Length == 1 && own.Seconds < slot.Period.Seconds =>
                $"Of the {finer} of {source.Name}, the one at each forecast's instant was taken",
            _ when terms.Length == 1 => null,
            Aggregate.Sum => $"The {finer} of {source.Name} were summed over each {each}",
            Aggregate.Max => $"Of the {finer} of {source.Name}, the highest in each {each} was taken",
            Aggregate.Min => $"Of the {finer} of {source.Name}, the lowest in each {each} was taken",
            _ => $"The {finer} of {source.Name} were averaged over each {each}",
        };
        if (how is null)
        {
            return null;
        }

        const string Cure = " If that is wrong, upload it again with aggregate=….";
        var basis = study.ComparesValues ? study.Quantity.Aggregate.Basis : source.Dataset.Quantity.Aggregate.Basis;
        string why = basis switch
        {
            _ when source.DegreeDays is not null => ".",
            Basis.Parameter => ", as an upload said.",
            Basis.File => ", by what the files say of the quantity.",
            Basis.Table => $", by the variable's name and units.{Cure}",
            _ => $", since nothing says what else to do.{Cure}",
        };
        return new Notice(NoticeCodes.Aggregated, how + why);
    }

    private static Notice? AboutDays(Source source, Timeline timeline, Slot slot, Period own)
    {
        var clock = source.Dataset.Layout.Time.Clock;
        if (
            !slot.Period.IsWholeDays
            || clock is null or { Zone.IsUtc: true }
            || source.Dataset.Layout.Leads is not null
        )
        {
            return null;
        }

        var ofJob = timeline.Time.Clock;
        if (ofJob is null && own.Seconds < Stamp.SecondsPerDay / 2)
        {
            return new Notice(
                NoticeCodes.ZoneGuessed,
                $"{source.Name} was written in the zone {clock.Zone}, but the forecasts' dates name none, so their days are UTC's. "
                    + "If they are local days, upload them again with timeZone=…."
            );
        }

        var start = slot.Period.Start;
        int? offset = ofJob is { InLocalDays: true } ? ofJob.Zone.OffsetAt(start) : null;
        if (clock.InLocalDays && ofJob is not null && clock.Zone.OffsetAt(start) != (offset ?? 0))
        {
            return new Notice(
                NoticeCodes.PeriodsDiffer,
                $"The days of {source.Name} are those of the zone {clock.Zone}, and the forecasts' those of "
                    + $"{(offset is null ? "UTC" : ofJob.Zone)}. They were paired by their dates."
            );
        }

        return null;
    }
}

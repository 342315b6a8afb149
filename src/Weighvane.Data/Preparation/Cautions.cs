using Weighvane.Data.Arrays;
using Weighvane.Data.Time;
using Weighvane.Data.Units;

namespace Weighvane.Data.Preparation;

/// <summary>What the descriptions alone show to be suspect about a study, short of a refusal.</summary>
internal static class Cautions
{
    public static IEnumerable<string> About(Study study)
    {
        var sources = study
            .Models.Append(study.Reference)
            .OfType<Model>()
            .Select(model => model.Source)
            .Distinct()
            .ToList();
        return sources
            .Append(study.Observations)
            .OfType<Source>()
            .SelectMany(source => AboutDemand(source, study.Timeline))
            .Concat(sources.SelectMany(source => AboutTime(source, study).Concat(AboutSize(source, study))));
    }

    private static IEnumerable<string> AboutTime(Source source, Study study)
    {
        var (timeline, layout, name) = (study.Timeline, source.Dataset.Layout, Words.Quote(source.Dataset.Name));
        bool Forecasts(int start, int lead) =>
            timeline.Verifies(start, lead) && source.Pairing.Terms(timeline.Schedule.Slots(start, lead)) is not null;
        if (
            !Enumerable
                .Range(0, timeline.LeadCount)
                .Any(lead => Enumerable.Range(0, timeline.Count).Any(start => Forecasts(start, lead)))
        )
        {
            yield return $"{name} ({layout.Time.Stamps[0]} to {layout.Time.Stamps[^1]}) has no forecast for any period that can be scored.";
        }
        if (
            layout.Samples.Kind > SampleKind.Member
            && timeline.Leads?.Windows?.Any(parts => parts.Count > 1) == true
            && layout.Leads?.Windows is null
        )
        {
            yield return $"The windows average the quantiles or probabilities of {name}, which is not the distribution of the window's mean.";
        }
        if (
            layout.Leads is { Unit: TimeUnit.Hours, ValidDates: null, HasRanges: false }
            && study.ObservedTime is { } observed
            && observed.Periods[0].Seconds > 3600
        )
        {
            yield return $"The leads of {name} are in hours, so each was paired with the observation stamped at that moment, which covers {observed.Length}.";
        }
    }

    private static IEnumerable<string> AboutSize(Source source, Study study)
    {
        var (units, target) = (source.Dataset.Layout.Units, study.Units);
        if (
            study.ComparesValues
            && units is not null
            && target is not null
            && units != target
            && (Unit.Parse(units) is null || Unit.Parse(target) is null)
        )
        {
            yield return $"The units of {Words.Quote(source.Dataset.Name)}, {Words.Quote(units)}, were taken to be the same as {Words.Quote(target)}, since one of the two is not known.";
        }
        if (
            study.ComparesValues
            && source.Dataset.Layout.Samples.Kind != SampleKind.Category
            && source.Dataset.Layout.Prepared is null
            && study.Observations is { } observations
            && Size(source) is { } own
            && Size(observations) is { } observed
        )
        {
            var (wider, narrower) = (
                Math.Max(own.Deviation, observed.Deviation),
                Math.Min(own.Deviation, observed.Deviation)
            );
            if (
                wider > 0
                && (Math.Abs(own.Mean - observed.Mean) > 5 * wider || (narrower > 0 && wider > 20 * narrower))
            )
            {
                yield return $"{Words.Quote(source.Dataset.Name)} (mean {own.Mean:G4}, deviation {own.Deviation:G3}) and the observations (mean {observed.Mean:G4}, deviation {observed.Deviation:G3}) "
                    + "differ widely in size. Check their units, and whether one holds anomalies; units=… on an upload supplies missing units.";
            }
        }
    }

    private static IEnumerable<string> AboutDemand(Source source, Timeline timeline)
    {
        var layout = source.Dataset.Layout;
        if (source.Demand is not null && Unit.Parse(layout.Units) is null && Size(source)?.Mean > 100)
        {
            throw Refuse.Unusable(
                $"prepare.degreeDays needs °C, but {Words.Quote(source.Dataset.Name)} has no known units and a mean of {Size(source)?.Mean:G4}. Upload it again with units=K."
            );
        }
        if (source.Demand is not null && source.Pairing.PeriodOf(0, 0).Seconds != Stamp.SecondsPerDay)
        {
            yield return $"prepare.degreeDays is meant for daily temperatures, but each value of {Words.Quote(source.Dataset.Name)} covers {source.Pairing.PeriodOf(0, 0).Length(timeline.Calendar)}, and is turned into demand as it is.";
        }
    }

    private static (double Mean, double Deviation)? Size(Source source)
    {
        if (source.Dataset.Moments is not { Count: > 1 } moments)
        {
            return null;
        }
        double[] ends = [moments.Mean, moments.Mean + moments.Deviation];
        source.Conversion?.Apply(ends);
        return (ends[0], ends[1] - ends[0]);
    }
}

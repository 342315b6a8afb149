using Weighvane.Data.Time;
using Weighvane.Data.Units;

namespace Weighvane.Data.Preparation;

/// <summary>What the descriptions alone show to be suspect about a study, short of a refusal.</summary>
internal static class StudyWarnings
{
    /// <summary>No mean temperature in °C is above this.</summary>
    private const double MaxCelsius = 100;

    public static IEnumerable<Notice> About(Study study)
    {
        var forecasts = study.ForecastSources.ToList();
        var notices = new List<Notice?>();
        foreach (var source in forecasts.Append(study.Observations).OfType<Source>())
        {
            notices.Add(AboutDegreeDays(source, study.Timeline));
            notices.AddRange(TimeNotices.About(source, study));
        }

        foreach (var source in forecasts)
        {
            notices.Add(NothingToScore(source, study.Timeline));
            notices.Add(QuantilesAveraged(source, study.Timeline));
            notices.Add(PairedByStamp(source, study));
            if (study.ComparesValues)
            {
                notices.Add(UnitsAssumed(source, study));
            }
        }

        return notices.OfType<Notice>();
    }

    private static Notice? NothingToScore(Source source, Timeline timeline)
    {
        if (timeline.FirstOf(source.Pairing) is not null)
        {
            return null;
        }

        var stamps = source.Dataset.Layout.Time.Stamps;
        return new Notice(
            NoticeCodes.NothingToScore,
            $"{source.Name} ({stamps[0]} to {stamps[^1]}) has no forecast for any period that can be scored."
        );
    }

    private static Notice? QuantilesAveraged(Source source, Timeline timeline)
    {
        var layout = source.Dataset.Layout;
        bool averages = timeline.Leads?.Windows?.Any(parts => parts.Count > 1) == true && layout.Leads?.Windows is null;
        if (!averages || layout.Samples.HasMean)
        {
            return null;
        }

        return new Notice(
            NoticeCodes.QuantilesAveraged,
            $"The windows average the quantiles or probabilities of {source.Name}, "
                + "which is not the distribution of the window's mean."
        );
    }

    private static Notice? PairedByStamp(Source source, Study study)
    {
        bool isHourly = source.Dataset.Layout.Leads is { Unit: TimeUnit.Hours, ValidDates: null, HasRanges: false };
        if (!isHourly || study.ObservedTime is not { } observed || observed.Periods[0].Seconds <= TimeUnit.Hours.Size())
        {
            return null;
        }

        return new Notice(
            NoticeCodes.PeriodsDiffer,
            $"The leads of {source.Name} are in hours, so each was paired with the observation stamped at that moment, "
                + $"which covers {observed.Length}."
        );
    }

    private static Notice? UnitsAssumed(Source source, Study study)
    {
        if (source.Dataset.Layout.Units is not { } units || study.Units is not { } target || units == target)
        {
            return null;
        }

        if (Conversion.IsKnown(units, target))
        {
            return null;
        }

        return new Notice(
            NoticeCodes.UnitsAssumed,
            $"The units of {source.Name}, {Words.Quote(units)}, were taken to be the same as {Words.Quote(target)}, "
                + "since one of the two is not known."
        );
    }

    private static Notice? AboutDegreeDays(Source source, Timeline timeline)
    {
        if (source.DegreeDays is null)
        {
            return null;
        }

        double? mean = source.Dataset.Moments?.Mean;
        if (Unit.Parse(source.Dataset.Layout.Units) is null && mean > MaxCelsius)
        {
            throw Refuse.Unusable(
                $"prepare.degreeDays needs °C, but {source.Name} has no known units and a mean of {mean:G4}. "
                    + "Upload it again with units=K."
            );
        }

        var period = source.Pairing.PeriodOf(0, 0);
        if (period.Seconds == Stamp.SecondsPerDay)
        {
            return null;
        }

        return new Notice(
            NoticeCodes.PeriodsDiffer,
            $"prepare.degreeDays is meant for daily temperatures, but each value of {source.Name} "
                + $"covers {period.Length(timeline.Calendar)}, and is turned into demand as it is."
        );
    }
}

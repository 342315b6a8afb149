using Weighvane.Data.Arrays;
using Weighvane.Data.Quantities;
using Weighvane.Data.Time;

namespace Weighvane.Data.Preparation.Temporal;

/// <summary>Settles how a job makes a coarser value of finer ones, from what its datasets say of their quantity.</summary>
internal static class TimeRule
{
    /// <summary>The best founded rule; of equals, a forecast's. It is never a running total, whose differences are sums.</summary>
    public static Known<Aggregate> Of(IReadOnlyList<Dataset> forecasts, Dataset? observations, Period typical)
    {
        var rules = forecasts.Select(dataset => Within(dataset, typical)).ToList();

        // "tmax" names what is to be made of hourly values, whatever those are themselves.
        rules = rules.ConvertAll(rule =>
            rule is { Value: Aggregate.Max or Aggregate.Min, Basis: Basis.Table }
                ? rule with
                {
                    Basis = Basis.File,
                }
                : rule
        );
        if (observations is not null && Within(observations, typical) is var observed)
        {
            // Instants are averaged over a forecast's day, or over any period that it was given.
            bool mayBeMoments = typical.Seconds < Stamp.SecondsPerDay && forecasts.All(HasNoPeriods);
            if (observed.Value != Aggregate.Instant || mayBeMoments)
            {
                rules.Add(observed);
            }
        }

        // Where all is guessed, what is compared with an amount is one too.
        return rules.MaxBy(rule => (rule.Basis, rule is { Basis: Basis.Guess, Value: Aggregate.Sum }));
    }

    /// <summary>One dataset's own rule for periods of this length.</summary>
    public static Known<Aggregate> Within(Dataset dataset, Period typical)
    {
        const int LongestDay = 25 * 3600;
        var rule = dataset.Quantity.Aggregate;
        return rule switch
        {
            { Value: Aggregate.RunningTotal } => rule with { Value = Aggregate.Sum },

            // A month's "tmax" is the mean of its days' highest.
            { Value: Aggregate.Max or Aggregate.Min, Basis: Basis.Table } when typical.Seconds > LongestDay => rule with
            {
                Value = Aggregate.Mean,
            },
            _ => rule,
        };
    }

    private static bool HasNoPeriods(Dataset forecast) =>
        forecast.Layout.Leads?.AreMoments
        ?? forecast.Layout.Time is { Cover: null, Bounds: null, Position: StampPosition.Start };
}

using Weighvane.Data.Arrays;
using Weighvane.Data.Quantities;
using Weighvane.Data.Time;

namespace Weighvane.Data.Preparation;

/// <summary>The one quantity of a job, from those of its datasets.</summary>
internal static class StudyQuantity
{
    /// <param name="datasets">The observations first, each with its quantity in the job's units.</param>
    /// <param name="typical">A period that the job forecasts.</param>
    public static Quantity Of(
        List<(Dataset Dataset, Quantity Quantity)> datasets,
        Known<Aggregate> rule,
        Period typical
    )
    {
        Known<T> BestFounded<T>(Func<Quantity, Known<T>> part) =>
            datasets.Select(own => part(own.Quantity)).MaxBy(known => known.Basis);

        var bounds = datasets
            .Select(own => BoundsOver(own.Dataset.Layout, own.Quantity.Bounds, rule.Value, typical))
            .Where((own, index) => index == 0 || own.Basis == Basis.Parameter || Suit(own.Value, datasets[0].Dataset));
        return new Quantity
        {
            Aggregate = rule,
            Bounds = bounds.MaxBy(own => own.Basis),
            Circular = BestFounded(quantity => quantity.Circular),
            Difference = datasets[0].Quantity.Difference,
        };
    }

    /// <summary>A forecast's name says nothing of observations that are anomalies.</summary>
    private static bool Suit(Bounds bounds, Dataset observations) =>
        !bounds.IsOpen && (observations.Moments is not { } moments || moments.MayLieAbove(bounds.Lower));

    /// <summary>A sum of several values keeps only a bound of 0.</summary>
    private static Known<Bounds> BoundsOver(Layout layout, Known<Bounds> bounds, Aggregate aggregate, Period typical)
    {
        var own = layout.Leads?.PeriodOf(layout.Time.Stamps[0], layout.Leads.Leads[0], layout.Time.Calendar)
            ?? layout.Time.Periods[0];
        if (aggregate != Aggregate.Sum || 2 * own.Seconds > typical.Seconds)
        {
            return bounds;
        }

        return bounds with
        {
            Value = new Bounds(bounds.Value.Lower >= 0 ? 0 : null, bounds.Value.Upper <= 0 ? 0 : null),
        };
    }
}

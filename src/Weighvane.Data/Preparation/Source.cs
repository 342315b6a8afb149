using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation.Spatial;
using Weighvane.Data.Preparation.Temporal;
using Weighvane.Data.Quantities;
using Weighvane.Data.Units;

namespace Weighvane.Data.Preparation;

/// <summary>A dataset with all that it takes to bring it onto a job's units, places and periods.</summary>
internal sealed record Source(
    Dataset Dataset,
    Pairing Pairing,
    SpaceSteps Steps,
    Conversion? Conversion,
    DegreeDayTransform? DegreeDays
)
{
    /// <summary>Null unless the values are directions.</summary>
    public Directions? Directions { get; init; }

    /// <summary>Whether it is a plain series whose values each hold all that came before.</summary>
    public bool IsCumulative =>
        Dataset.Layout.Leads is null && Dataset.Quantity.Aggregate.Value == Aggregate.RunningTotal;

    /// <summary>Quoted, for messages.</summary>
    public string Name => Words.Quote(Dataset.Name);

    /// <summary>The same values on the target grid, before anything is averaged or converted.</summary>
    public Source BeforeAverages() => new(Dataset, Pairing, Steps with { Averages = [] }, null, null);
}

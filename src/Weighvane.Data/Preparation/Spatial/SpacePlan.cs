using Weighvane.Data.Arrays;
using Weighvane.Data.Space;

namespace Weighvane.Data.Preparation.Spatial;

/// <summary>The places that results lie on, and the steps that carry each dataset there: regrid, box, smooth, regions.</summary>
internal sealed class SpacePlan
{
    private readonly PrepareOptions options;
    private readonly Places grid;
    private readonly Stencil? crop;
    private readonly int croppedCells;
    private readonly Stencil? smooth;
    private readonly Stencil? means;
    private readonly DoneSteps done;
    private readonly ICollection<string> warnings;

    public SpacePlan(
        IReadOnlyList<Dataset> forecasts,
        Dataset? observations,
        PrepareOptions options,
        DoneSteps done,
        ICollection<string> warnings
    )
    {
        (this.options, this.done, this.warnings) = (options, done, warnings);
        if (
            options.Regions is null
            && observations?.Layout.Places is not (null or Stations or Nowhere)
            && forecasts.FirstOrDefault(dataset => dataset.Layout.Prepared?.ContainsKey(DoneSteps.Regions) == true)
                is { } averaged
        )
        {
            throw Refuse.Unusable(
                $"{Words.Quote(averaged.Name)} holds means over regions, but the observations are a grid. Repeat that job's prepare.regions here."
            );
        }
        var first =
            options.Grid == TargetGrid.Observations || done.Has(forecasts[0], DoneSteps.Regions)
                ? observations ?? forecasts[0]
                : forecasts[0];
        Places = grid =
            first.Layout.Places is Nowhere && Regions.IsAll(options.Regions)
                ? forecasts
                    .Append(observations)
                    .Select(dataset => dataset?.Layout.Places)
                    .FirstOrDefault(places => places is not (Nowhere or null))
                    ?? first.Layout.Places
                : first.Layout.Places;
        if (options.Box is { } box)
        {
            (Places, crop) = Cropping.To(box, Places);
        }
        croppedCells = Places.CellCount();
        if (options.Smooth is { } window)
        {
            smooth = Smoothing.Over(Places, window);
        }
        if (options.Regions is { } regions && !done.Has(first, DoneSteps.Regions))
        {
            (Places, means) = Regions.Over(Places, regions, warnings);
        }
    }

    public Places Places { get; }

    public IReadOnlyList<Stencil> StepsFor(Dataset dataset)
    {
        var source = dataset.Layout.Places;
        if ((source is Nowhere && Regions.IsAll(options.Regions)) || done.Has(dataset, DoneSteps.Regions))
        {
            return [];
        }
        Stencil[] shared =
        [
            .. new[] { crop, done.Has(dataset, DoneSteps.Smooth) ? null : smooth, means }.OfType<Stencil>(),
        ];
        string owner = Words.Quote(dataset.Name);
        var (regrid, method) = Regridding.Between(source, grid, options.Regrid, owner);
        if (regrid is null)
        {
            return shared;
        }
        var targets = Enumerable.Range(0, croppedCells);
        if (
            !(crop is null ? targets : targets.SelectMany(crop.Weights).Select(term => term.Cell)).Any(cell =>
                regrid.Weights(cell).Any(term => term.Weight > 0)
            )
        )
        {
            throw Refuse.Unusable(
                $"{owner} shares no place with the target: it has {source.Describe()}, and the target is {(crop is null ? "" : "a box on ")}{grid.Describe()}. Use data that cover the same area."
            );
        }
        if (method is not null && options.Regrid is null)
        {
            warnings.Add(
                $"{owner} was regridded by the {method.Value.ToString().ToLowerInvariant()} method. Set prepare.regrid to choose another."
            );
        }
        return [regrid, .. shared];
    }
}

namespace Weighvane.Data.Preparation.Spatial;

/// <summary>The steps that carry one dataset to a job's places.</summary>
/// <param name="ToGrid">Regridding and cropping, after which all datasets have the same cells.</param>
/// <param name="Averages">Smoothing and means over regions.</param>
internal sealed record SpaceSteps(IReadOnlyList<Stencil> ToGrid, IReadOnlyList<Stencil> Averages)
{
    /// <summary>All the steps, with the cells that are not averaged made missing before the averages.</summary>
    public IEnumerable<Stencil> Masked(Func<int, bool>? isAveraged)
    {
        if (isAveraged is null || Averages.Count == 0)
        {
            return [.. ToGrid, .. Averages];
        }

        return [.. ToGrid, Stencil.Picking(cell => isAveraged(cell) ? cell : -1), .. Averages];
    }
}

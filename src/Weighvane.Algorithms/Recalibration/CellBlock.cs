using System.Numerics;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Recalibration;

/// <summary>As many cells as a vector has lanes, with each array indexed by row.</summary>
internal sealed record CellBlock(
    CellLanes Cells,
    Vector<double>[] Mean,
    Vector<double>[] Sd,
    Vector<double>[] Members,
    Vector<double>[][] ModelMeans,
    Vector<double>[] Observed
)
{
    /// <summary>Leaves out the cells without forecasts, and puts those without observations last, in blocks that need no fit.</summary>
    public static CellBlock[] Pack(
        int cells,
        double[] mean,
        double[] sd,
        double[] members,
        double[][] modelMeans,
        double[] observed
    )
    {
        var kept = Enumerable
            .Range(0, cells)
            .Where(cell => Columns.HasValues(mean, cells, cell))
            .OrderBy(cell => !Columns.HasValues(observed, cells, cell));
        return
        [
            .. CellLanes
                .Deal(kept, cells)
                .Select(lanes => new CellBlock(
                    lanes,
                    lanes.Gather(mean),
                    lanes.Gather(sd),
                    lanes.Gather(members),
                    [.. modelMeans.Select(model => lanes.Gather(model))],
                    lanes.Gather(observed)
                )),
        ];
    }
}

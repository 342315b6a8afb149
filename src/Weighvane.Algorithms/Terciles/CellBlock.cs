using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Terciles;

/// <summary>As many cells as a vector has lanes. Its columns are the models and then the observations.</summary>
internal sealed class CellBlock(
    TercileData data,
    CellLanes cells,
    IReadOnlyList<TercileStart> starts,
    Fold[] folds,
    TercileDistribution distribution
)
{
    private readonly Classifier[] columns =
    [
        .. data
            .Models.Append(new TercileModel(data.Observed, 1))
            .Select(model => new Classifier(model, data.Cells, cells, starts, folds, distribution)),
    ];

    public Classifier this[int column] => columns[column];

    public bool TakesPart(int model, int lane) => columns[model].TakesPart[lane] > 0;
}

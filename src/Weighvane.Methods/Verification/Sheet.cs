using Weighvane.Algorithms.Kernels;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Verification;

/// <summary>Where one model's scores at one lead of one tile are written.</summary>
internal sealed class Sheet(ScoreSpecs specs, Tile tile, TileOutput output, int lead, int model)
{
    public ScoreSpecs Specs => specs;

    public CancellationToken Cancellation => tile.Cancellation;

    /// <summary>[the result's further dimensions…, cell].</summary>
    public Span<double> this[ResultKind kind] => output.At(specs[kind], lead, model);

    /// <summary>Writes one cell's values along a result's further dimensions.</summary>
    public void Write(ResultKind kind, int cell, ReadOnlySpan<double> values) =>
        Columns.Scatter(values, this[kind], tile.Count, cell);

    /// <summary>Counts cells towards a warning.</summary>
    public void Count(string what, int cells = 1) => output.Count($"Cells, by model and lead, {what}", cells);
}

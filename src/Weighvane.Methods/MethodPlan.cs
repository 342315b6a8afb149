using Weighvane.Data.Preparation;

namespace Weighvane.Methods;

/// <summary>A method bound to one study. Tiles run in any order, on several threads and machines at once, and perhaps twice, so it holds no changing state.</summary>
public abstract class MethodPlan
{
    /// <summary>The options, with every default that the descriptions settle filled in.</summary>
    public abstract object Options { get; }

    /// <summary>Every array that the tiles or the finish write.</summary>
    public abstract IReadOnlyList<ResultSpec> Results { get; }

    /// <summary>
    /// The result that <c>job:&lt;id&gt;</c> hands on as forecasts: by <c>algorithm</c>, perhaps <c>model</c>,
    /// start, and perhaps <c>member</c>, <c>quantile</c> or <c>category</c>.
    /// </summary>
    public virtual ResultSpec? Forecasts => null;

    public virtual IReadOnlyList<string> Warnings => [];

    /// <summary>Whether tiles need the cells that touch their own.</summary>
    public virtual bool NeedsHalo => false;

    /// <summary>Working memory for each cell of a tile, beyond one lead's cubes and the results.</summary>
    public virtual long ScratchBytesPerCell => 0;

    /// <summary>A rough processor time for one cell at all leads. It sizes the tiles, which should take well under a second.</summary>
    public abstract double SecondsPerCell { get; }

    /// <summary>Computes one tile, on the calling thread.</summary>
    public abstract void Run(Tile tile, TileOutput output);

    /// <summary>Computes what needs the whole map, once every tile is done.</summary>
    public abstract Summary Finish(WholeResults results);
}

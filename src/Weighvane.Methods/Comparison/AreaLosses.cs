using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Comparison;

/// <summary>Each contestant's area-mean loss at every start, added up tile by tile.</summary>
/// <remarks>A start's mean is over the cells where all contestants have a loss. Where there is no such cell, each takes those that it has.</remarks>
internal sealed class AreaLosses(Axis contestants, Axis starts)
{
    private const int SharedLoss = 0, SharedArea = 1, OwnLoss = 2, OwnArea = 3, Parts = 4;

    public ResultSpec Sums { get; } = new ResultKind("contest_sums", "Losses times areas, and areas.")
        .Over(starts, contestants, Axis.Text("part", ["shared_loss", "shared_area", "own_loss", "own_area"])) with
    { Extent = Extent.Sum };

    public void Add(Tile tile, TileOutput output, int lead, LossAt loss)
    {
        double[] areas = tile.Areas(), losses = new double[contestants.Count];
        for (int start = 0; start < starts.Count; start++)
        {
            tile.Cancellation.ThrowIfCancellationRequested();
            var sums = output.At(Sums, lead, start);
            for (int cell = 0; cell < areas.Length; cell++)
            {
                bool complete = true;
                for (int contestant = 0; contestant < losses.Length; contestant++)
                {
                    losses[contestant] = loss(contestant, start, cell);
                    complete &= double.IsFinite(losses[contestant]);
                }
                Add(losses, areas[cell], complete ? SharedLoss : OwnLoss, sums);
            }
        }
    }

    /// <summary>The means, [contestant][start], and whether any cell was passed over because only some contestants have it.</summary>
    public (double[][] Means, bool Trimmed) Read(WholeResults results, int lead)
    {
        double[] sums = results.Read(Sums, lead);
        double[][] means = [.. contestants.Labels.Select(_ => new double[starts.Count])];
        bool trimmed = false;
        for (int i = 0; i < sums.Length / Parts; i++)
        {
            var parts = sums.AsSpan(i * Parts, Parts);
            means[i % means.Length][i / means.Length] = parts[SharedArea] > 0 ? parts[SharedLoss] / parts[SharedArea] : parts[OwnLoss] / parts[OwnArea];
            trimmed |= parts[SharedArea] > 0 && parts[OwnArea] > 0;
        }
        return (means, trimmed);
    }

    private static void Add(double[] losses, double area, int part, Span<double> sums)
    {
        for (int contestant = 0; contestant < losses.Length && area > 0; contestant++)
        {
            if (double.IsFinite(losses[contestant]))
            {
                sums[contestant * Parts + part] += area * losses[contestant];
                sums[contestant * Parts + part + 1] += area;
            }
        }
    }
}

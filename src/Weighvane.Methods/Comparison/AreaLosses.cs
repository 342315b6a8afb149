using System.Runtime.CompilerServices;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Comparison;

/// <summary>Each contestant's area-mean loss at every start, added up tile by tile.</summary>
/// <remarks>A start's mean is over the cells where all contestants have a loss. Where there is no such cell, each takes those that it has.</remarks>
internal sealed class AreaLosses(Axis contestants, Axis starts)
{
    private const int SharedLoss = 0,
        SharedArea = 1,
        OwnLoss = 2,
        OwnArea = 3,
        Parts = 4;

    public ResultSpec Sums { get; } =
        new ResultKind("contest_sums", "Losses times areas, and areas.").Over(
            starts,
            contestants,
            Axis.Text("part", ["shared_loss", "shared_area", "own_loss", "own_area"])
        ) with
        {
            Extent = Extent.Sum,
        };

    public void Add(Tile tile, TileOutput output, int lead, LossesAt losses)
    {
        double[] areas = tile.Areas();
        bool[] incomplete = new bool[areas.Length];
        for (int start = 0; start < starts.Count; start++)
        {
            tile.Cancellation.ThrowIfCancellationRequested();
            Array.Clear(incomplete);
            for (int contestant = 0; contestant < contestants.Count; contestant++)
            {
                var row = losses(contestant, start);
                for (int cell = 0; cell < row.Length; cell++)
                {
                    incomplete[cell] |= !double.IsFinite(row[cell]);
                }
            }
            for (int contestant = 0; contestant < contestants.Count; contestant++)
            {
                Add(losses(contestant, start), areas, incomplete, output.At(Sums, lead, start, contestant));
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
            means[i % means.Length][i / means.Length] =
                parts[SharedArea] > 0 ? parts[SharedLoss] / parts[SharedArea] : parts[OwnLoss] / parts[OwnArea];
            trimmed |= parts[SharedArea] > 0 && parts[OwnArea] > 0;
        }
        return (means, trimmed);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(ReadOnlySpan<double> losses, double[] areas, bool[] incomplete, Span<double> parts)
    {
        for (int cell = 0; cell < losses.Length; cell++)
        {
            if (areas[cell] > 0 && double.IsFinite(losses[cell]))
            {
                parts[incomplete[cell] ? OwnLoss : SharedLoss] += areas[cell] * losses[cell];
                parts[incomplete[cell] ? OwnArea : SharedArea] += areas[cell];
            }
        }
    }
}

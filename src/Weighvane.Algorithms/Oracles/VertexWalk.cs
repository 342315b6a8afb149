using System.Numerics.Tensors;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Oracles;

/// <summary>The simplex method for pinball loss, with the long steps of Barrodale and Roberts (1973) and steepest-edge pricing.</summary>
/// <remarks>
/// A point is a vector of the rows' errors followed by the weights: the start plus any combination of the moves. At a vertex, as many entries as there are
/// moves are pinned at 0. Edge k raises the k-th pinned entry by 1 and leaves the other pinned entries alone.
/// </remarks>
internal sealed class VertexWalk
{
    /// <summary>What counts as rounding, relative to the numbers around it.</summary>
    private const double Rounding = 1e-12;

    /// <summary>Ties can stall the walk for ever. It first solves a copy whose errors are shaken by this share, which has none, and finishes on the real ones.</summary>
    private const double Shake = 1e-7;

    private readonly double[][] moves,
        edges;
    private readonly double[] start,
        shaken,
        point;
    private readonly int[] pinned;
    private readonly int rows;

    /// <summary>The entries that the walk must watch: the errors, and the weights too if they may not be negative.</summary>
    private readonly int watched;
    private readonly double typicalError;

    /// <summary>The loss's slope in each error: 1 − τ above zero, −τ below and 0 where pinned. It remembers the side of an error that is 0 but not pinned.</summary>
    private readonly double[] slopes;
    private readonly PriorityQueue<int, double> crossings = new();

    private VertexWalk(double[][] moves, double[] start, int rows, int[] pinned, int watched)
    {
        (this.moves, this.start, this.rows, this.pinned, this.watched) = (moves, start, rows, pinned, watched);
        edges = [.. moves.Select(move => move.ToArray())];
        (point, slopes) = (new double[start.Length], new double[rows]);
        typicalError = TensorPrimitives.SumOfMagnitudes(start.AsSpan(0, rows)) / rows;
        var draws = new Draws(0);
        shaken =
        [
            .. start.Select((value, entry) => entry < rows ? value + Shake * typicalError * draws.Normal() : value),
        ];
    }

    /// <summary>For weights of any sign. The moves' errors must be independent.</summary>
    public static VertexWalk Free(double[][] moves, double[] start, int rows)
    {
        var walk = new VertexWalk(moves, start, rows, new int[moves.Length], rows);
        for (int edge = 0; edge < moves.Length; edge++)
        {
            walk.Pin(edge, TensorPrimitives.IndexOfMaxMagnitude(walk.edges[edge].AsSpan(0, rows)));
        }
        return walk;
    }

    /// <summary>For weights that may not be negative. The start is a vertex, and the moves are its edges.</summary>
    public static VertexWalk Bounded(double[][] moves, double[] start, int rows, int[] pinned) =>
        new(moves, start, rows, pinned, start.Length);

    /// <summary>The weights of least loss at this level, valid until the next call.</summary>
    public ReadOnlySpan<double> Minimise(double level, CancellationToken cancellation)
    {
        Array.Fill(slopes, -level);
        Descend(shaken, level, cancellation);
        RebuildEdges();
        Descend(start, level, cancellation);
        return point.AsSpan(rows);
    }

    private void Descend(double[] origin, double level, CancellationToken cancellation)
    {
        Locate(origin, level);

        // Walks take a few steps for each move. The bound only ends a circle among vertices whose losses differ by rounding.
        for (
            int left = 100 * (moves.Length + 10);
            left > 0 && typicalError > 0 && SteepestEdge(level) is { } descent;
            left--
        )
        {
            cancellation.ThrowIfCancellationRequested();
            Follow(descent, level);
        }
    }

    /// <summary>Finds the vertex of the pinned entries, and which side of zero each error is on.</summary>
    private void Locate(double[] origin, double level)
    {
        origin.CopyTo(point, 0);
        for (int edge = 0; edge < edges.Length; edge++)
        {
            TensorPrimitives.MultiplyAdd(edges[edge], -origin[pinned[edge]], point, point);
        }
        for (int row = 0; row < rows; row++)
        {
            if (Math.Abs(point[row]) > Rounding * typicalError)
            {
                slopes[row] = point[row] > 0 ? 1 - level : -level;
            }
        }
        foreach (int row in pinned.Where(entry => entry < rows))
        {
            slopes[row] = 0;
        }
    }

    /// <summary>The edge along which the loss falls fastest for the distance; null at the minimum.</summary>
    private Descent? SteepestEdge(double level)
    {
        Descent? steepest = null;
        double fastest = -Rounding * Math.Sqrt(rows);
        for (int edge = 0; edge < edges.Length; edge++)
        {
            double others = TensorPrimitives.Dot(edges[edge].AsSpan(0, rows), slopes);
            var (sign, slope) =
                pinned[edge] >= rows ? (1, others)
                : others < 0 ? (1, others + 1 - level)
                : (-1, level - others);
            if (
                slope < 0
                && TensorPrimitives.Norm(edges[edge].AsSpan(0, watched)) is var length
                && slope / length < fastest
            )
            {
                (steepest, fastest) = (new Descent(edge, sign, slope, length), slope / length);
            }
        }
        return steepest;
    }

    /// <summary>Goes along an edge, through every error's change of sign, until the loss stops falling or a weight reaches 0.</summary>
    private void Follow(Descent descent, double level)
    {
        double[] edge = edges[descent.Edge];
        crossings.Clear();
        for (int entry = 0; entry < watched; entry++)
        {
            double rate = descent.Sign * edge[entry];
            if (entry < rows ? rate * slopes[entry] < 0 : rate < -Rounding * descent.Length)
            {
                crossings.Enqueue(entry, Math.Max(0, -point[entry] / rate));
            }
        }

        int stop = crossings.Dequeue();
        for (
            double slope = descent.Slope;
            stop < rows && (slope += Math.Abs(edge[stop])) < -Rounding * descent.Length && crossings.Count > 0;
            stop = crossings.Dequeue()
        )
        {
            slopes[stop] = slopes[stop] > 0 ? -level : 1 - level;
        }
        if (pinned[descent.Edge] < rows)
        {
            slopes[pinned[descent.Edge]] = descent.Sign > 0 ? 1 - level : -level;
        }
        if (stop < rows)
        {
            slopes[stop] = 0;
        }
        Pin(descent.Edge, stop);
        TensorPrimitives.MultiplyAdd(edge, -point[stop], point, point);
    }

    /// <summary>One step of Gauss-Jordan elimination, after which this edge alone moves the entry.</summary>
    private void Pin(int edge, int entry)
    {
        double[] pivot = edges[edge];
        TensorPrimitives.Divide(pivot, pivot[entry], pivot);
        foreach (double[] other in edges)
        {
            if (other != pivot && other[entry] != 0)
            {
                TensorPrimitives.MultiplyAdd(pivot, -other[entry], other, other);
            }
        }
        pinned[edge] = entry;
    }

    /// <summary>Computes the edges afresh from the moves, which sheds the rounding of the steps so far.</summary>
    private void RebuildEdges()
    {
        for (int edge = 0; edge < edges.Length; edge++)
        {
            moves[edge].CopyTo(edges[edge], 0);
        }

        // Weights come first, since most of them are pinned by a move already.
        pinned.AsSpan().Sort((left, right) => right.CompareTo(left));
        for (int edge = 0; edge < edges.Length; edge++)
        {
            int entry = pinned[edge],
                largest = Enumerable.Range(edge, edges.Length - edge).MaxBy(other => Math.Abs(edges[other][entry]));
            (edges[edge], edges[largest]) = (edges[largest], edges[edge]);
            Pin(edge, entry);
        }
    }

    private readonly record struct Descent(int Edge, int Sign, double Slope, double Length);
}

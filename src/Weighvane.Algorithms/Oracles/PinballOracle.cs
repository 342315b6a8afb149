using System.Numerics.Tensors;

namespace Weighvane.Algorithms.Oracles;

/// <summary>The fixed weights, without intercept, that give the least pinball loss in hindsight. Both problems are linear programmes, solved by the simplex method.</summary>
/// <remarks>
/// Experts are [row, expert] and weights [level, expert]. Every value must be finite, so leave incomplete rows out; with no rows the weights are NaN.
/// Where several weightings tie, one of them is given. Each level starts from the one before, so ascending levels are quickest.
/// </remarks>
public static class PinballOracle
{
    /// <summary>An expert adds nothing if the earlier ones explain all but this share of its length.</summary>
    private const double Dependent = 1e-10;

    /// <summary>Weights of any sign and sum: quantile regression (Koenker and Bassett 1978). An expert that is a combination of earlier ones gets 0.</summary>
    public static void Linear(
        ReadOnlySpan<double> experts,
        ReadOnlySpan<double> observed,
        ReadOnlySpan<double> levels,
        Span<double> weights,
        CancellationToken cancellation = default
    )
    {
        if (!HasRows(experts, observed, levels, weights))
        {
            return;
        }

        // Orthonormal moves, from the least-squares fit, keep the pivots well scaled however alike the experts are.
        int rows = observed.Length,
            count = experts.Length / rows;
        var moves = new List<double[]>();
        for (int expert = 0; expert < count; expert++)
        {
            double[] move = Column(experts, rows, expert);
            move[rows + expert] = 1;
            double length = TensorPrimitives.Norm(move.AsSpan(0, rows)),
                left = Orthogonalise(move, moves, rows);
            if (left > Dependent * length)
            {
                TensorPrimitives.Divide(move, left, move);
                moves.Add(move);
            }
        }
        double[] start = new double[rows + count];
        TensorPrimitives.Negate(observed, start);
        Orthogonalise(start, moves, rows);

        var walk = VertexWalk.Free([.. moves], start, rows);
        for (int level = 0; level < levels.Length; level++)
        {
            walk.Minimise(levels[level], cancellation).CopyTo(weights[(level * count)..]);
        }
    }

    /// <summary>Weights that are not negative and sum to 1.</summary>
    public static void Convex(
        ReadOnlySpan<double> experts,
        ReadOnlySpan<double> observed,
        ReadOnlySpan<double> levels,
        Span<double> weights,
        CancellationToken cancellation = default
    )
    {
        if (!HasRows(experts, observed, levels, weights))
        {
            return;
        }

        // With weights that sum to 1, the forecast's error is the weighted mean of the experts' errors. Each weight is held times the size of its expert's.
        int rows = observed.Length,
            count = experts.Length / rows;
        double[][] corners = new double[count][];
        double[] sizes = new double[count];
        for (int expert = 0; expert < count; expert++)
        {
            corners[expert] = Column(experts, rows, expert);
            var errors = corners[expert].AsSpan(0, rows);
            TensorPrimitives.Subtract(errors, observed, errors);
            corners[expert][rows + expert] = sizes[expert] = TensorPrimitives.SumOfMagnitudes(errors)
                is > 0
                    and var size
                ? size / rows
                : double.Epsilon;
        }
        int best = TensorPrimitives.IndexOfMin(sizes);
        int[] others = [.. Enumerable.Range(0, count).Where(expert => expert != best && sizes[best] > double.Epsilon)];
        double[][] moves =
        [
            .. others.Select(expert =>
                corners[expert].Zip(corners[best], (to, from) => (to - from) / sizes[expert]).ToArray()
            ),
        ];

        var walk = VertexWalk.Bounded(moves, corners[best], rows, [.. others.Select(expert => rows + expert)]);
        for (int level = 0; level < levels.Length; level++)
        {
            var found = weights.Slice(level * count, count);
            TensorPrimitives.Divide(walk.Minimise(levels[level], cancellation), sizes, found);
            TensorPrimitives.Max(found, 0, found);
            TensorPrimitives.Divide(found, TensorPrimitives.Sum(found), found);
        }
    }

    private static bool HasRows(
        ReadOnlySpan<double> experts,
        ReadOnlySpan<double> observed,
        ReadOnlySpan<double> levels,
        Span<double> weights
    )
    {
        if (
            levels.IsEmpty
            || weights.IsEmpty
            || weights.Length % levels.Length != 0
            || experts.Length != (long)observed.Length * (weights.Length / levels.Length)
        )
        {
            throw new ArgumentException(
                "Experts must be [row, expert] and weights [level, expert], with at least one level and one expert.",
                nameof(weights)
            );
        }
        if (!(TensorPrimitives.Min(levels) > 0 && TensorPrimitives.Max(levels) < 1))
        {
            throw new ArgumentOutOfRangeException(nameof(levels), "Levels lie strictly between 0 and 1.");
        }
        if (!observed.IsEmpty && !(TensorPrimitives.IsFiniteAll(experts) && TensorPrimitives.IsFiniteAll(observed)))
        {
            throw new ArgumentException("Every value must be finite. Leave incomplete rows out.", nameof(experts));
        }
        weights.Fill(double.NaN);
        return !observed.IsEmpty;
    }

    /// <summary>One expert's values, followed by a zero for each weight.</summary>
    private static double[] Column(ReadOnlySpan<double> experts, int rows, int expert)
    {
        int count = experts.Length / rows;
        double[] column = new double[rows + count];
        for (int row = 0; row < rows; row++)
        {
            column[row] = experts[row * count + expert];
        }
        return column;
    }

    /// <summary>Gram-Schmidt on the first <paramref name="rows"/> values, twice over so that rounding leaves nothing behind.</summary>
    /// <returns>The length that is left.</returns>
    private static double Orthogonalise(double[] column, List<double[]> orthonormal, int rows)
    {
        foreach (double[] other in orthonormal.Concat(orthonormal))
        {
            TensorPrimitives.MultiplyAdd(
                other,
                -TensorPrimitives.Dot(other.AsSpan(0, rows), column.AsSpan(0, rows)),
                column,
                column
            );
        }
        return TensorPrimitives.Norm(column.AsSpan(0, rows));
    }
}

using System.Numerics;

namespace Weighvane.Algorithms.Recalibration;

/// <summary>The rows that train one fit, and in which lanes of the block at hand each of them is usable.</summary>
internal sealed class TrainingPairs
{
    /// <summary>Variation under this share of the mean is rounding, not data.</summary>
    private const double Constant = 1e-11;

    private readonly int[] rows;
    private readonly Vector<double>[] usable;
    private readonly int fewest;

    public TrainingPairs(ReadOnlySpan<int> rows, int fewest) =>
        (this.rows, usable, this.fewest) = (rows.ToArray(), new Vector<double>[rows.Length], fewest);

    public ReadOnlySpan<int> Rows => rows;

    /// <summary>A mask for each of <see cref="Rows"/>.</summary>
    public ReadOnlySpan<Vector<double>> Usable => usable;

    public Vector<double> Count { get; private set; }

    /// <summary>The lanes with enough pairs for the fit.</summary>
    public Vector<double> Enough => Vector.GreaterThanOrEqual<double>(Count, Vector.Create((double)fewest));

    /// <summary>Begins a block with the pairs that have a forecast and an observation.</summary>
    public void Select(CellBlock block) => Select(Vector<double>.AllBitsSet, block.Mean, block.Observed);

    /// <summary>Begins a block with the pairs that have both values, in the lanes of a mask.</summary>
    public void Select(Vector<double> lanes, Vector<double>[] forecast, Vector<double>[] observed)
    {
        Array.Fill(usable, lanes);
        Require(forecast);
        Require(observed);
    }

    /// <summary>Drops the pairs at which a value is missing.</summary>
    public void Require(Vector<double>[] values) => Require(values, Vector.Create(double.NegativeInfinity));

    /// <summary>Drops the pairs at which a value is missing, or not above a bound.</summary>
    public void Require(Vector<double>[] values, Vector<double> above)
    {
        var count = Vector<double>.Zero;
        for (int i = 0; i < rows.Length; i++)
        {
            usable[i] &= Vector.GreaterThan<double>(values[rows[i]], above);
            count += usable[i] & Vector<double>.One;
        }
        Count = count;
    }

    public Vector<double> Mean(Vector<double>[] values)
    {
        var sum = Vector<double>.Zero;
        for (int i = 0; i < rows.Length; i++)
        {
            sum += usable[i] & values[rows[i]];
        }
        return sum / Count;
    }

    /// <summary>The mean of (x − xCentre)(y − yCentre).</summary>
    public Vector<double> MeanProduct(
        Vector<double>[] x,
        Vector<double> xCentre,
        Vector<double>[] y,
        Vector<double> yCentre
    )
    {
        var sum = Vector<double>.Zero;
        for (int i = 0; i < rows.Length; i++)
        {
            sum += usable[i] & ((x[rows[i]] - xCentre) * (y[rows[i]] - yCentre));
        }
        return sum / Count;
    }

    /// <summary>The mean, and the root mean square about it, which is 0 for a constant.</summary>
    public Scaling Standardising(Vector<double>[] values)
    {
        var centre = Mean(values);
        var size = Vector.SquareRoot(MeanProduct(values, centre, values, centre));
        return new Scaling(centre, size & Vector.GreaterThan<double>(size, Vector.Abs(centre) * Constant));
    }

    /// <summary>The root mean square about 0.</summary>
    public Scaling Normalising(Vector<double>[] values) =>
        new(default, Vector.SquareRoot(MeanProduct(values, default, values, default)));

    /// <summary>Writes each pair's scaled value, and <paramref name="filler"/> where the pair is not usable.</summary>
    public void Copy(Vector<double>[] values, Scaling scaling, Span<Vector<double>> into, double filler = 0)
    {
        Vector<double> centre = scaling.Centre,
            inverse = scaling.Inverse,
            otherwise = Vector.Create(filler);
        for (int i = 0; i < rows.Length; i++)
        {
            into[i] = Vector.ConditionalSelect(usable[i], (values[rows[i]] - centre) * inverse, otherwise);
        }
    }
}

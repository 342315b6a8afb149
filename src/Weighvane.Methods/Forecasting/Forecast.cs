using Weighvane.Algorithms.Kernels;
using Weighvane.Data.Arrays;
using Weighvane.Data.Quantities;

namespace Weighvane.Methods.Forecasting;

/// <summary>
/// What a <see cref="Forecaster"/> issues for every start and cell of one lead of a tile. A method asks for it in the
/// form that it publishes, whatever form it was made in. Its cubes may be shared, and are not to be changed.
/// </summary>
internal abstract record Forecast
{
    private readonly Dictionary<double[], Cube> quantiles = [];

    /// <summary>How it weighted its experts, if it did.</summary>
    public ExpertWeights? Weights { get; init; }

    /// <summary>One number for each start.</summary>
    public abstract Cube Point();

    /// <summary>[start, level, cell], ascending in the level. They are worked out once for each array of levels.</summary>
    public Cube Quantiles(double[] levels)
    {
        if (!quantiles.TryGetValue(levels, out var cube))
        {
            cube = MakeQuantiles(levels);
            quantiles.Add(levels, cube);
        }

        return cube;
    }

    public virtual GaussianForecast Gaussian() => throw Lacks("standard deviation");

    /// <summary>The same forecast, with no point, member or quantile outside these bounds.</summary>
    public abstract Forecast Within(Bounds bounds);

    protected abstract Cube MakeQuantiles(double[] levels);

    protected NotSupportedException Lacks(string form) => new($"A {GetType().Name} has no {form}.");
}

internal sealed record PointForecast(Cube Values) : Forecast
{
    /// <summary>The weighted standard deviation of its experts about it, if it has one.</summary>
    public Cube? Spread { get; init; }

    public override Cube Point() => Values;

    /// <summary>The same, with other values.</summary>
    public PointForecast With(Cube values) => new(values) { Spread = Spread, Weights = Weights };

    public override Forecast Within(Bounds bounds) => With(Values.Clipped(bounds));

    protected override Cube MakeQuantiles(double[] levels) => Cubes.Join([.. levels.Select(_ => Values)]);

    public override GaussianForecast Gaussian() => new(Values, Values.With(new double[Values.Values.Length]));
}

internal sealed record MemberForecast(Cube Members) : Forecast
{
    private Cube Mean => field ??= Members.Mean();

    public override Cube Point() => Mean;

    public override Forecast Within(Bounds bounds) => new MemberForecast(Members.Clipped(bounds)) { Weights = Weights };

    protected override Cube MakeQuantiles(double[] levels)
    {
        var quantiles = Cubes.Unfilled(Members.Starts, levels.Length, Members.Cells);
        var sorter = new EnsembleSorter(Members.Samples, levels);
        for (int start = 0; start < Members.Starts; start++)
        {
            sorter.WriteQuantiles(Members.From(start, 0), Members.Cells, quantiles.From(start, 0));
        }

        return quantiles;
    }

    /// <summary>The members' mean and standard deviation, which is 0 for a lone member.</summary>
    public override GaussianForecast Gaussian()
    {
        var sd = Mean.With(new double[Mean.Values.Length]);
        int[] counts = new int[Members.Cells];
        for (int start = 0; start < Members.Starts; start++)
        {
            var mean = Mean.Row(start);
            var squares = sd.Row(start);
            Array.Clear(counts);
            for (int member = 0; member < Members.Samples; member++)
            {
                var row = Members.Row(start, member);
                for (int cell = 0; cell < row.Length; cell++)
                {
                    double gap = row[cell] - mean[cell];
                    if (!double.IsNaN(gap))
                    {
                        squares[cell] += gap * gap;
                        counts[cell]++;
                    }
                }
            }

            for (int cell = 0; cell < squares.Length; cell++)
            {
                squares[cell] = Math.Sqrt(squares[cell] / Math.Max(1, counts[cell] - 1));
            }
        }

        return new GaussianForecast(Mean, sd);
    }
}

/// <param name="Values">[start, level, cell]. They may cross, and are sorted when they are asked for.</param>
internal sealed record QuantileForecast(Cube Values, double[] Levels) : Forecast
{
    private const double SameLevel = 1e-9;

    /// <summary>Whether a model can give a quantile at this level. A quantile forecast gives only its own, and none is interpolated.</summary>
    public static bool Has(Samples samples, double level) =>
        samples.Kind != SampleKind.Quantile || IndexOf(samples.Levels(), level) >= 0;

    public override Forecast Within(Bounds bounds) =>
        new QuantileForecast(Values.Clipped(bounds), Levels) { Weights = Weights };

    /// <summary>The quantile nearest to the median.</summary>
    public override Cube Point() => MakeQuantiles([Levels.MinBy(level => Math.Abs(level - 0.5))]);

    protected override Cube MakeQuantiles(double[] levels)
    {
        var picked = Cube.Missing(Values.Starts, levels.Length, Values.Cells);
        int[] indices = Array.ConvertAll(levels, level => IndexOf(Levels, level));
        double[] own = new double[levels.Length];
        for (int start = 0; start < Values.Starts; start++)
        {
            for (int cell = 0; cell < Values.Cells; cell++)
            {
                for (int level = 0; level < own.Length; level++)
                {
                    own[level] = indices[level] < 0 ? double.NaN : Values[start, indices[level], cell];
                }

                Algorithms.Quantiles.QuantileForecast.Uncross(own);
                Columns.Scatter(own, picked.From(start, cell), Values.Cells, 0);
            }
        }

        return picked;
    }

    /// <summary>How many of its forecasts have a quantile below that of a lower level.</summary>
    public int CountCrossed()
    {
        int crossed = 0;
        for (int start = 0; start < Values.Starts; start++)
        {
            for (int cell = 0; cell < Values.Cells; cell++)
            {
                crossed += Crosses(start, cell) ? 1 : 0;
            }
        }

        return crossed;
    }

    private static int IndexOf(double[] levels, double level) =>
        Array.FindIndex(levels, own => Math.Abs(own - level) < SameLevel);

    private bool Crosses(int start, int cell)
    {
        double highest = double.NegativeInfinity;
        for (int level = 0; level < Levels.Length; level++)
        {
            double quantile = Values[start, level, cell];
            if (quantile < highest)
            {
                return true;
            }

            highest = double.MaxNumber(highest, quantile);
        }

        return false;
    }
}

/// <param name="Probabilities">[start, category, cell], for below, near and above normal.</param>
internal sealed record CategoryForecast(Cube Probabilities) : Forecast
{
    public override Cube Point() => throw Lacks("value");

    public override Forecast Within(Bounds bounds) => this;

    protected override Cube MakeQuantiles(double[] levels) => throw Lacks("quantiles");
}

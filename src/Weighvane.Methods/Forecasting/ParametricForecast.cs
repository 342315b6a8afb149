using MathNet.Numerics.Distributions;
using Weighvane.Algorithms.Regression;
using Weighvane.Data.Arrays;
using Weighvane.Data.Quantities;

namespace Weighvane.Methods.Forecasting;

/// <summary>A distribution of a known family at each start and cell.</summary>
internal abstract record ParametricForecast : Forecast
{
    /// <summary>They hold for its point and its quantiles. Its mean and standard deviation stay those of the fit.</summary>
    protected Bounds Bounds { get; init; }

    public sealed override Cube Point() => Bounds.IsOpen ? Gaussian().Mean : Gaussian().Mean.Clipped(Bounds);

    /// <summary>The quantile of the family's standard member.</summary>
    public abstract double Standard(double level);

    /// <summary>The quantile that a <see cref="Standard"/> one stands for, whatever the bounds.</summary>
    /// <param name="index">Of [start, cell].</param>
    public abstract double Quantile(int index, double standard);

    protected sealed override Cube MakeQuantiles(double[] levels)
    {
        var mean = Gaussian().Mean;
        var quantiles = Cube.Missing(mean.Starts, levels.Length, mean.Cells);
        foreach (var (index, level) in levels.Index())
        {
            double standard = Standard(level);
            for (int start = 0; start < mean.Starts; start++)
            {
                var row = quantiles.Row(start, index);
                for (int cell = 0; cell < row.Length; cell++)
                {
                    row[cell] = Quantile(start * row.Length + cell, standard);
                }
            }
        }

        Bounds.Clip(quantiles.Values);
        return quantiles;
    }
}

internal sealed record GaussianForecast(Cube Mean, Cube Sd) : ParametricForecast
{
    /// <summary>How it was fitted, if it is a recalibration.</summary>
    public FitReport? Fit { get; init; }

    public override Forecast Within(Bounds bounds) =>
        new GaussianForecast(Mean, Sd)
        {
            Fit = Fit,
            Weights = Weights,
            Bounds = bounds,
        };

    public override GaussianForecast Gaussian() => this;

    public override double Standard(double level) => Normal.InvCDF(0, 1, level);

    public override double Quantile(int index, double standard) => Sd.Values[index] * standard + Mean.Values[index];
}

/// <summary>A <see cref="CensoredAmount"/> above a lower bound, on which it piles up.</summary>
internal sealed record CensoredForecast(Cube Location, Cube Scale, Cube Trace, double Lower) : ParametricForecast
{
    private GaussianForecast Moments => field ??= MakeMoments();

    public override Forecast Within(Bounds bounds) =>
        new CensoredForecast(Location, Scale, Trace, Lower) { Bounds = bounds };

    /// <summary>Its own mean and standard deviation.</summary>
    public override GaussianForecast Gaussian() => Moments;

    public override double Standard(double level) => CensoredAmount.Logit(level);

    public override double Quantile(int index, double standard) => Lower + At(index).Quantile(standard);

    /// <summary>[start, cell]: the chance of the lower bound itself.</summary>
    public double[] DryProbability() =>
        [.. Enumerable.Range(0, Location.Values.Length).Select(index => At(index).DryProbability)];

    public Cube Crps(Cube observed) =>
        observed.With([.. observed.Values.Select((value, index) => At(index).Crps(value - Lower))]);

    private CensoredAmount At(int index) => new(Location.Values[index], Scale.Values[index], Trace.Values[index]);

    private GaussianForecast MakeMoments()
    {
        var moments = new GaussianForecast(Location.Copy(), Location.Copy());
        for (int index = 0; index < Location.Values.Length; index++)
        {
            var (mean, sd) = At(index).Moments();
            moments.Mean.Values[index] = Lower + mean;
            moments.Sd.Values[index] = sd;
        }

        return moments;
    }
}

using Weighvane.Algorithms.Kernels;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Quantiles;

/// <summary>Reads one model's quantiles, whether it holds members, quantiles or single values.</summary>
internal sealed class ModelSample(Model model, Cube cube, double[] levels)
{
    private const double SameLevel = 1e-9;

    private readonly int[]? forecastPlaces = Places(model, levels), predictorPlaces = Places(model, PredictorSet.Levels);
    private readonly double[] buffer = new double[cube.Samples];

    public Cube Cube => cube;

    /// <summary>Whether it can give a quantile at this level. A quantile forecast gives only its own, and none is interpolated.</summary>
    public static bool Has(Model model, double level) => Places(model, [level]) is not [< 0];

    /// <summary>Its values at one start and cell, ascending, until the next call.</summary>
    public ReadOnlySpan<double> Sorted(int start, int cell) => Sample.Sorted(cube.Values.AsSpan(start * cube.Samples * cube.Cells + cell), cube.Samples, cube.Cells, buffer);

    /// <summary>Its quantiles at the job's levels.</summary>
    public void Forecast(int start, int cell, ReadOnlySpan<double> sorted, Span<double> into) => Fill(start, cell, sorted, levels, forecastPlaces, into);

    /// <summary>Its quantiles at the predictors' levels.</summary>
    public void Predictors(int start, int cell, ReadOnlySpan<double> sorted, Span<double> into) => Fill(start, cell, sorted, PredictorSet.Levels, predictorPlaces, into);

    private static int[]? Places(Model model, double[] wanted) => model.Samples.Kind == SampleKind.Quantile && model.Samples.Levels() is var own
        ? Array.ConvertAll(wanted, level => Array.FindIndex(own, other => Math.Abs(other - level) < SameLevel)) : null;

    private void Fill(int start, int cell, ReadOnlySpan<double> sorted, double[] wanted, int[]? places, Span<double> into)
    {
        if (places is null && sorted is [var only])
        {
            into[..wanted.Length].Fill(only);
            return;
        }
        for (int i = 0; i < wanted.Length; i++)
        {
            into[i] = places is null ? Sample.Quantile(sorted, wanted[i]) : places[i] < 0 ? double.NaN : cube[start, places[i], cell];
        }
    }
}

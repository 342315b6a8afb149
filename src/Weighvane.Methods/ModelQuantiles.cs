using Weighvane.Algorithms.Kernels;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods;

/// <summary>Reads one model's quantiles at some levels, whether it holds members, quantiles or single values.</summary>
internal sealed class ModelQuantiles(Model model, Cube cube, double[] levels)
{
    private const double SameLevel = 1e-9;

    private readonly int[]? places = Places(model, levels);

    /// <summary>Whether it can give a quantile at this level. A quantile forecast gives only its own, and none is interpolated.</summary>
    public static bool Has(Model model, double level) => Places(model, [level]) is not [< 0];

    /// <param name="sorted">What <see cref="Cubes.Sorted"/> gives for this start and cell.</param>
    public void Read(int start, int cell, ReadOnlySpan<double> sorted, Span<double> into)
    {
        if (places is null && sorted is [var only])
        {
            into[..levels.Length].Fill(only);
            return;
        }
        for (int i = 0; i < levels.Length; i++)
        {
            into[i] =
                places is null ? Sample.Quantile(sorted, levels[i])
                : places[i] < 0 ? double.NaN
                : cube[start, places[i], cell];
        }
    }

    private static int[]? Places(Model model, double[] wanted) =>
        model.Samples.Kind == SampleKind.Quantile && model.Samples.Levels() is var own
            ? Array.ConvertAll(wanted, level => Array.FindIndex(own, other => Math.Abs(other - level) < SameLevel))
            : null;
}

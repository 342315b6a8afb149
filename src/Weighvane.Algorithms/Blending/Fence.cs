using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Blending;

/// <summary>One start's models, with the wild values pulled in.</summary>
internal sealed class FencedModels(int models, int samples)
{
    /// <summary>[model, sample]; 0 for a model that sleeps.</summary>
    public Vector<double>[] Values { get; } = new Vector<double>[models * samples];

    /// <summary>For each model, a mask of the lanes in which it has every sample.</summary>
    public Vector<double>[] IsAwake { get; } = new Vector<double>[models];

    /// <summary>Likewise of those in which the fence also left it as it was.</summary>
    public Vector<double>[] IsKept { get; } = new Vector<double>[models];

    /// <summary>For each sample, over the models.</summary>
    public Vector<double>[] Median { get; } = new Vector<double>[samples];

    /// <summary>The models' median absolute deviation, at the middle sample.</summary>
    public Vector<double> Spread { get; set; }

    public Vector<double> Count { get; set; }

    public ReadOnlySpan<Vector<double>> Of(int model) => Values.AsSpan(model * samples, samples);
}

/// <summary>Keeps wild forecasts and observations out of a blend. It measures in typical errors of the models' median, and needs nothing from the rest.</summary>
internal sealed class Fence(BlendSeries series)
{
    /// <summary>A value beyond this many typical errors is pulled in.</summary>
    public const double Near = 6;

    /// <summary>One beyond this many is not believed at all.</summary>
    private const double Wild = 40;

    /// <summary>With fewer errors seen, what is not believed is no sign of a fault.</summary>
    private const double SettledAfter = 8;

    private readonly int samples = series.Samples;
    private readonly SortingNetwork network = new(series.Models.Count);
    private readonly Vector<double>[] work = new Vector<double>[series.Models.Count];

    /// <summary>Discounted sums of the median's squared error, and of 1.</summary>
    private Vector<double> squares;
    private Vector<double> count;

    /// <summary>How many observations were not believed, once there was a scale to judge them by.</summary>
    public Vector<double> Disbelieved { get; private set; }

    private Vector<double> TypicalError => Vector.SquareRoot(Ratio(squares, count));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(int start, FencedModels into)
    {
        into.Count = Vector<double>.Zero;
        for (int model = 0; model < work.Length; model++)
        {
            var isAwake = Vector<double>.AllBitsSet;
            foreach (var value in series.Models[model].AsSpan(start * samples, samples))
            {
                isAwake &= Vector.IsFinite(value);
            }

            into.IsAwake[model] = isAwake;
            into.IsKept[model] = isAwake;
            into.Count += Counted(isAwake);
        }

        var typical = TypicalError;
        for (int sample = 0; sample < samples; sample++)
        {
            Apply(start, sample, typical, into);
        }
    }

    /// <summary>The observation to learn from: pulled in, or NaN where it and the median are too far apart to believe both.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector<double> Believe(FencedModels models, Vector<double> observed)
    {
        var middle = models.Median[samples / 2];

        // Of two models, either may be the wild one.
        var scale = Vector.Max(IsAbove(models.Count, Vector.Create(2.0)) & models.Spread, TypicalError);
        var gap = observed - middle;
        var isNear = IsAtMost(Vector.Abs(gap), scale * Near);
        var pulled = Vector.ConditionalSelect(isNear, observed, middle + Vector.CopySign(scale * Near, gap));
        var isBelieved = IsAtMost(Vector.Abs(gap), scale * Wild);
        var isPaired = Vector.IsFinite(gap);
        Disbelieved += Counted(
            Vector.AndNot(isPaired, isBelieved) & IsPositive(scale) & IsAbove(count, Vector.Create(SettledAfter))
        );

        // Every observation feeds the scale, so a lasting jump is soon believed. With no scale yet, it only sets one.
        var error = Vector.ConditionalSelect(IsPositive(scale), pulled - middle, gap);
        squares = Vector.ConditionalSelect(isPaired, squares * OnlineBlend.Memory + error * error, squares);
        count = Vector.ConditionalSelect(isPaired, count * OnlineBlend.Memory + Vector<double>.One, count);
        return OrMissing(isBelieved, pulled);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(int start, int sample, Vector<double> typical, FencedModels into)
    {
        var last = Vector.Create(double.MaxValue);
        var values = into.Values.AsSpan(sample);
        for (int model = 0; model < work.Length; model++)
        {
            values[model * samples] = series.Models[model][start * samples + sample];
            work[model] = Vector.ConditionalSelect(into.IsAwake[model], values[model * samples], last);
        }

        var median = network.Median(work, into.Count);
        for (int model = 0; model < work.Length; model++)
        {
            work[model] = Vector.ConditionalSelect(
                into.IsAwake[model],
                Vector.Abs(values[model * samples] - median),
                last
            );
        }

        var spread = network.Median(work, into.Count);
        var scale = Vector.MaxNative(spread, typical);
        for (int model = 0; model < work.Length; model++)
        {
            var value = values[model * samples];
            var gap = value - median;
            var isNear = IsAtMost(Vector.Abs(gap), scale * Near);
            var pull = IsAtMost(Vector.Abs(gap), scale * Wild) & Vector.CopySign(scale * Near, gap);
            values[model * samples] = into.IsAwake[model] & Vector.ConditionalSelect(isNear, value, median + pull);
            into.IsKept[model] &= isNear;
        }

        into.Median[sample] = median;
        into.Spread = sample == samples / 2 ? spread : into.Spread;
    }
}

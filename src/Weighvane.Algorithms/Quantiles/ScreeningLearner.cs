using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Sequential;
using Weighvane.Algorithms.Sequential.Learners;

namespace Weighvane.Algorithms.Quantiles;

/// <summary>A <see cref="RegretLearner"/> of one quantile in single precision, whose lanes are settings. It only tells which settings deserve to be tried exactly.</summary>
internal abstract class ScreeningLearner
{
    private readonly Vector<float> share;
    private readonly Vector<float> floor;

    /// <summary>What turns the scores into the weights' part that is not spread equally.</summary>
    private Vector<float> scale;

    protected ScreeningLearner(int experts, ReadOnlySpan<LearnerSettings> settings)
    {
        Regrets = new Vector<float>[experts];
        Scores = new Vector<float>[experts];
        Keep = LanesOf(settings, one => 1 - one.Forget);
        share = LanesOf(settings, one => 1 - one.FixedShare);
        floor = LanesOf(settings, one => one.FixedShare / experts);
    }

    /// <summary>The summed pinball loss since the last <see cref="Reset"/>; NaN where single precision cannot follow a setting.</summary>
    public Vector<float> Loss { get; private set; }

    protected Vector<float> Keep { get; }

    protected Vector<float>[] Regrets { get; }

    /// <summary>The weights before they are normalised.</summary>
    protected Vector<float>[] Scores { get; }

    public virtual void Reset()
    {
        Array.Clear(Regrets);
        Array.Fill(Scores, Vector<float>.One);
        scale = share / Scores.Length;
        Loss = Vector<float>.Zero;
    }

    /// <summary>Adds the loss of what it would issue for a step now.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Issue(ScreeningPanel panel, int step, float level)
    {
        var error = Error(panel, step);
        Loss += error * Slope(error, level);
    }

    /// <param name="isIssued">Whether the step was issued with the same weights, so that its loss is added too.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Learn(ScreeningPanel panel, int step, float level, bool isIssued)
    {
        var error = Error(panel, step);
        var slope = Slope(error, level);
        Loss += isIssued ? error * slope : Vector<float>.Zero;
        scale = share / Score(panel, step, slope, slope * error);
    }

    /// <summary>Spare lanes repeat the last setting.</summary>
    protected static Vector<float> LanesOf(ReadOnlySpan<LearnerSettings> settings, Func<LearnerSettings, double> part)
    {
        Span<float> lanes = stackalloc float[Vector<float>.Count];
        for (int lane = 0; lane < lanes.Length; lane++)
        {
            lanes[lane] = (float)part(settings[Math.Min(lane, settings.Length - 1)]);
        }

        return new Vector<float>(lanes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static Vector<float> MultiplyAdd(Vector<float> a, Vector<float> b, Vector<float> c) =>
        Vector.MultiplyAddEstimate(a, b, c);

    /// <summary>2ˣ for x ≤ 0, to within 3e-7, and never under 2⁻¹⁰⁰.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static Vector<float> PowerOfTwo(Vector<float> x)
    {
        // Adding 1.5·2²³ leaves the nearest whole number in the low bits.
        const float Rounder = 12_582_912;
        x = Vector.MaxNative(x, Vector.Create(-100f));
        var whole = x + Vector.Create(Rounder);
        var f = x - (whole - Vector.Create(Rounder));
        var square = f * f;
        var high = MultiplyAdd(f, Vector.Create(0.001321867f), Vector.Create(0.009671698f));
        var middle = MultiplyAdd(f, Vector.Create(0.055508930f), Vector.Create(0.240222380f));
        var low = MultiplyAdd(f, Vector.Create(0.693146856f), Vector<float>.One);
        var power = MultiplyAdd(square, MultiplyAdd(square, high, middle), low);
        return Vector.AsVectorSingle(Vector.AsVectorInt32(power) + (Vector.AsVectorInt32(whole) << 23));
    }

    /// <summary>Adds a step to the regrets, and fills <see cref="Scores"/>. An awake expert's regret grows by <paramref name="loss"/> − slope × its error.</summary>
    /// <returns>The sum of the scores.</returns>
    protected abstract Vector<float> Score(ScreeningPanel panel, int step, Vector<float> slope, Vector<float> loss);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Slope(Vector<float> error, float level) =>
        (Vector.GreaterThan<float>(error, Vector<float>.Zero) & Vector<float>.One) - Vector.Create(level);

    /// <summary>Of the weighted mean of the experts that are awake.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<float> Error(ScreeningPanel panel, int step) =>
        panel.Awake[step] == Scores.Length ? ErrorOfAll(panel, step) : ErrorOfSome(panel, step);

    /// <summary>With no sleeper, the weights sum to 1 as they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<float> ErrorOfAll(ScreeningPanel panel, int step)
    {
        var scores = Scores.AsSpan();
        var errors = panel.Errors(step)[..scores.Length];
        var zero = Vector<float>.Zero;
        var (s0, s1, s2, s3) = (zero, zero, zero, zero);
        for (; scores.Length >= 4 && errors.Length >= 4; scores = scores[4..], errors = errors[4..])
        {
            s0 = MultiplyAdd(scores[0], Vector.Create(errors[0]), s0);
            s1 = MultiplyAdd(scores[1], Vector.Create(errors[1]), s1);
            s2 = MultiplyAdd(scores[2], Vector.Create(errors[2]), s2);
            s3 = MultiplyAdd(scores[3], Vector.Create(errors[3]), s3);
        }

        for (int k = 0; k < scores.Length; k++)
        {
            s0 = MultiplyAdd(scores[k], Vector.Create(errors[k]), s0);
        }

        return MultiplyAdd(s0 + s1 + (s2 + s3), scale, floor * panel.ErrorSums[step]);
    }

    [MethodImpl(Lanes.OwnCode)]
    private Vector<float> ErrorOfSome(ScreeningPanel panel, int step)
    {
        var scores = Scores.AsSpan();
        var errors = panel.Errors(step)[..scores.Length];
        var presence = panel.Presence(step)[..scores.Length];
        var sum = Vector<float>.Zero;
        var mass = Vector<float>.Zero;
        for (int k = 0; k < scores.Length; k++)
        {
            sum += scores[k] * errors[k];
            mass += scores[k] * presence[k];
        }

        var weight = MultiplyAdd(mass, scale, floor * panel.Awake[step]);
        var weighted = MultiplyAdd(sum, scale, floor * panel.ErrorSums[step]) / weight;
        // Where a sleeper has all but this much of the weight, the others' ratios are lost under the least power of two.
        const float Lost = 1e-24f;
        weighted = Vector.ConditionalSelect(
            Vector.GreaterThan<float>(weight, Vector.Create(Lost)),
            weighted,
            Vector.Create(float.NaN)
        );
        return Vector.ConditionalSelect(
            ~Vector.IsZero(weight),
            weighted,
            Vector.Create(panel.ErrorSums[step] / panel.Awake[step])
        );
    }
}

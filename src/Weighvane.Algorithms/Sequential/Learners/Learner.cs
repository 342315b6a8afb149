using System.Numerics;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Sequential.Learners;

/// <summary>A recursion on the weights of a panel's series, under several settings at once.</summary>
/// <remarks>
/// Lanes are series, and never meet. Each pass of an update runs over all the settings before the next begins:
/// one setting's step is a long chain of dependent operations, and the others fill the processor while it waits.
/// </remarks>
internal abstract class Learner
{
    private readonly Panel panel;
    private readonly List<(Vector<double>[] Live, Vector<double>[] Saved)> state = [];
    private readonly Vector<double>[] weights, forecasts, usedBuffer, expertBuffer;
    private int learnt;

    protected Learner(Panel panel, PointLoss loss, double[] priors, int settings)
    {
        (this.panel, Loss, Experts, Settings) = (panel, new LaneLoss(loss, panel.Level), panel.Experts, settings);
        (forecasts, usedBuffer, expertBuffer) = (new Vector<double>[settings], new Vector<double>[Experts], new Vector<double>[Experts]);
        weights = NewState(settings * Experts);
        for (int i = 0; i < weights.Length; i++)
        {
            weights[i] = Vector.Create(priors[i % Experts]);
        }
    }

    public int Experts { get; }

    public int Settings { get; }

    /// <summary>Each setting's forecast of the step last learnt or predicted.</summary>
    public ReadOnlySpan<Vector<double>> Forecasts => forecasts;

    /// <summary>The weights that it stands by, once it has a single setting or has merged them.</summary>
    public virtual ReadOnlySpan<Vector<double>> Published => Weights(0);

    /// <summary>Whether the weights are a probability distribution, so that sleepers' can go to the others and there is a spread.</summary>
    public virtual bool IsConvex => true;

    protected LaneLoss Loss { get; }

    public static Vector<double> Dot(ReadOnlySpan<Vector<double>> weights, ReadOnlySpan<Vector<double>> values)
    {
        var sum = Vector<double>.Zero;
        values = values[..weights.Length];
        for (int k = 0; k < weights.Length; k++)
        {
            sum = Lanes.Fma(weights[k], values[k], sum);
        }
        return sum;
    }

    /// <summary>Learns, in order, those of the panel's first steps that it has not learnt yet.</summary>
    public void LearnUpTo(int steps)
    {
        for (; learnt < steps; learnt++)
        {
            var step = panel[learnt];
            if (Vector.AllWhereAllBitsSet(step.Learns))
            {
                Predict(step);
                Update(step);
            }
            else if (Vector.AnyWhereAllBitsSet(step.Learns))
            {
                LearnInSomeLanes(step);
            }
        }
    }

    /// <summary>Fills <see cref="Forecasts"/>.</summary>
    public void Predict(in Step step)
    {
        var experts = Awake(step);
        for (int setting = 0; setting < forecasts.Length; setting++)
        {
            forecasts[setting] = Dot(step.HasSleepers ? Used(Weights(setting), step) : Weights(setting), experts);
        }
    }

    /// <summary>The experts as <see cref="Used"/> weights multiply them.</summary>
    public ReadOnlySpan<Vector<double>> Awake(in Step step) => step.HasSleepers ? step.With(IsConvex ? default : step.Mean(), expertBuffer) : step.Experts;

    /// <summary>The weights that make a step's forecast: renormalised over those awake, equal if theirs are all 0, and NaN if none is.</summary>
    public ReadOnlySpan<Vector<double>> Used(ReadOnlySpan<Vector<double>> all, in Step step)
    {
        if (!step.HasSleepers || !IsConvex)
        {
            return all;
        }
        Vector<double> mass = default, count = default;
        for (int k = 0; k < all.Length; k++)
        {
            mass += all[k] & step.Awake(k);
            count += Vector<double>.One & step.Awake(k);
        }
        var weighted = Vector.GreaterThan<double>(mass, default);
        var total = Vector.ConditionalSelect(weighted, mass, count);
        for (int k = 0; k < all.Length; k++)
        {
            var share = (Vector.ConditionalSelect(weighted, all[k], Vector<double>.One) & step.Awake(k)) / total;

            // A complete lane keeps its very bits, whatever its neighbours lack.
            usedBuffer[k] = Vector.ConditionalSelect(step.Complete, all[k], share);
        }
        return usedBuffer;
    }

    /// <summary>Moves every setting's weights, given <see cref="Forecasts"/> of this step. What it does to lanes with nothing to learn is undone.</summary>
    protected abstract void Update(in Step step);

    /// <summary>The experts as a setting charges them: a sleeper said what the forecast did.</summary>
    protected ReadOnlySpan<Vector<double>> Charged(in Step step, int setting) => step.HasSleepers ? step.With(forecasts[setting], expertBuffer) : step.Experts;

    protected Span<Vector<double>> Weights(int setting) => Of(weights, setting);

    /// <summary>One setting's part of an array ordered [setting, expert].</summary>
    protected Span<Vector<double>> Of(Vector<double>[] values, int setting) => new(values, setting * Experts, Experts);

    /// <summary>Zeros that last from step to step. All such state must come from here.</summary>
    protected Vector<double>[] NewState(int length)
    {
        state.Add((new Vector<double>[length], []));
        return state[^1].Live;
    }

    private void LearnInSomeLanes(in Step step)
    {
        for (int i = 0; i < state.Count; i++)
        {
            var (live, saved) = state[i];
            state[i] = (live, saved.Length == 0 ? new Vector<double>[live.Length] : saved);
            live.CopyTo(state[i].Saved, 0);
        }
        Predict(step);
        Update(step);
        foreach (var (live, saved) in state)
        {
            for (int i = 0; i < live.Length; i++)
            {
                live[i] = Vector.ConditionalSelect(step.Learns, live[i], saved[i]);
            }
        }
    }
}

/// <summary>Weights that never move.</summary>
internal sealed class FixedLearner(Panel panel, double[] weights) : Learner(panel, PointLoss.Square, weights, 1)
{
    protected override void Update(in Step step)
    {
        // There is nothing to learn.
    }
}

using System.Numerics;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Sequential.Learners;

/// <summary>EWA, or with <paramref name="gradient"/> EGA: scores π·exp(ηR), taken in logs.</summary>
internal sealed class ExponentialLearner(Panel panel, PointLoss loss, double[] priors, Tuning[] tunings, bool gradient) : RegretLearner(panel, loss, priors, tunings)
{
    private readonly Vector<double>[] logPriors = [.. priors.Select(prior => Vector.Create(Math.Log(prior)))];
    private readonly Vector<double>[] tops = new Vector<double>[tunings.Length];

    protected override void Score(in Step step)
    {
        AddRegret(step);
        Exponentiate();
    }

    private void AddRegret(in Step step)
    {
        var (loss, linearised, y) = (Loss, gradient, step.Observed);
        for (int setting = 0; setting < Settings; setting++)
        {
            var x = Charged(step, setting);
            Span<Vector<double>> regret = Of(Regret, setting)[..x.Length], exponents = Of(Scores, setting)[..x.Length], logs = logPriors.AsSpan(0, x.Length);
            Vector<double> p = Forecasts[setting], eta = Tunings[setting].Eta, keep = Vector.Create(1 - Tunings[setting].Forget);
            Vector<double> own = linearised ? loss.Slope(p, y) : loss.Of(p, y), top = Vector.Create(double.NegativeInfinity);
            for (int k = 0; k < x.Length; k++)
            {
                var sum = Lanes.Fma(keep, regret[k], linearised ? own * (p - x[k]) : own - loss.Of(x[k], y));
                var exponent = Lanes.Fma(eta, sum, logs[k]);
                regret[k] = sum;
                exponents[k] = exponent;
                top = Vector.MaxNative(top, exponent);
            }
            tops[setting] = top;
        }
    }

    private void Exponentiate()
    {
        for (int setting = 0; setting < Settings; setting++)
        {
            Vector<double> top = tops[setting], total = default;
            foreach (ref var score in Of(Scores, setting))
            {
                var value = Lanes.Exp(score - top);
                score = value;
                total += value;
            }
            Totals[setting] = total;
        }
    }
}

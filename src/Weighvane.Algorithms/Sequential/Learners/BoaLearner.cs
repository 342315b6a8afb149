using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Sequential.Learners;

/// <summary>BOA as in Berrisch and Ziel (2023): V ← dV + r²; E ← max(dE, |r|); η = min(1/(2E), √(ln(1/π)/V)); R ← dR + (r − ηr²)/2; scores π·η·exp(ηR).</summary>
/// <remarks>
/// The score grows without limit as V and E vanish, which they would for a sleeper, whose r is 0. So a sleeper forgets neither,
/// and one that has none of its own yet takes the mean of those awake.
/// </remarks>
internal sealed class BoaLearner : RegretLearner
{
    private static readonly double Floor = Math.Exp(-350);

    private readonly Vector<double>[] priors, perLogPrior, tops;
    private readonly LaneArray variance, bound, lent, rates;

    public BoaLearner(Panel panel, PointLoss loss, double[] priors, Tuning[] tunings)
        : base(panel, loss, priors, tunings)
    {
        this.priors = [.. priors.Select(Vector.Create)];

        // A lone expert has ln(1/π) = 0, and any rate gives it all the weight.
        perLogPrior = [.. priors.Select(prior => Vector.Create(prior < 1 ? -1 / Math.Log(prior) : 1))];
        (variance, bound, lent) = (NewState(Scores.Length), NewState(Scores.Length), NewState(Scores.Length));
        (rates, tops) = (new LaneArray(Scores.Length), new Vector<double>[Settings]);
    }

    protected override void Score(in Step step)
    {
        for (int setting = 0; setting < Settings; setting++)
        {
            Measure(step, setting);
            if (step.HasSleepers)
            {
                LendToNewcomers(step, setting);
            }
            AddRegret(setting);
        }
        Exponentiate();
    }

    /// <summary>Updates V and E, and leaves r in the scores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(in Step step, int setting)
    {
        var x = step.Experts;
        Span<Vector<double>> v = Of(variance, setting)[..x.Length], e = Of(bound, setting)[..x.Length], scores = Of(Scores, setting)[..x.Length];
        Vector<double> p = Forecasts[setting], slope = Loss.Slope(p, step.Observed), keep = Vector.Create(1 - Tunings[setting].Forget), floor = Vector.Create(Floor);
        bool sleepers = step.HasSleepers;
        for (int k = 0; k < x.Length; k++)
        {
            var r = Excess(slope, p, x[k]);
            var d = sleepers ? Vector.ConditionalSelect(step.Awake(k), keep, Vector<double>.One) : keep;
            v[k] = Lanes.Fma(d, v[k], r * r);
            e[k] = Vector.MaxNative(Vector.MaxNative(d * e[k], Vector.Abs(r)), floor);
            scores[k] = r;
        }
    }

    private void LendToNewcomers(in Step step, int setting)
    {
        Span<Vector<double>> v = Of(variance, setting), e = Of(bound, setting), loan = Of(lent, setting);
        Vector<double> meanV = default, meanE = default, count = default;
        for (int k = 0; k < v.Length; k++)
        {
            meanV += v[k] & step.Awake(k);
            meanE += e[k] & step.Awake(k);
            count += Vector<double>.One & step.Awake(k);
        }
        meanV /= count;
        meanE /= count;
        for (int k = 0; k < v.Length; k++)
        {
            var newcomer = Vector.AndNot(Vector.Equals<double>(v[k], loan[k]), step.Awake(k));
            v[k] = Vector.ConditionalSelect(newcomer, meanV, v[k]);
            e[k] = Vector.ConditionalSelect(newcomer, meanE, e[k]);
            loan[k] = Vector.ConditionalSelect(newcomer, meanV, loan[k]);
        }
    }

    /// <summary>Finds η, updates R, and leaves ηR in the scores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRegret(int setting)
    {
        var scores = Of(Scores, setting);
        int count = scores.Length;
        Span<Vector<double>> v = Of(variance, setting)[..count], e = Of(bound, setting)[..count], regret = Of(Regret, setting)[..count];
        Span<Vector<double>> eta = Of(rates, setting)[..count], perLog = perLogPrior.AsSpan(0, count);
        Vector<double> keep = Vector.Create(1 - Tunings[setting].Forget), floor = Vector.Create(Floor), top = Vector.Create(double.NegativeInfinity);
        for (int k = 0; k < scores.Length; k++)
        {
            var r = scores[k];
            var rate = Vector<double>.One / Vector.MaxNative(e[k] + e[k], Vector.SquareRoot(Vector.MaxNative(v[k], floor) * perLog[k]));
            var sum = Lanes.Fma(keep, regret[k], (r - rate * (r * r)) * 0.5);
            eta[k] = rate;
            regret[k] = sum;
            scores[k] = rate * sum;
            top = Vector.MaxNative(top, rate * sum);
        }
        tops[setting] = top;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Exponentiate()
    {
        for (int setting = 0; setting < Settings; setting++)
        {
            Span<Vector<double>> scores = Of(Scores, setting), eta = Of(rates, setting)[..scores.Length], prior = priors.AsSpan(0, scores.Length);
            Vector<double> top = tops[setting], total = default;
            for (int k = 0; k < scores.Length; k++)
            {
                var score = prior[k] * eta[k] * Powers.OfTwo((scores[k] - top) * Powers.Log2E);
                scores[k] = score;
                total += score;
            }
            Totals[setting] = total;
        }
    }
}

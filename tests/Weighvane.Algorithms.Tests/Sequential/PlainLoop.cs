using MathNet.Numerics.LinearAlgebra;
using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Sequential;

namespace Weighvane.Algorithms.Tests.Sequential;

/// <summary>The recursions as they are written down, one series and one number at a time.</summary>
internal sealed class PlainLoop(ExpertSeries series, LearnerSettings settings)
{
    private readonly int count = series.Experts;
    private readonly double[] priors = settings.PriorsFor(series.Experts);
    private readonly double[] regret = new double[series.Experts],
        variance = new double[series.Experts],
        bound = new double[series.Experts];
    private readonly bool[] tried = new bool[series.Experts];
    private readonly double[][] shares = [.. settings.Alphas.Select(_ => settings.PriorsFor(series.Experts))];
    private readonly double[] evidence = [.. settings.Alphas.Select(_ => 1.0)];
    private readonly List<(double[] X, double Y)> seen = [];

    public double[] Weights { get; private set; } = settings.PriorsFor(series.Experts);

    /// <summary>Experts of growing error, with this share of all values missing.</summary>
    public static ExpertSeries Noise(int seed, int steps, int experts, double gaps = 0, double level = 0.5)
    {
        var draws = new Draws(seed);
        double[] truth = [.. Enumerable.Range(0, steps).Select(_ => draws.Normal())];
        double OrGap(double value) => draws.Uniform() < gaps ? double.NaN : value;
        double[] forecasts =
        [
            .. from y in truth
            from k in Enumerable.Range(0, experts)
            select OrGap(0.7 * y + (0.4 + 0.3 * k) * draws.Normal()),
        ];
        return new ExpertSeries(forecasts, Array.ConvertAll(truth, OrGap), level);
    }

    public double[] Replay(LearningSchedule schedule)
    {
        double[] forecasts = new double[series.Steps];
        for (int step = 0, learnt = 0; step <= series.Steps; step++)
        {
            for (; learnt < schedule.Known(step); learnt++)
            {
                Learn(learnt);
            }
            if (step < series.Steps)
            {
                forecasts[step] = Predict(step, Weights);
            }
        }
        return forecasts;
    }

    public double Predict(int step, double[] weights)
    {
        double[] x = series.At(step).ToArray();
        int[] awake = [.. Enumerable.Range(0, count).Where(k => !double.IsNaN(x[k]))];
        double mass = awake.Sum(k => weights[k]);
        return awake.Length == 0 ? double.NaN
            : settings.Rule == LearningRule.Ridge
                ? StandIn(step, awake.Average(k => x[k])).Zip(weights, (value, weight) => value * weight).Sum()
            : mass > 0 ? awake.Sum(k => weights[k] / mass * x[k])
            : awake.Average(k => x[k]);
    }

    public void Learn(int step)
    {
        double y = series.Observed.Span[step],
            p = Predict(step, Weights);
        if (!double.IsNaN(p + y))
        {
            Weights = settings.Rule switch
            {
                LearningRule.Equal => Weights,
                LearningRule.Ridge => Ridge(step, y),
                LearningRule.Switching => Switch(step, y),
                _ =>
                [
                    .. Normalised(Scores(step, p, y))
                        .Select(v => (1 - settings.FixedShare) * v + settings.FixedShare / count),
                ],
            };
        }
    }

    private static double[] Normalised(IEnumerable<double> values) =>
        values.ToArray() is var all && all.Sum() is var sum ? Array.ConvertAll(all, value => value / sum) : [];

    private double[] StandIn(int step, double value) =>
        [.. series.At(step).ToArray().Select(x => double.IsNaN(x) ? value : x)];

    private double Loss(double p, double y) => settings.Loss.Of(p, y, series.Level);

    private double[] Scores(int step, double p, double y)
    {
        double d = 1 - settings.Forget,
            g = settings.Loss switch
            {
                PointLoss.Square => 2 * (p - y),
                PointLoss.Absolute => Math.Sign(p - y),
                _ => (p > y ? 1 : 0) - series.Level,
            };
        double[] r =
        [
            .. StandIn(step, p).Select(x => settings.Rule == LearningRule.Ewa ? Loss(p, y) - Loss(x, y) : g * (p - x)),
        ];
        if (settings.Rule == LearningRule.Boa)
        {
            return Boa(step, r, d);
        }
        for (int k = 0; k < count; k++)
        {
            (regret[k], variance[k], bound[0]) = (
                d * regret[k] + r[k],
                variance[k] + r[k] * r[k],
                Math.Max(bound[0], r[k] * r[k])
            );
        }
        return settings.Rule != LearningRule.MlPoly
            ? [.. regret.Select((sum, k) => priors[k] * Math.Exp(settings.Eta!.Value * (sum - regret.Max())))]
            : [.. regret.Select((sum, k) => regret.Max() > 0 ? Math.Max(sum, 0) / (variance[k] + bound[0]) : 1)];
    }

    private double[] Boa(int step, double[] r, double d)
    {
        double floor = Math.Exp(-350);
        int[] awake = [.. Enumerable.Range(0, count).Where(k => !double.IsNaN(series.At(step)[k]))];
        foreach (int k in awake)
        {
            double before = variance[k];
            (variance[k], bound[k]) = (d * variance[k] + r[k] * r[k], Math.Max(d * bound[k], Math.Abs(r[k])));
            tried[k] |= variance[k] != before;
        }
        foreach (int k in Enumerable.Range(0, count).Except(awake).Where(k => !tried[k]))
        {
            (variance[k], bound[k]) = (awake.Average(j => variance[j]), awake.Average(j => bound[j]));
        }
        double[] eta =
        [
            .. priors.Select(
                (prior, k) =>
                    Math.Min(
                        0.5 / Math.Max(bound[k], floor),
                        Math.Sqrt(Math.Log(1 / prior) / Math.Max(variance[k], floor))
                    )
            ),
        ];
        double[] exponents =
        [
            .. eta.Select((rate, k) => rate * (regret[k] = d * regret[k] + (r[k] - rate * r[k] * r[k]) / 2)),
        ];
        return [.. eta.Select((rate, k) => priors[k] * rate * Math.Exp(exponents[k] - exponents.Max()))];
    }

    private double[] Switch(int step, double y)
    {
        foreach (var (j, alpha) in settings.Alphas.Index())
        {
            double[] u =
            [
                .. StandIn(step, Predict(step, shares[j]))
                    .Select((x, k) => shares[j][k] * Math.Exp(-settings.Eta!.Value * Loss(x, y))),
            ];
            evidence[j] *= u.Sum();
            shares[j] = [.. Normalised(u).Select(v => (1 - alpha) * v + alpha * (1 - v) / (count - 1))];
        }
        return Normalised(
            Enumerable.Range(0, count).Select(k => shares.Select((own, j) => evidence[j] * own[k]).Sum())
        );
    }

    private double[] Ridge(int step, double y)
    {
        seen.Add((StandIn(step, series.At(step).ToArray().Where(double.IsFinite).Average()), y));
        var x = CreateMatrix.DenseOfRowArrays(seen.Select(pair => pair.X));
        var right =
            x.TransposeThisAndMultiply(CreateVector.DenseOfEnumerable(seen.Select(pair => pair.Y)))
            + settings.Lambda * CreateVector.Dense(priors);
        return
        [
            .. (x.TransposeThisAndMultiply(x) + settings.Lambda * CreateMatrix.DenseIdentity<double>(count)).Solve(
                right
            ),
        ];
    }
}

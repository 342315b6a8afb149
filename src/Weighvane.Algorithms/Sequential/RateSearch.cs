using System.Numerics;
using Weighvane.Algorithms.Sequential.Learners;

namespace Weighvane.Algorithms.Sequential;

/// <summary>Finds the rate of EWA or EGA for each series of a panel, by the criterion of Strobach and Bel.</summary>
/// <remarks>
/// The criterion is the <see cref="Tuner"/>'s, with its penalty on jumps. With η = 2ᵏ/s, where s is the experts' mean
/// loss, k is tried in whole steps, then in eighths and sixty-fourths about the best. Ties go to the smaller k.
/// </remarks>
internal static class RateSearch
{
    /// <summary>Rates tried side by side: enough to keep the processor busy, and few enough to stay in its nearest cache.</summary>
    private const int Together = 16;

    private static readonly double[][] Ladder = [Rungs(-20, 32, 1), Rungs(-8, 16, 8), Rungs(-8, 16, 64)];

    /// <returns>0 where the experts are perfect, and NaN where there is no pair to learn from.</returns>
    public static Vector<double> Find(Panel panel, LearnerSettings settings, double[] priors, LearningSchedule schedule)
    {
        var tuner = new Tuner(settings.Rule, settings.Loss, priors, panel, schedule) { PenalisesJumps = true };
        var scale = panel.MeanLoss(settings.Loss, schedule.Learnt);
        var best = Vector<double>.Zero;
        var lowest = Vector.Create(double.PositiveInfinity);
        for (int round = 0; round < Ladder.Length; round++)
        {
            // The fastest rates come last, where the tuner gives them up as soon as they fail.
            foreach (var exponents in Exponents(round, centre: best).Chunk(Together))
            {
                var tunings = Array.ConvertAll(exponents, exponent => new Tuning(
                    Rate(exponent, scale),
                    settings.Forget,
                    settings.FixedShare
                ));
                foreach (var (criterion, exponent) in tuner.Criteria(tunings, lowest).Zip(exponents))
                {
                    var winsTie = Vector.Equals<double>(criterion, lowest) & Vector.LessThan<double>(exponent, best);
                    var better = Vector.LessThan<double>(criterion, lowest) | winsTie;
                    lowest = Vector.ConditionalSelect(better, criterion, lowest);
                    best = Vector.ConditionalSelect(better, exponent, best);
                }
            }
        }

        return Rate(best, scale);
    }

    /// <summary>
    /// A finer round need not try its centre again. Nor need it try its first rung, which the round before found worse,
    /// unless the centre was that round's own first.
    /// </summary>
    private static IEnumerable<Vector<double>> Exponents(int round, Vector<double> centre)
    {
        IEnumerable<double> offsets = Ladder[round];
        if (round > 0)
        {
            bool atEdge = Vector.LessThanOrEqualAny(centre, Vector.Create(Ladder[0][0]));
            offsets = offsets.Skip(atEdge ? 0 : 1).Where(offset => offset != 0);
        }

        return offsets.Select(offset => centre + Vector.Create(offset));
    }

    private static double[] Rungs(int first, int count, double perUnit) =>
        [.. Enumerable.Range(first, count).Select(rung => rung / perUnit)];

    private static Vector<double> Rate(Vector<double> exponent, Vector<double> scale)
    {
        Span<double> rates = stackalloc double[Vector<double>.Count];
        for (int lane = 0; lane < rates.Length; lane++)
        {
            rates[lane] = scale[lane] == 0 ? 0 : double.Exp2(exponent[lane]) / scale[lane];
        }
        return new Vector<double>(rates);
    }
}

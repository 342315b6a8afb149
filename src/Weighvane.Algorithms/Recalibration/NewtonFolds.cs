using System.Numerics;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Recalibration;

/// <summary>Moves a minimum of the CRPS over all pairs to that without a few, by Newton steps on the derivatives over all less those over the few.</summary>
/// <remarks>The first step needs only the few. Its error is about the square of its size, so more are taken only after a large one.</remarks>
internal sealed class NewtonFolds
{
    /// <summary>In standard deviations of the forecasts. A step under this is the last.</summary>
    private const double SmallStep = 0.012;

    private const int MaxSteps = 4;

    /// <summary>A fold that leaves out more than this share of a cell's pairs is fitted afresh.</summary>
    private const double MaxShareLeftOut = 0.2;

    /// <summary>The CRPS's second derivative by the mean is about this over the standard deviation.</summary>
    private const double Curvature = 0.4;

    private readonly GaussianRegression whole;
    private readonly Vector<double>[] best;
    private readonly Vector<double> converged;
    private readonly Vector<double> curvatureOfAll;
    private readonly NewtonStep atBest;
    private readonly NewtonStep sums;
    private readonly NewtonStep solver;
    private readonly Vector<double>[] step;
    private readonly Vector<double>[] before;

    /// <param name="whole">On all pairs.</param>
    /// <param name="best">Its minimum, in the lanes that <paramref name="converged"/>.</param>
    public NewtonFolds(GaussianRegression whole, Vector<double>[] best, Vector<double> converged)
    {
        this.whole = whole;
        this.best = best;
        this.converged = converged;
        atBest = new NewtonStep(best.Length);
        sums = new NewtonStep(best.Length);
        solver = new NewtonStep(best.Length);
        step = new Vector<double>[best.Length];
        before = new Vector<double>[best.Length];
        whole.AddDerivatives(best, sign: 1, atBest);
        curvatureOfAll = whole.Count * whole.MeanSpread() * Curvature;
    }

    /// <summary>The least that the last parameters may be.</summary>
    public Vector<double>[] Floors { get; init; } = [];

    /// <param name="leftOut">The same regression, on those pairs alone.</param>
    public FoldOutcome Without(GaussianRegression leftOut, Span<Vector<double>> parameters)
    {
        best.CopyTo(parameters);
        var isTooMany = IsAbove(leftOut.Count, whole.Count * MaxShareLeftOut);
        var moving = Vector.AndNot(converged & IsPositive(leftOut.Count), isTooMany);
        for (int steps = 0; steps < MaxSteps && Any(moving); steps++)
        {
            SumWithout(leftOut, parameters, isAtBest: steps == 0);
            Solve(parameters);
            parameters.CopyTo(before);
            for (int k = 0; k < step.Length; k++)
            {
                parameters[k] += moving & step[k];
            }

            for (int k = 1; k <= Floors.Length; k++)
            {
                parameters[^k] = Vector.Max(parameters[^k], Floors[^k]);
            }

            var typicalChange = Vector.SquareRoot(Vector.Abs(Dot(step, sums.Gradient)) / curvatureOfAll);
            var change = Vector.Max(typicalChange * 2, leftOut.LargestChange(before, parameters));
            moving = Vector.AndNot(moving, IsAbove(Vector.Create(SmallStep), change));
        }

        return new FoldOutcome(converged, moving | isTooMany);
    }

    private void SumWithout(GaussianRegression leftOut, ReadOnlySpan<Vector<double>> at, bool isAtBest)
    {
        sums.Clear();
        if (isAtBest)
        {
            sums.Add(atBest, Vector<double>.One);
        }
        else
        {
            whole.AddDerivatives(at, sign: 1, sums);
        }

        leftOut.AddDerivatives(at, sign: -1, sums);
    }

    /// <summary>A parameter that the step would take under its floor is held on it by a steep penalty, and the others are solved for again.</summary>
    private void Solve(ReadOnlySpan<Vector<double>> at)
    {
        Span<Vector<double>> isHeld = stackalloc Vector<double>[Floors.Length];
        int first = at.Length - Floors.Length;
        for (bool isSettled = false; !isSettled; )
        {
            solver.Clear();
            solver.Add(sums, Vector<double>.One);
            for (int k = 0; k < Floors.Length; k++)
            {
                var penalty = isHeld[k] & (Vector.Abs(sums.Row(first + k)[^1]) * 1e10);
                solver.Row(first + k)[^1] += penalty;
                solver.Gradient[first + k] += penalty * (at[first + k] - Floors[k]);
            }

            solver.Solve(step);
            isSettled = true;
            for (int k = 0; k < Floors.Length; k++)
            {
                var passes = Vector.AndNot(IsAbove(Floors[k], at[first + k] + step[first + k]), isHeld[k]);
                isHeld[k] |= passes;
                isSettled &= !Any(passes);
            }
        }
    }
}

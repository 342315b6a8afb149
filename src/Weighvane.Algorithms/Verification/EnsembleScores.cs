using System.Numerics.Tensors;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Verification;

/// <summary>The scores of an ensemble as given, with no bias removed. Members are counted start by start, and a score with nothing behind it is NaN.</summary>
/// <remarks>The scores of spread use the starts that have two members or more.</remarks>
public readonly record struct EnsembleScores
{
    /// <summary>The starts that have a member and an observation.</summary>
    public int Pairs { get; internal init; }

    /// <summary>The mean of the ensemble mean less the observation.</summary>
    public double Bias { get; internal init; }

    /// <summary>The mean absolute error of the ensemble mean.</summary>
    public double Mae { get; internal init; }

    /// <summary>The root mean squared error of the ensemble mean.</summary>
    public double Rmse { get; internal init; }

    /// <summary>mean|xᵢ − y| − ΣΣ|xᵢ − xⱼ|/(2m²).</summary>
    public double Crps { get; internal init; }

    /// <summary>Ferro's (2014) CRPS, which divides by 2m(m − 1) and so does not favour larger ensembles.</summary>
    public double FairCrps { get; internal init; }

    /// <summary>The mean ensemble variance.</summary>
    public double Variance { get; internal init; }

    /// <summary>The ensemble spread score: <see cref="Variance"/> over the mean squared error.</summary>
    public double Ess { get; internal init; }

    /// <summary>√(the mean of (m + 1)/m times the ensemble variance, over the variance of the error): 1 for an honest spread, whatever the bias and the ensemble's size.</summary>
    public double SpreadErrorRatio { get; internal init; }

    /// <param name="members">[start, member]; NaN where missing.</param>
    /// <param name="ranks">
    /// Receives the rank histogram, one longer than the ensemble, or NaN without a pair. A tie is split evenly over its ranks,
    /// and a start that lacks members spreads its rank over the same share of the histogram.
    /// </param>
    public static EnsembleScores Of(ReadOnlySpan<double> members, ReadOnlySpan<double> observed, Span<double> ranks)
    {
        int size = ranks.Length - 1;
        ArgumentOutOfRangeException.ThrowIfNotEqual(members.Length, observed.Length * size, nameof(members));
        double[] buffer = new double[size],
            spreadErrors = new double[observed.Length];
        double bias = 0,
            absolute = 0,
            squares = 0,
            crps = 0,
            fair = 0,
            variance = 0,
            inflated = 0;
        int pairs = 0,
            spreads = 0;
        ranks.Clear();
        for (int start = 0; start < observed.Length; start++)
        {
            var sorted = Sample.Sorted(members[(start * size)..], double.IsNaN(observed[start]) ? 0 : size, 1, buffer);
            if (sorted.IsEmpty)
            {
                continue;
            }
            var (mean, ownVariance) = Sample.Moments(sorted);
            var (plain, ownFair) = Verification.Crps.Ensemble(sorted, observed[start]);
            double error = mean - observed[start];
            (pairs, bias, absolute, squares, crps) = (
                pairs + 1,
                bias + error,
                absolute + Math.Abs(error),
                squares + error * error,
                crps + plain
            );
            AddRank(sorted, observed[start], ranks);
            if (sorted.Length > 1)
            {
                spreadErrors[spreads++] = error;
                (fair, variance, inflated) = (
                    fair + ownFair,
                    variance + ownVariance,
                    inflated + ownVariance * (sorted.Length + 1) / sorted.Length
                );
            }
        }
        if (pairs == 0)
        {
            ranks.Fill(double.NaN);
        }
        var errors = spreadErrors.AsSpan(0, spreads);
        double errorSquares = TensorPrimitives.SumOfSquares<double>(errors),
            errorVariance = spreads < Skill.FewestPairs ? double.NaN : Sample.Moments(errors).Variance;
        return new EnsembleScores
        {
            Pairs = pairs,
            Bias = bias / pairs,
            Mae = absolute / pairs,
            Rmse = Math.Sqrt(squares / pairs),
            Crps = crps / pairs,
            FairCrps = fair / spreads,
            Variance = variance / spreads,
            Ess = errorSquares > 0 ? variance / errorSquares : double.NaN,
            SpreadErrorRatio =
                errorVariance > 1e-24 * errorSquares ? Math.Sqrt(inflated / spreads / errorVariance) : double.NaN,
        };
    }

    private static void AddRank(ReadOnlySpan<double> sorted, double observed, Span<double> ranks)
    {
        int below = 0,
            notAbove = 0;
        foreach (double member in sorted)
        {
            below += member < observed ? 1 : 0;
            notAbove += member <= observed ? 1 : 0;
        }
        double from = (double)below * ranks.Length / (sorted.Length + 1),
            to = (notAbove + 1.0) * ranks.Length / (sorted.Length + 1);
        for (int rank = (int)from; rank < to; rank++)
        {
            ranks[rank] += (Math.Min(to, rank + 1) - Math.Max(from, rank)) / (to - from);
        }
    }
}

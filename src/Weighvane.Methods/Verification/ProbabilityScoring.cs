using Weighvane.Algorithms.Verification;
using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Methods.Forecasting;

namespace Weighvane.Methods.Verification;

/// <summary>Writes the number of pairs, and the scores of the probabilities of terciles or of exceeding thresholds.</summary>
internal sealed class ProbabilityScoring(ScoreWriter writer, Classified classified, bool hasThresholds)
{
    private const int Bins = VerificationResults.Bins;

    private readonly int categories = classified.Probabilities.Samples;

    public void Run()
    {
        foreach (var (cell, pairs) in classified.Pairs.Index())
        {
            writer.Cancellation.ThrowIfCancellationRequested();
            if (pairs == 0)
            {
                writer.Count(NoticeCodes.LeftMissing, "with no pair to score, left missing");
                continue;
            }

            writer[Scores.Pairs][cell] = pairs;
            double[] probabilities = CasesOf(classified.Probabilities, cell);
            if (probabilities.Length < pairs * categories)
            {
                writer.Count(
                    NoticeCodes.TooFewPairs,
                    $"where terciles coincide or rest on fewer than {Classified.MinPairsForTerciles} pairs, "
                        + "so that the probability scores lack those pairs or are missing"
                );
            }

            if (probabilities.Length > 0)
            {
                Score(cell, probabilities, CasesOf(classified.Outcomes, cell));
            }
        }
    }

    /// <summary>[case, category].</summary>
    private static double[] CasesOf(Cube cube, int cell) =>
        Array.FindAll(cube.Column(cell), value => !double.IsNaN(value));

    private void Score(int cell, double[] probabilities, double[] outcomes)
    {
        var (rps, rpss) = Categories.RankedScore(probabilities, outcomes, categories);
        writer[Scores.Rps][cell] = rps;
        writer[Scores.Rpss][cell] = rpss;

        int events = writer.Results.Events.Count;
        Span<double> brier = stackalloc double[events];
        Span<double> rocArea = stackalloc double[events];
        Span<double> frequencies = stackalloc double[events * Bins];
        Span<double> shares = stackalloc double[events * Bins];
        for (int index = 0; index < events; index++)
        {
            double[] chances = Event(probabilities, index);
            double[] occurred = Event(outcomes, index);
            brier[index] = EventScores.Brier(chances, occurred);
            rocArea[index] = EventScores.RocArea(chances, occurred);
            EventScores.Reliability(
                chances,
                occurred,
                frequencies.Slice(index * Bins, Bins),
                shares.Slice(index * Bins, Bins)
            );
        }

        writer.Write(Scores.Brier, cell, brier);
        writer.Write(Scores.RocArea, cell, rocArea);
        writer.Write(Scores.Reliability, cell, frequencies);
        writer.Write(Scores.Sharpness, cell, shares);
    }

    /// <summary>Each case's probability of one tercile, or of all the categories above one threshold.</summary>
    private double[] Event(double[] byCategory, int index)
    {
        int first = hasThresholds ? index + 1 : index;
        int end = hasThresholds ? categories : index + 1;
        double[] sums = new double[byCategory.Length / categories];
        for (int i = 0; i < sums.Length; i++)
        {
            for (int category = first; category < end; category++)
            {
                sums[i] += byCategory[i * categories + category];
            }
        }

        return sums;
    }
}

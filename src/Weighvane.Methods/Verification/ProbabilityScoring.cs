using System.Numerics.Tensors;
using Weighvane.Algorithms.Verification;
using Weighvane.Data.Arrays;

namespace Weighvane.Methods.Verification;

/// <summary>Writes the number of pairs, and the scores of the probabilities of terciles or of exceeding thresholds.</summary>
/// <param name="groups">The starts that share their terciles.</param>
internal sealed class ProbabilityScoring(
    Sheet sheet,
    Cube forecast,
    Cube observed,
    IReadOnlyList<double>? thresholds,
    int[][] groups
)
{
    private const int FewestForTerciles = 6;
    private const double SumTolerance = 0.05;

    private readonly double[]? fixedBounds = thresholds?.ToArray();
    private readonly int size = forecast.Samples,
        categories = (thresholds?.Count ?? 2) + 1;
    private readonly double[] members = new double[forecast.Starts * forecast.Samples],
        sample = new double[forecast.Starts * forecast.Samples],
        values = new double[forecast.Starts];

    // [case, category]
    private readonly double[] probabilities = new double[forecast.Starts * ((thresholds?.Count ?? 2) + 1)],
        outcomes = new double[forecast.Starts * ((thresholds?.Count ?? 2) + 1)];

    /// <param name="readyMade">Whether the forecast holds probabilities, not members.</param>
    public void Run(bool readyMade)
    {
        for (int cell = 0; cell < forecast.Cells; cell++)
        {
            sheet.Cancellation.ThrowIfCancellationRequested();
            forecast.Column(cell, members);
            observed.Column(cell, values);
            if (readyMade)
            {
                sheet.Count(
                    "with tercile probabilities that are negative or do not add up to 1 or 100, which were passed over",
                    Normalise() ? 0 : 1
                );
            }
            int pairs = 0,
                cases = 0;
            foreach (int[] group in groups)
            {
                int[] paired = Array.FindAll(group, start =>
                    !double.IsNaN(values[start]) && !TensorPrimitives.IsNaNAll<double>(Members(start))
                );
                pairs += paired.Length;
                cases = Classify(paired, readyMade, cases);
            }
            sheet[Scores.Pairs][cell] = pairs > 0 ? pairs : double.NaN;
            sheet.Count("with no pair to score, left missing", pairs == 0 ? 1 : 0);
            sheet.Count(
                $"where terciles coincide or rest on fewer than {FewestForTerciles} pairs, so that the probability scores lack those pairs or are missing",
                cases < pairs ? 1 : 0
            );
            if (cases > 0)
            {
                Score(cell, cases);
            }
        }
    }

    private Span<double> Members(int start) => members.AsSpan(start * size, size);

    /// <summary>Scales ready-made probabilities to add up to 1, and blanks those that cannot be probabilities.</summary>
    /// <returns>Whether all were sound or missing.</returns>
    private bool Normalise()
    {
        bool allSound = true;
        for (int start = 0; start < values.Length; start++)
        {
            var triple = Members(start);
            double sum = TensorPrimitives.Sum<double>(triple);
            bool sound =
                TensorPrimitives.Min<double>(triple) >= 0
                && Math.Min(Math.Abs(sum - 1), Math.Abs(sum / 100 - 1)) <= SumTolerance;
            allSound &= sound || double.IsNaN(sum);
            TensorPrimitives.Divide(triple, sound ? sum : double.NaN, triple);
        }
        return allSound;
    }

    /// <summary>Appends these starts to the cases, if their categories can be told apart.</summary>
    /// <returns>The new number of cases.</returns>
    private int Classify(int[] starts, bool readyMade, int cases)
    {
        double[]? observedBounds = fixedBounds ?? Terciles(values, 1, starts),
            forecastBounds = readyMade ? observedBounds : fixedBounds ?? Terciles(members, size, starts);
        if (observedBounds is null || forecastBounds is null)
        {
            return cases;
        }
        foreach (int start in starts)
        {
            var own = probabilities.AsSpan(cases * categories, categories);
            if (readyMade)
            {
                Members(start).CopyTo(own);
            }
            else
            {
                Categories.Shares(Members(start), forecastBounds, own);
            }
            Categories.Shares(
                values.AsSpan(start, 1),
                observedBounds,
                outcomes.AsSpan(cases++ * categories, categories)
            );
        }
        return cases;
    }

    private double[]? Terciles(double[] source, int width, int[] starts)
    {
        for (int place = 0; place < starts.Length; place++)
        {
            Array.Copy(source, starts[place] * width, sample, place * width, width);
        }
        var (lower, upper) = Categories.TercileBounds(sample.AsSpan(0, starts.Length * width));
        return starts.Length < FewestForTerciles || double.IsNaN(lower) ? null : [lower, upper];
    }

    private void Score(int cell, int cases)
    {
        (sheet[Scores.Rps][cell], sheet[Scores.Rpss][cell]) = Categories.RankedScore(
            probabilities.AsSpan(0, cases * categories),
            outcomes.AsSpan(0, cases * categories),
            categories
        );
        int events = sheet.Specs.Events.Count;
        Span<double> frequencies = stackalloc double[events * ScoreSpecs.Bins],
            shares = stackalloc double[events * ScoreSpecs.Bins];
        for (int index = 0; index < events; index++)
        {
            double[] chances = Event(probabilities, index, cases),
                occurred = Event(outcomes, index, cases);
            sheet[Scores.Brier][index * forecast.Cells + cell] = EventScores.Brier(chances, occurred);
            sheet[Scores.RocArea][index * forecast.Cells + cell] = EventScores.RocArea(chances, occurred);
            EventScores.Reliability(
                chances,
                occurred,
                frequencies.Slice(index * ScoreSpecs.Bins, ScoreSpecs.Bins),
                shares.Slice(index * ScoreSpecs.Bins, ScoreSpecs.Bins)
            );
        }
        sheet.Write(Scores.Reliability, cell, frequencies);
        sheet.Write(Scores.Sharpness, cell, shares);
    }

    /// <summary>Each case's probability of one tercile, or of all the categories above one threshold.</summary>
    private double[] Event(double[] byCategory, int index, int cases)
    {
        var (first, end) = fixedBounds is null ? (index, index + 1) : (index + 1, categories);
        double[] sums = new double[cases];
        for (int i = 0; i < cases; i++)
        {
            for (int category = first; category < end; category++)
            {
                sums[i] += byCategory[i * categories + category];
            }
        }
        return sums;
    }
}

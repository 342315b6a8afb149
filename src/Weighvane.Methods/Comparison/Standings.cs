using System.Numerics.Tensors;
using Weighvane.Algorithms.Comparison;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Methods.Comparison;

/// <summary>The tests on one table of losses: one lead, at one place or for the area mean. Whatever was not tested is NaN.</summary>
internal sealed class Standings
{
    public const int FewestStarts = 8;

    private readonly int count;

    /// <param name="losses">[contestant][start]; not finite where there is none.</param>
    /// <param name="known">For each start, how many of the first starts had their observation by then.</param>
    /// <param name="leastShare">A contestant with a smaller share of the fullest one's starts is left out, so that it does not shorten the others' test.</param>
    public Standings(
        double[][] losses,
        int[] known,
        double leastShare,
        ContestOptions options,
        CancellationToken cancellation
    )
    {
        (Losses, count) = (losses, losses.Length);
        (MeanLoss, BlockLengths, McsP) = (Sample.Missing(count), Sample.Missing(count), Sample.Missing(count));
        (DmStatistic, DmP) = (Sample.Missing(count * count), Sample.Missing(count * count));
        int[] present = [.. losses.Select(series => series.Count(double.IsFinite))];
        (Entrants, Starts) = Admit(present, leastShare);
        LostStarts = present.Max() - Starts.Length;
        LeftOut = [.. Enumerable.Range(0, count).Where(contestant => present[contestant] > 0).Except(Entrants)];
        double[][] shared =
        [
            .. Entrants.Select(contestant => Array.ConvertAll(Starts, start => losses[contestant][start])),
        ];
        foreach (var (place, contestant) in Entrants.Index())
        {
            MeanLoss[contestant] = TensorPrimitives.Average<double>(shared[place]);
        }
        if (Starts.Length >= FewestStarts)
        {
            TestPairs(shared, options.Horizon ?? 1 + MostWaiting(known), options.DmVariance, cancellation);
            TestSet(shared, options, cancellation);
        }
    }

    /// <summary>[contestant][start], as given.</summary>
    public double[][] Losses { get; }

    /// <summary>The contestants that are compared.</summary>
    public List<int> Entrants { get; }

    /// <summary>Those that have losses, but too few beside the others'.</summary>
    public int[] LeftOut { get; }

    /// <summary>The starts that all the entrants have.</summary>
    public int[] Starts { get; }

    /// <summary>How many more starts the fullest contestant has.</summary>
    public int LostStarts { get; }

    public double[] MeanLoss { get; }

    /// <summary>[contestant, versus].</summary>
    public double[] DmStatistic { get; }

    /// <summary>[contestant, versus].</summary>
    public double[] DmP { get; }

    public double[] BlockLengths { get; }

    public double[] McsP { get; }

    /// <summary>Whether there were losses, but too few starts for one of the tests.</summary>
    public bool IsTooShort => Entrants is [var first, ..] && double.IsNaN(McsP[first] + P(first, first));

    /// <summary>Small when the contestant is the better.</summary>
    public double P(int contestant, int versus) => DmP[contestant * count + versus];

    private (List<int> Entrants, int[] Starts) Admit(int[] present, double leastShare)
    {
        int fullest = present.Max();
        var entrants = new List<int>();
        int[] starts = [.. Enumerable.Range(0, Losses[0].Length)];
        foreach (
            int contestant in Enumerable
                .Range(0, count)
                .Where(contestant => present[contestant] >= Math.Max(1, leastShare * fullest))
                .OrderByDescending(contestant => present[contestant])
        )
        {
            // Where no test is possible anyway, any shared start will do for the mean losses.
            int[] shared = Array.FindAll(starts, start => double.IsFinite(Losses[contestant][start]));
            if (shared.Length >= (fullest >= FewestStarts ? FewestStarts : 1))
            {
                entrants.Add(contestant);
                starts = shared;
            }
        }
        entrants.Sort();
        return (entrants, entrants.Count > 0 ? starts : []);
    }

    private int MostWaiting(int[] known)
    {
        int most = 0;
        for (int place = 0, ended = 0; place < Starts.Length; place++)
        {
            while (Starts[ended] < known[Starts[place]])
            {
                ended++;
            }
            most = Math.Max(most, place - ended);
        }
        return most;
    }

    private void TestPairs(double[][] shared, int horizon, DmVariance variance, CancellationToken cancellation)
    {
        for (int first = 0; first < shared.Length; first++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int second = 0; second <= first; second++)
            {
                var (statistic, p) = DieboldMariano.Test(shared[first], shared[second], horizon, variance);

                // The smaller tail is the one with all its digits.
                double mirrored =
                    p > 0.5 ? DieboldMariano.Test(shared[second], shared[first], horizon, variance).P : 1 - p;
                statistic = double.IsFinite(statistic) ? statistic : double.NaN;
                int forth = Entrants[first] * count + Entrants[second],
                    back = Entrants[second] * count + Entrants[first];
                (DmStatistic[back], DmP[back]) = (0 - statistic, mirrored);
                (DmStatistic[forth], DmP[forth]) = (statistic, p);
            }
        }
    }

    private void TestSet(double[][] shared, ContestOptions options, CancellationToken cancellation)
    {
        foreach (var (place, contestant) in Entrants.Index())
        {
            BlockLengths[contestant] = BlockLength.Optimal(shared[place]);
        }
        int blockLength = options.BlockLength ?? (int)Math.Ceiling(BlockLengths.Aggregate(1.0, double.MaxNumber));
        if (2 * blockLength <= Starts.Length)
        {
            double[] values = ConfidenceSet.PValues(
                [.. shared.SelectMany(series => series)],
                shared.Length,
                blockLength,
                options.McsResamples,
                options.McsStatistic,
                options.Seed,
                cancellation
            );
            foreach (var (place, contestant) in Entrants.Index())
            {
                McsP[contestant] = values[place];
            }
        }
    }
}

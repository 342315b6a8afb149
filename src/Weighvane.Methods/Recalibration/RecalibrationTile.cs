using Weighvane.Algorithms.Recalibration;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Recalibration;

/// <summary>The work on one tile: read every lead, recalibrate each ensemble with each algorithm, and score the forecasts.</summary>
internal sealed class RecalibrationTile(RecalibrationPlan plan, Tile tile, TileOutput output)
{
    private readonly Timeline timeline = plan.Study.Timeline;
    private readonly RecalibrationResults arrays = plan.Arrays;
    private readonly HashSet<(int Lead, int Cell)>[] failed = new HashSet<(int, int)>[plan.Arrays.Contestants.Count];

    public void Run()
    {
        double[] observed = AllLeads(tile.Observed, samples: 1);
        foreach (var (ensemble, models) in plan.Ensembles.Index())
        {
            var hindcasts = new Hindcasts(
                [.. models.Select(model => AllLeads(lead => tile.Forecast(model, lead), model.Samples.Count))],
                observed,
                tile.Count
            );
            bool[] paired = Inspect(hindcasts, observed, plan.Settings.PerModel ? $" in {models[0].Name}" : "");
            foreach (var (algorithm, correction) in plan.Corrections.Index())
            {
                int contestant = algorithm * plan.Ensembles.Count + ensemble;
                var run = new CorrectionRun(plan, correction, hindcasts, output, contestant);
                run.Run(paired, tile.Cancellation);
                failed[contestant] = run.Failed;
            }
        }
        for (int lead = 0; lead < timeline.LeadCount; lead++)
        {
            Score(lead, observed.AsSpan(lead * timeline.Count * tile.Count));
        }
    }

    /// <summary>[lead, start, sample, cell].</summary>
    private double[] AllLeads(Func<int, Cube> read, int samples)
    {
        int size = timeline.Count * samples * tile.Count;
        double[] values = GC.AllocateUninitializedArray<double>(timeline.LeadCount * size);
        for (int lead = 0; lead < timeline.LeadCount; lead++)
        {
            read(lead).Values.CopyTo(values, lead * size);
        }
        return values;
    }

    /// <summary>Counts what is odd about the ensembles, and finds the cells that have any complete pair.</summary>
    private bool[] Inspect(Hindcasts hindcasts, double[] observed, string where)
    {
        bool[] paired = new bool[tile.Count];
        int lone = 0,
            equal = 0;
        for (int row = 0; row < hindcasts.Rows; row++)
        {
            for (int cell = 0; cell < paired.Length; cell++)
            {
                int present = hindcasts.MembersPresent(row, cell);
                paired[cell] |= present > 0 && !double.IsNaN(observed[row * tile.Count + cell]);
                lone += present == 1 && hindcasts.Members > 1 ? 1 : 0;
                equal += hindcasts.Spread(row, cell) == 0 ? 1 : 0;
            }
        }
        output.Count($"Cells with no complete pair{where}, which are not fitted or scored", paired.Count(any => !any));
        output.Count($"Forecasts with only one member present{where}, whose standard deviation is taken as 1", lone);
        output.Count(
            $"Forecasts whose members are all equal{where}, which do not train deforest and get a spread only from emos",
            equal
        );
        return paired;
    }

    private void Score(int lead, ReadOnlySpan<double> observed)
    {
        int[] scored = plan.Folds.Scored(lead),
            places = [.. Enumerable.Range(0, timeline.Count).Select(start => Array.BinarySearch(scored, start))];
        var forecasts = Enumerable
            .Range(0, arrays.Contestants.Count)
            .Select(contestant => ToScore(contestant, lead, scored));
        var all = new GaussianScorer(scored.Length, plan.Settings.Resamples, plan.Settings.Seed).Score(
            [.. forecasts],
            Pick(observed, scored),
            tile.Count,
            tile.Cancellation
        );
        foreach (var (contestant, scores) in all.Index())
        {
            scores.Pairs.CopyTo(arrays.Part(output, arrays.Pairs, lead, contestant));
            foreach (var (score, value, low, high) in arrays.Scores)
            {
                scores.Value(score).CopyTo(arrays.Part(output, value, lead, contestant));
                if (low is not null && high is not null)
                {
                    scores.Low(score).CopyTo(arrays.Part(output, low, lead, contestant));
                    scores.High(score).CopyTo(arrays.Part(output, high, lead, contestant));
                }
            }
        }
        plan.Contest.Add(tile, output, lead, (contestant, start) =>
            places[start] < 0 ? [] : all[contestant].Crps(places[start])
        );
    }

    /// <remarks>
    /// Whether a fit converges can hang on the very observation that it leaves out, so the starts that remain in such a cell are no fair
    /// sample, and it is not scored. Under causal only the past decides.
    /// </remarks>
    private (double[] Mean, double[] Sd) ToScore(int contestant, int lead, int[] scored)
    {
        double[] mean = Pick(arrays.Part(output, arrays.Mean, lead, contestant), scored);
        foreach (
            int cell in Enumerable
                .Range(0, tile.Count)
                .Where(cell => plan.Folds.Scheme != CrossValidation.Causal && failed[contestant].Contains((lead, cell)))
        )
        {
            for (int i = cell; i < mean.Length; i += tile.Count)
            {
                mean[i] = double.NaN;
            }
        }
        return (mean, Pick(arrays.Part(output, arrays.Sd, lead, contestant), scored));
    }

    private double[] Pick(ReadOnlySpan<double> rows, int[] starts)
    {
        double[] picked = new double[starts.Length * tile.Count];
        for (int i = 0; i < starts.Length; i++)
        {
            rows.Slice(starts[i] * tile.Count, tile.Count).CopyTo(picked.AsSpan(i * tile.Count));
        }
        return picked;
    }
}

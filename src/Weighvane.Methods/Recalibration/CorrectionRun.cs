using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Weighvane.Algorithms.Recalibration;

namespace Weighvane.Methods.Recalibration;

/// <summary>One algorithm on one ensemble in one tile: its cross-validated forecasts, and its coefficients from all pairs.</summary>
internal sealed class CorrectionRun(
    RecalibrationPlan plan,
    Correction correction,
    Hindcasts hindcasts,
    TileOutput output,
    int contestant
)
{
    private readonly RecalibrationResults arrays = plan.Arrays;
    private readonly int cells = hindcasts.Cells,
        starts = plan.Study.Timeline.Count;
    private readonly double[]? standardMembers = plan.Settings.GaussianMembers is { } count
        ? StandardMembers(count)
        : null;
    private readonly int[] unconverged = new int[hindcasts.Cells];
    private readonly bool[] tooFew = new bool[hindcasts.Cells];

    /// <summary>The leads and cells at which a forecast's fit did not converge.</summary>
    public HashSet<(int Lead, int Cell)> Failed { get; } = [];

    /// <param name="paired">Whether each cell has any complete pair. The others are counted once for all algorithms.</param>
    public void Run(bool[] paired, CancellationToken cancellation)
    {
        foreach (var pool in correction.Pools)
        {
            foreach (var fold in correction.IsFitted ? plan.Folds.Of(pool) : [new Fold(pool.Starts, [])])
            {
                cancellation.ThrowIfCancellationRequested();
                if (Fit(fold.Training) is { } calibration)
                {
                    Forecast(calibration, fold.Starts, pool.Leads);
                    Failed.UnionWith(
                        from cell in Enumerable.Range(0, cells)
                        where calibration.Status(cell) == FitStatus.NotConverged
                        from lead in pool.Leads
                        select (lead, cell)
                    );
                }
            }
            if (correction.IsFitted && Fit(plan.Folds.AllPairs(pool)) is { } whole)
            {
                WriteCoefficients(whole.Coefficients(), pool);
            }
        }

        var failures = arrays.Part(output, arrays.Unconverged, 0, contestant);
        for (int cell = 0; cell < cells; cell++)
        {
            failures[cell] = paired[cell] ? unconverged[cell] : double.NaN;
        }
        string name = arrays.Contestants.Labels[contestant];
        output.Count(
            $"Cells where a fit of {name} did not converge, and what it would have given is left missing (the result unconverged shows which)",
            unconverged.Count(fits => fits > 0)
        );
        output.Count(
            $"Cells with too few usable pairs for a fit of {name}, and what it would have given is left missing",
            tooFew.Where((lacking, cell) => lacking && paired[cell]).Count()
        );
    }

    /// <summary>Equally likely quantiles of the normal distribution, stretched to a sample standard deviation of 1.</summary>
    private static double[] StandardMembers(int count)
    {
        double[] quantiles =
        [
            .. Enumerable.Range(0, count).Select(member => Normal.InvCDF(0, 1, (member + 0.5) / count)),
        ];
        TensorPrimitives.Divide(quantiles, quantiles.StandardDeviation(), quantiles);
        return quantiles;
    }

    /// <summary>Null where the time axes leave too few pairs, which the plan has warned of.</summary>
    private Calibration? Fit(IEnumerable<int> training)
    {
        int[] rows = [.. training];
        if (rows.Length < correction.Recalibrator.FewestPairs)
        {
            return null;
        }
        var calibration = correction.Recalibrator.Fit(hindcasts, rows);
        for (int cell = 0; cell < cells; cell++)
        {
            unconverged[cell] += calibration.Status(cell) == FitStatus.NotConverged ? 1 : 0;
            tooFew[cell] |= calibration.Status(cell) == FitStatus.TooFewPairs;
        }
        return calibration;
    }

    private void Forecast(Calibration calibration, int[] served, int[] leads)
    {
        foreach (int lead in leads)
        {
            Span<double> means = arrays.Part(output, arrays.Mean, lead, contestant),
                sds = arrays.Part(output, arrays.Sd, lead, contestant);
            var members = arrays.Part(output, arrays.Members, lead, contestant);
            foreach (int start in served)
            {
                Span<double> mean = means.Slice(start * cells, cells),
                    sd = sds.Slice(start * cells, cells);
                calibration.Apply(lead * starts + start, mean, sd);
                WriteMembers(lead * starts + start, mean, sd, members[(start * (members.Length / starts))..]);
            }
        }
    }

    private void WriteMembers(int row, ReadOnlySpan<double> mean, ReadOnlySpan<double> sd, Span<double> members)
    {
        if (standardMembers is null)
        {
            hindcasts.MoveMembers(row, mean, sd, members[..(hindcasts.Members * cells)]);
            return;
        }
        for (int cell = 0; cell < cells; cell++)
        {
            // The 1 that stands in for a lone member's spread is no forecast, and is not handed on as one.
            double spread = correction.FitsSpread || hindcasts.MembersPresent(row, cell) > 1 ? sd[cell] : 0;
            for (int member = 0; member < standardMembers.Length; member++)
            {
                members[member * cells + cell] = mean[cell] + spread * standardMembers[member];
            }
        }
    }

    /// <summary>Writes them at each lead and start month that the pool covers.</summary>
    private void WriteCoefficients(double[] values, Pool pool)
    {
        var result = arrays.Coefficients!;
        int[] months = pool.Month is { } own
            ? [Array.IndexOf(arrays.Months, own)]
            : [.. Enumerable.Range(0, Math.Max(1, arrays.Months.Length))];
        foreach (var (index, label) in correction.Coefficients.Index())
        {
            int place = Array.IndexOf(arrays.CoefficientLabels, label);
            foreach (
                var (lead, month) in from lead in result.ByLead ? pool.Leads : [0]
                from month in months
                select (lead, month)
            )
            {
                values
                    .AsSpan(index * cells, cells)
                    .CopyTo(
                        arrays.Part(output, result, lead, contestant)[
                            ((month * arrays.CoefficientLabels.Length + place) * cells)..
                        ]
                    );
            }
        }
    }
}

using Weighvane.Data.Arrays;
using Weighvane.Methods.Forecasting;

namespace Weighvane.Methods.Recalibration;

/// <summary>Members that are evenly spaced quantiles of a distribution, in the order of the raw members. They keep the models' structure across cells and leads (Schefzik, Thorarinsdottir and Gneiting 2013).</summary>
internal sealed class CoupledMembers(ParametricForecast forecast, int most)
{
    /// <summary>For each number of members, their standard quantiles.</summary>
    private readonly double[]?[] standards = new double[most + 1][];

    /// <summary>Fills [member, cell] of one start. A missing member stays missing, and equal ones keep their order.</summary>
    public void Write(Cube raw, int start, Span<double> into)
    {
        double[] values = new double[raw.Samples];
        for (int cell = 0; cell < raw.Cells; cell++)
        {
            int present = 0;
            for (int member = 0; member < values.Length; member++)
            {
                values[member] = raw[start, member, cell];
                present += double.IsNaN(values[member]) ? 0 : 1;
            }

            double[] standard = Standards(present);
            for (int member = 0; member < values.Length; member++)
            {
                if (!double.IsNaN(values[member]))
                {
                    into[member * raw.Cells + cell] = forecast.Quantile(
                        start * raw.Cells + cell,
                        standard[Rank(values, member)]
                    );
                }
            }
        }
    }

    /// <summary>Fills [member, cell] of one start with all the quantiles, ascending.</summary>
    public void WriteInOrder(int start, int cells, Span<double> into)
    {
        foreach (var (member, standard) in Standards(most).Index())
        {
            for (int cell = 0; cell < cells; cell++)
            {
                into[member * cells + cell] = forecast.Quantile(start * cells + cell, standard);
            }
        }
    }

    private static int Rank(double[] values, int member)
    {
        int rank = 0;
        for (int other = 0; other < values.Length; other++)
        {
            bool isBefore = other < member ? values[other] <= values[member] : values[other] < values[member];
            rank += isBefore ? 1 : 0;
        }

        return rank;
    }

    private double[] Standards(int count) => standards[count] ??= MakeStandards(count);

    private double[] MakeStandards(int count) =>
        [.. Enumerable.Range(0, count).Select(rank => forecast.Standard((rank + 0.5) / count))];
}

using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Sequential;

/// <summary>The problems of many cells, as maps.</summary>
/// <param name="Experts">Each is [step, cell], as is <paramref name="Observed"/>.</param>
/// <param name="Width">The cells in a map.</param>
/// <param name="Cells">Those to learn, ascending.</param>
/// <param name="Level">Of the pinball loss.</param>
internal sealed record ExpertMaps(
    IReadOnlyList<double[]> Experts,
    double[] Observed,
    int Width,
    int[] Cells,
    double Level
)
{
    public int Steps => Observed.Length / Width;

    public ExpertSeries SeriesOf(int cell)
    {
        double[] forecasts = new double[Steps * Experts.Count];
        foreach (var (expert, values) in Experts.Index())
        {
            Columns.Scatter(Columns.Gather(values, Width, cell), forecasts, Experts.Count, expert);
        }

        return new ExpertSeries(forecasts, Columns.Gather(Observed, Width, cell), Level);
    }
}

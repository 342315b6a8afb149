using Weighvane.Algorithms.Kernels;
using Weighvane.Data.Arrays;
using Weighvane.Data.Time;

namespace Weighvane.Methods.Tests.Quantiles;

/// <summary>A daily record from 1994, and 120 weekly starts from 3 January 2000 that forecast their fifth week.</summary>
internal static class Ensembles
{
    public const int Starts = 120,
        FirstStartDay = 2193;

    private static readonly Stamp FirstDay = new(1994);

    public static double Truth(int day) => 3 * Math.Sin(day / 9.0) + Math.Sin(day * 1.3) + day / 1000.0;

    public static int Day(int year, int month, int day) =>
        new DateOnly(year, month, day).DayNumber - new DateOnly(1994, 1, 1).DayNumber;

    /// <param name="added">By day.</param>
    public static MemoryDataset Observed(Func<int, double>? added = null) =>
        MemoryDataset.Make(
            "o",
            new Layout { Time = TimeAxis.Regular(FirstDay, 4000, new Duration(1, TimeUnit.Days)) },
            (field, _) => Truth(field.Time) + (added?.Invoke(field.Time) ?? 0)
        );

    /// <summary>Members scatter about the truth, and quantiles are those of that scatter; either way all of a start's values share an error.</summary>
    public static MemoryDataset Model(
        string name,
        double error,
        Samples? samples = null,
        Func<Field, bool>? missing = null
    )
    {
        var layout = new Layout
        {
            Time = TimeAxis.Regular(
                FirstDay.Plus(FirstStartDay, TimeUnit.Days),
                Starts,
                new Duration(7, TimeUnit.Days)
            ),
            Leads = new LeadAxis([new Lead(28, 34)], TimeUnit.Days),
            Samples = samples ?? Samples.Members(7),
        };
        var draws = new Draws((long)(100 * error));
        double[] centres =
        [
            .. Enumerable
                .Range(0, Starts)
                .Select(start => WeekMean(FirstStartDay + 7 * start + 28) + error * draws.Normal()),
        ];
        double Offset(int sample) =>
            layout.Samples.Kind == SampleKind.Quantile ? 3 * (layout.Samples.Levels()[sample] - 0.5) : draws.Normal();
        return MemoryDataset.Make(name, layout, (field, _) =>
            missing?.Invoke(field) is true ? double.NaN : centres[field.Time] + Offset(field.Sample)
        );
    }

    public static double WeekMean(int firstDay) => Enumerable.Range(firstDay, 7).Average(Truth);

    public static LocalJob Run(string options, Dataset[] models, Dataset? observed = null) =>
        LocalJob.Run(
            $$"""{ "method": "quantiles", "forecasts": [{{string.Join(", ", models.Select(model => $"\"{model.Name}\""))}}], "observations": "o", "options": { "mcsResamples": 200, {{options}} } }""",
            [.. models, observed ?? Observed()]
        );
}

using Weighvane.Data.Arrays;

namespace Weighvane.Methods;

/// <summary>Reads these rows of a result, [row, cell]. A negative row is missing.</summary>
public delegate void ReadResultRows(ReadOnlySpan<int> rows, CellSet cells, Span<double> into);

/// <summary>A finished job's forecasts as a dataset: one model for each algorithm, and for each of its models if it has several.</summary>
/// <param name="frame">The job's starts, leads, places and units.</param>
public sealed class JobForecasts(string name, Layout frame, ResultSpec result, ReadResultRows read)
    : Dataset(name, LayoutOf(frame, result))
{
    public override void Read(ReadOnlySpan<Field> fields, CellSet cells, Span<double> into)
    {
        int models = result.Dimensions.FirstOrDefault(axis => axis.Name == "model")?.Count ?? 1;
        int[] rows = new int[fields.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            var field = fields[i];
            rows[i] = field.IsMissing ? -1 : result.Dimensions.Aggregate(field.Lead, (row, axis) => row * axis.Count
                    + axis.Name switch
                    {
                        "algorithm" => field.Model / models,
                        "model" => field.Model % models,
                        "init" or "time" => field.Time,
                        _ => field.Sample,
                    });
        }
        read(rows, cells, into);
    }

    /// <summary>What a job keeps of its study, to label its results and to hand them on.</summary>
    public static Layout FrameOf(JobPlan plan) =>
        new()
        {
            Time = plan.Study.Timeline.Time,
            Leads = plan.Study.Timeline.Leads,
            Places = plan.Study.Places,
            Variable = plan.Study.Variable,
            Units = plan.Study.Units,
            Prepared = plan.Study.Prepared,
        };

    private static Layout LayoutOf(Layout frame, ResultSpec result)
    {
        IReadOnlyList<string>? Labels(string dimension) =>
            result.Dimensions.FirstOrDefault(axis => axis.Name == dimension)?.Labels;
        var algorithms = Labels("algorithm")!;
        return frame with
        {
            Models = Labels("model") is { Count: > 1 } models
                ? [.. from algorithm in algorithms from model in models select $"{algorithm}/{model}"]
                : algorithms,
            Samples =
                Labels("member") is { } members ? new Samples(SampleKind.Member, members)
                : Labels("quantile") is { } levels ? new Samples(SampleKind.Quantile, levels)
                : Labels("category") is not null ? Samples.Terciles
                : Samples.One,
            Units = result.Units,
        };
    }
}

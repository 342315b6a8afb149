using Weighvane.Data.Arrays;
using Weighvane.Data.Time;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Datasets;

/// <summary>One dimension of a dataset.</summary>
/// <param name="Labels">All of them, where there are at most 100.</param>
internal sealed record DimensionView(string Name, int Size, string First, string Last, IReadOnlyList<string>? Labels);

/// <summary>One revision of a dataset, as it was understood.</summary>
internal class DatasetView(DatasetRow dataset, RevisionRow revision, Layout layout)
{
    private const int MostLabels = 100;

    public string Name => dataset.Name;

    public DatasetKind Kind => dataset.Kind;

    public int Revision => revision.Number;

    public DateTime CreatedAt => revision.CreatedAt;

    public string? Variable => layout.Variable;

    public string? Units => layout.Units;

    public IReadOnlyList<DimensionView> Dimensions =>
        [
            .. new LabelledArray("", layout.Dimensions(), layout.Places, (_, _, _) => { }).AllAxes.Select(
                axis => new DimensionView(
                    axis.Name,
                    axis.Count,
                    axis.Labels[0],
                    axis.Labels[^1],
                    axis.Count <= MostLabels ? axis.Labels : null
                )
            ),
        ];

    /// <summary>The grid or stations, in words.</summary>
    public string Places => layout.Places.Describe();

    public string Calendar => layout.Time.Calendar.CfName();

    public string? LeadUnit => layout.Leads?.Unit.Name();

    /// <summary>The time that each value covers, as an ISO 8601 duration; null where valid dates settle it.</summary>
    public string? Period =>
        layout.Leads is not { } leads ? layout.Time.Length.ToString()
        : leads.ValidDates is null ? new Duration(leads.Leads[0].Last - leads.Leads[0].First + 1, leads.Unit).ToString()
        : null;

    /// <summary>The days that the first value covers. Check this when in doubt about stamps or leads.</summary>
    public string FirstPeriod =>
        layout.Leads is not { } leads ? layout.Time.Periods[0].ToString()
        : leads.ValidDates is [var date, ..]
            ? $"start {date.Start}, lead {date.Lead}: the observation stamped {date.Valid}"
        : $"start {layout.Time.Stamps[0]}, lead {leads.Label(0)}: {leads.PeriodOf(layout.Time.Stamps[0], leads.Leads[0], layout.Time.Calendar)}";

    /// <summary>The number of points that have a value.</summary>
    public long Values => revision.Moments.Count;

    public double MissingShare => 1 - revision.Moments.Count / ((double)layout.FieldCount * layout.Places.CellCount());

    public double Mean => revision.Moments.Mean;

    public double StandardDeviation => revision.Moments.Deviation;
}

/// <summary>The dataset after an upload, and how the upload was understood.</summary>
internal sealed class UploadView(DatasetRow dataset, RevisionRow revision, Layout layout)
    : DatasetView(dataset, revision, layout)
{
    /// <summary>Whether a new revision was stored: false for a dry run, and where nothing changed.</summary>
    public required bool Stored { get; init; }

    /// <summary>The number of values that are new.</summary>
    public required long Added { get; init; }

    /// <summary>The number of stored values that were overwritten.</summary>
    public required long Changed { get; init; }

    public required IReadOnlyList<string> Formats { get; init; }

    /// <summary>All that was inferred, and not said by the file or the request.</summary>
    public required IReadOnlyList<string> Inferences { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }
}

/// <summary>What one upload did to a dataset.</summary>
internal sealed record RevisionView(
    int Revision,
    DateTime CreatedAt,
    long Added,
    long Changed,
    IReadOnlyList<string> Formats,
    IReadOnlyList<string> Inferences,
    IReadOnlyList<string> Warnings
);

using Microsoft.EntityFrameworkCore;
using Weighvane.Data.Arrays;
using Weighvane.Data.Units;
using Weighvane.Storage.Model;
using Weighvane.Storage.Screening;

namespace Weighvane.Storage.Datasets;

/// <summary>What is usual in a dataset. It is stored, and sampled anew only when the dataset has outgrown it.</summary>
internal sealed class Profile(ProfileRow row, PlaceRanges ranges)
{
    private const int MaxCells = 2_000_000;
    private const double MaxGrowth = 1.5;
    private const int MaxAge = 50;

    /// <summary>Outliers that keep coming may be a new level, which only a new sample shows.</summary>
    private const int MaxAgeWithOutliers = 8;

    public PlaceRanges Ranges => ranges;

    /// <inheritdoc cref="ProfileRow.Usual"/>
    public Moments Usual => row.Usual;

    /// <inheritdoc cref="ProfileRow.HasOutliers"/>
    public bool HasOutliers => row.HasOutliers;

    /// <summary>Probabilities have bounds of their own, and the largest grids would take too long.</summary>
    public static bool Suits(Layout layout) =>
        layout.Samples.Kind != SampleKind.Category && layout.Places.CellCount() <= MaxCells;

    public static bool MayBeAmount(Layout layout) => Unit.Parse(layout.Units) is not { IsTemperature: true };

    /// <summary>Null where the history is too short.</summary>
    public static Profile? Of(WeighvaneDb db, DatasetRow dataset, RevisionRow revision, Outline outline)
    {
        if (outline.TimeCount < PlaceRange.MinValues || !Suits(outline.Layout))
        {
            return null;
        }

        bool mayBeAmount = MayBeAmount(outline.Layout);
        var row = db.Profiles.AsTracking().SingleOrDefault(profile => profile.DatasetId == dataset.Id);
        if (row is not null && IsCurrent(row, revision))
        {
            return new Profile(row, PlaceRanges.FromBytes(row.Ranges, mayBeAmount));
        }

        var layout = new TimeBlocks(db, dataset).Whole(outline);
        double[] sample = HistorySample.OfStored(db, dataset, revision, layout);
        long sampled = Moments.Of(sample).Count;
        var ranges = PlaceRanges.Of(sample, layout.Places.CellCount(), mayBeAmount);

        row ??= db.Add(new ProfileRow { DatasetId = dataset.Id }).Entity;
        row.Revision = revision.Number;
        row.Values = revision.Moments.Count;
        row.Usual = Moments.Of(sample);
        row.HasOutliers |= row.Usual.Count < sampled;
        row.Ranges = ranges.ToBytes();
        return new Profile(row, ranges);
    }

    /// <summary>Readies the row for the context's next save.</summary>
    /// <param name="isOutdated">Whether the next upload is to sample the dataset anew.</param>
    public void Update(bool gainsOutliers, bool isOutdated)
    {
        row.HasOutliers |= gainsOutliers;
        row.Values = isOutdated ? 0 : row.Values;
        if (ranges.HasGrown)
        {
            row.Ranges = ranges.ToBytes();
        }
    }

    private static bool IsCurrent(ProfileRow row, RevisionRow revision) =>
        revision.Moments.Count <= MaxGrowth * row.Values
        && revision.Number - row.Revision < (row.HasOutliers ? MaxAgeWithOutliers : MaxAge);
}

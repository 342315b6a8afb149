using Weighvane.Data.Arrays;

namespace Weighvane.Storage.Model;

public enum Reading
{
    /// <summary>That of storage format 1, which knew no quantity, and no zone but a stamp's own offset.</summary>
    First,
    ByQuantity,
}

public sealed class DatasetRow
{
    public long Id { get; init; }

    public required string Workspace { get; init; }

    public required string Name { get; init; }

    public DatasetKind Kind { get; init; }

    /// <summary>The rules by which its files are read. They never change, so that all its files agree.</summary>
    public Reading Reading { get; init; } = Reading.ByQuantity;

    /// <summary>The number of the newest revision; they count from 1.</summary>
    public int Revision { get; set; }
}

/// <summary>A dataset as one upload left it. It never changes.</summary>
public sealed class RevisionRow
{
    public long DatasetId { get; init; }

    public int Number { get; init; }

    public DateTime CreatedAt { get; init; }

    /// <summary>The axes, as <see cref="StoredJson"/>.</summary>
    public required string Layout { get; init; }

    public long PlacesId { get; init; }

    public Moments Moments { get; init; }

    public long Added { get; init; }

    public long Changed { get; init; }

    public required string[] Formats { get; init; }

    public required string[] Inferences { get; init; }

    public required string[] Warnings { get; init; }

    /// <summary>See <see cref="StoredNotices"/>.</summary>
    public required string[] WarningCodes { get; init; }
}

/// <summary>A grid or a list of stations, shared by the revisions that did not change it.</summary>
public sealed class PlacesRow
{
    public long Id { get; init; }

    public long DatasetId { get; init; }

    public required string Json { get; init; }
}

namespace Weighvane.Storage.Model;

/// <summary>Values ordered [row, cell], kept as chunks that together cover it exactly.</summary>
public abstract class Matrix
{
    public long Id { get; init; }

    public int RowsPerChunk { get; init; }

    public int FirstCell { get; init; }

    public int Cells { get; init; }
}

/// <summary>Some of the maps that one revision added to a dataset, or changed.</summary>
public sealed class Segment : Matrix
{
    public long DatasetId { get; init; }

    public int Revision { get; init; }

    /// <summary>Which map each row is: <see cref="Datasets.SegmentRows"/>, as <see cref="StoredJson"/>.</summary>
    public required string Rows { get; init; }

    /// <summary>The keys of its first and last stamps, so that an upload need look only at the segments that it may touch.</summary>
    public long FirstTime { get; init; }

    public long LastTime { get; init; }

    /// <summary>Whether it is a mask: wherever it has a value, the earlier segments' value is withdrawn.</summary>
    public bool? Erases { get; init; }
}

/// <summary>One array of a job.</summary>
public sealed class ResultMatrix : Matrix
{
    public Guid JobId { get; init; }

    public required string Name { get; init; }
}

/// <summary>A block of a matrix. Only the chunk store reads and writes these.</summary>
public sealed class ChunkRow
{
    public long MatrixId { get; init; }

    public int FirstRow { get; init; }

    public int FirstCell { get; init; }

    public int Cells { get; init; }

    public long Checksum { get; init; }

    public required byte[] Data { get; init; }
}

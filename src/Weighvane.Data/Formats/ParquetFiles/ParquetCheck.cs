using System.Buffers.Binary;
using Parquet.Meta;

namespace Weighvane.Data.Formats.ParquetFiles;

/// <summary>Holds what a Parquet file declares against the limits, before Parquet.Net spends memory on it.</summary>
internal static class ParquetCheck
{
    /// <summary>The footer's length and the closing "PAR1".</summary>
    private const int TailBytes = 8;

    /// <summary>A zstd frame that does not state its size is reckoned in whole blocks.</summary>
    private const int ZstdSlack = 1 << 20;

    public static void Footer(BoundedStream file)
    {
        Span<byte> tail = stackalloc byte[TailBytes];
        file.Position = Math.Max(0, file.Length - TailBytes);
        file.ReadAtLeast(tail, TailBytes, throwOnEndOfStream: false);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(tail);
        if (!tail.EndsWith("PAR1"u8) || length > file.Length - TailBytes)
        {
            throw Refuse.Unusable(
                "The Parquet file is truncated or encrypted: its footer is missing. Download or write it again."
            );
        }

        InputLimits.Check(
            length,
            InputLimits.HeaderBytes,
            "bytes in the Parquet footer",
            "Write it with fewer row groups."
        );
        file.Position = file.Length - TailBytes - length;
        file.End = file.Length - TailBytes;
        var footer = new ThriftReader(file).Read<FileMetaData>();
        file.End = file.Length;
        InputLimits.Check(footer.Schema.Count, InputLimits.Columns, "columns");
        int groups = footer.Schema.Count(element => element.NumChildren > 0);
        InputLimits.Check(groups, InputLimits.ParquetGroups, "nested fields", "Write only plain columns.");
        InputLimits.CheckDensity(footer.RowGroups.Sum(group => Math.Abs((double)group.NumRows)), file.Length);
    }

    /// <summary>Walks the pages of one column of a row group.</summary>
    /// <returns>Where they end, and their bytes once unpacked.</returns>
    public static (long End, long Bytes) Pages(BoundedStream file, ColumnMetaData column, long rows)
    {
        long?[] offsets = [column.DictionaryPageOffset, column.DataPageOffset, column.IndexPageOffset];
        file.Position = offsets.Where(offset => offset > 0).Min() ?? 0;
        file.End = file.Length;
        long values = 0;
        long bytes = 0;
        while (values < rows)
        {
            var page = new ThriftReader(file).Read<PageHeader>();
            int count = page.DataPageHeader?.NumValues ?? page.DataPageHeaderV2?.NumValues ?? 0;
            bool fits = page.CompressedPageSize <= file.Length - file.Position && page.UncompressedPageSize >= 0;
            if (!fits || count < 0 || page.DictionaryPageHeader?.NumValues > page.UncompressedPageSize)
            {
                throw new InvalidDataException("a page's header is impossible");
            }

            int size = Math.Max(page.CompressedPageSize, page.UncompressedPageSize);
            InputLimits.Check(size, InputLimits.ChunkBytes, "bytes in one page", "Write it with smaller pages.");
            CheckPackedSize(file, page, column.Codec);
            values += count;
            bytes += page.UncompressedPageSize;
        }

        if (values != rows || column.NumValues != rows)
        {
            throw new InvalidDataException("a column does not have one value for each row");
        }

        return (file.Position, bytes);
    }

    /// <summary>The library takes whatever is in memory for a page that LZ4 fails on, as it does on Hadoop's framing.</summary>
    private static void CheckLz4(ReadOnlySpan<byte> packed, int size)
    {
        const long MaxRatio = 256;
        Compression.Codecs.Lz4(packed, new byte[Math.Min(size, MaxRatio * packed.Length)]);
    }

    /// <summary>Snappy and zstd state a size of their own, for which the library makes room. This moves past the page.</summary>
    private static void CheckPackedSize(BoundedStream file, PageHeader page, CompressionCodec codec)
    {
        byte[] bytes = new byte[page.CompressedPageSize];
        file.ReadExactly(bytes);
        var second = page.DataPageHeaderV2;
        var packed = bytes.AsSpan(second?.DefinitionLevelsByteLength ?? 0);
        if (second?.IsCompressed == false || packed.IsEmpty)
        {
            return;
        }

        if (codec is CompressionCodec.LZ4 or CompressionCodec.LZ4_RAW)
        {
            CheckLz4(packed, page.UncompressedPageSize - (bytes.Length - packed.Length));
        }

        double size = codec switch
        {
            CompressionCodec.SNAPPY => Snappier.Snappy.GetUncompressedLength(packed),
            CompressionCodec.ZSTD => (ZstdSharp.Decompressor.GetDecompressedSize(packed) - (double)ZstdSlack) / 2,
            _ => 0,
        };
        if (size > page.UncompressedPageSize)
        {
            throw Compression.Codecs.WrongSize();
        }
    }
}

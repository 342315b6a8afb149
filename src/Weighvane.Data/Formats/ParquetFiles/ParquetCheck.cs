using System.Buffers.Binary;
using System.Reflection;
using Parquet.Meta;

namespace Weighvane.Data.Formats.ParquetFiles;

/// <summary>
/// Holds what a Parquet file declares against the limits, before Parquet.Net spends memory on it. The library's parsers
/// of the footer and of page headers are not public. Its version is pinned, and every test of Parquet runs them.
/// </summary>
internal static class ParquetCheck
{
    /// <summary>The footer's length and the closing "PAR1".</summary>
    private const int TailBytes = 8;

    /// <summary>A zstd frame that does not state its size is reckoned in whole blocks.</summary>
    private const int ZstdSlack = 1 << 20;

    private static readonly System.Type ThriftReader = typeof(PageHeader).Assembly.GetType(
        "Parquet.Meta.Proto.ThriftCompactProtocolReader",
        throwOnError: true
    )!;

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
        var footer = Parse<FileMetaData>(file);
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
            var page = Parse<PageHeader>(file);
            int count = page.DataPageHeader?.NumValues ?? page.DataPageHeaderV2?.NumValues ?? 0;
            bool fits = page.CompressedPageSize <= file.Length - file.Position && page.UncompressedPageSize >= 0;
            if (!fits || count < 0 || page.DictionaryPageHeader?.NumValues > page.UncompressedPageSize * 8L)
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

    private static T Parse<T>(Stream stream)
    {
        var read = typeof(T).GetMethod("Read", BindingFlags.Static | BindingFlags.NonPublic)!;
        return (T)read.Invoke(null, [Activator.CreateInstance(ThriftReader, stream)])!;
    }
}

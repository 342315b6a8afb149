using Parquet.Meta;
using static Weighvane.Data.Tests.Formats.MadeParquet;
using Type = Parquet.Meta.Type;

namespace Weighvane.Data.Tests.Formats;

/// <summary>Pages that declare far more than they hold are refused before room is made for it.</summary>
public class ParquetPageTests
{
    private const int Huge = 2_000_000_000;

    private static readonly byte[] OneYear = BitConverter.GetBytes(2001L);

    [Fact]
    public void A_sound_page_made_in_the_same_way_gets_as_far_as_its_columns() =>
        AssertRefused(Integers(300, Rising(300, 1701, 1)), "No column of numbers");

    [Theory]
    [InlineData(Huge, 1, 3, "block size")]
    [InlineData(128, 0, 3, "block size")]
    [InlineData(128, Huge, 3, "block size")]
    [InlineData(128, 4, Huge, "count of values")]
    [InlineData(128, 4, 2, "count of values")]
    public void A_delta_header_must_fit_its_page(uint block, uint parts, uint count, string words)
    {
        byte[] page = [.. Unsigned(block, parts, count), .. Signed(2001), .. Signed(1), 0, 0, 0, 0];
        AssertRefused(Integers(3, page), words);
        AssertRefused(Texts(3, Encoding.DELTA_LENGTH_BYTE_ARRAY, page), words);
        AssertRefused(Texts(3, Encoding.DELTA_BYTE_ARRAY, page), words);
        AssertRefused(Texts(3, Encoding.DELTA_BYTE_ARRAY, [.. Rising(3, 0, 0), .. page]), words);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(255)]
    public void Differences_that_are_not_there_are_not_read_as_zeros(byte width) =>
        AssertRefused(Integers(3, [.. Unsigned(128, 1, 3), .. Signed(2001), .. Signed(1), width, 7]), "holds less");

    [Theory]
    [InlineData(0, Huge)]
    [InlineData(0, -1)]
    [InlineData(Huge, 1)]
    [InlineData(-1, 1)]
    public void A_text_is_no_longer_than_its_page_and_the_text_before_allow(int prefix, int suffix)
    {
        byte[] page = [.. Rising(2, 0, prefix), .. Rising(2, suffix, 0), .. "ab"u8];
        AssertRefused(Texts(2, Encoding.DELTA_BYTE_ARRAY, page), "impossible length");
    }

    [Theory]
    [InlineData(100_000, "bytes in one page")]
    [InlineData(20_000, "once unpacked")]
    public void Texts_that_each_repeat_the_one_before_count_at_their_full_length(int count, string words)
    {
        byte[] page = [.. Rising(count, 0, 1), .. Rising(count, 1, 0), .. new byte[count]];
        AssertRefused(Texts(count, Encoding.DELTA_BYTE_ARRAY, page), words, RefusalKind.TooLarge);
    }

    [Fact]
    public void A_few_bytes_cannot_fill_a_huge_row_group()
    {
        const int Rows = 40_000_000;
        AssertRefused(Integers(Rows, Rising(Rows, 0, 1, block: 1 << 20)), "row_group_size", RefusalKind.TooLarge);
    }

    [Fact]
    public void A_page_cannot_have_more_rows_than_its_group() =>
        AssertRefused(
            FileOf(Type.INT64, 3, DataPage(Huge, Encoding.DELTA_BINARY_PACKED, Unsigned(128, 4, Huge, 0))),
            "one value for each row"
        );

    [Theory]
    [InlineData(CompressionCodec.UNCOMPRESSED)]
    [InlineData(CompressionCodec.SNAPPY)]
    [InlineData(CompressionCodec.GZIP)]
    [InlineData(CompressionCodec.LZ4_RAW)]
    [InlineData(CompressionCodec.ZSTD)]
    public void A_dictionary_has_only_the_entries_that_are_there(CompressionCodec codec)
    {
        byte[] dictionary = DictionaryPage(200_000_000, OneYear, size: 200_000_000);
        AssertRefused(FileOf(Type.INT64, 1, [.. dictionary, .. Indices(1, Unsigned(2, 0))], codec), "damaged");
    }

    [Theory]
    [InlineData(0, "impossible length")]
    [InlineData(2, "holds less")]
    [InlineData(int.MaxValue, "impossible length")]
    [InlineData(uint.MaxValue - 1, "impossible length")]
    public void Runs_must_cover_their_page(uint header, string words) =>
        AssertRefused(
            FileOf(Type.INT64, 3, [.. DictionaryPage(1, OneYear), .. Indices(3, Unsigned(header, 0))]),
            words
        );

    [Fact]
    public void Indices_need_a_dictionary() =>
        AssertRefused(FileOf(Type.INT64, 3, Indices(3, Unsigned(6, 0))), "RLE_DICTIONARY");

    private static byte[] Indices(int count, byte[] runs) => DataPage(count, Encoding.RLE_DICTIONARY, [1, .. runs]);

    private static byte[] Integers(int rows, byte[] page) =>
        FileOf(Type.INT64, rows, DataPage(rows, Encoding.DELTA_BINARY_PACKED, page));

    private static byte[] Texts(int rows, Encoding encoding, byte[] page) =>
        FileOf(Type.BYTE_ARRAY, rows, DataPage(rows, encoding, page));

    private static void AssertRefused(byte[] file, string words, RefusalKind kind = RefusalKind.Unusable)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Opened.Refused(kind, () => Opened.Bytes(file), words);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8 << 20);
    }
}

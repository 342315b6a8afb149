using Parquet.Meta;
using Type = Parquet.Meta.Type;

namespace Weighvane.Data.Tests.Formats;

/// <summary>Parquet files of one column, <c>time</c>, put together byte by byte so that they can declare anything.</summary>
internal static class MadeParquet
{
    // In Thrift's compact protocol, a field begins with how far its number is from the last, and its type.
    private const byte NextInt32 = 0x15;
    private const byte NextInt64 = 0x16;
    private const byte NextList = 0x19;
    private const byte Stop = 0;

    public static byte[] Unsigned(params ulong[] numbers) =>
        Written(writer => Array.ForEach(numbers, number => writer.Write7BitEncodedInt64((long)number)));

    public static byte[] Signed(long number) => Unsigned((ulong)((number << 1) ^ (number >> 63)));

    /// <summary>Delta-encoded numbers that rise evenly, so that their blocks hold no bits.</summary>
    public static byte[] Rising(int count, long first, long step, int block = 128)
    {
        byte[] each = [.. Signed(step), 0];
        var blocks = Enumerable.Repeat(each, (count + block - 2) / block).SelectMany(bytes => bytes);
        return [.. Unsigned((ulong)block, 1, (ulong)count), .. Signed(first), .. blocks];
    }

    public static byte[] DataPage(int count, Encoding encoding, byte[] content) =>
        [
            .. Integers(0, content.Length, content.Length),
            0x2c,
            .. Integers(count, (int)encoding, 3, 3),
            Stop,
            Stop,
            .. content,
        ];

    /// <param name="size">What it claims to unpack to.</param>
    public static byte[] DictionaryPage(int count, byte[] content, int? size = null) =>
        [.. Integers(2, size ?? content.Length, content.Length), 0x4c, .. Integers(count, 0), Stop, Stop, .. content];

    public static byte[] FileOf(Type type, int rows, byte[] pages, CompressionCodec codec = default)
    {
        byte[] name = [4, .. "time"u8];
        byte[] asText = type == Type.BYTE_ARRAY ? [0x25, 0] : [];
        byte[] schema =
        [
            0x2c,
            0x48,
            .. name,
            .. Integers(1),
            Stop,
            .. Integers((int)type),
            0x25,
            0,
            0x18,
            .. name,
            .. asText,
            Stop,
        ];
        byte[] sizes =
        [
            NextInt64,
            .. Signed(rows),
            NextInt64,
            .. Signed(pages.Length),
            NextInt64,
            .. Signed(pages.Length),
        ];
        byte[] column =
        [
            .. Integers((int)type),
            NextList,
            NextInt32,
            0,
            NextList,
            0x18,
            .. name,
            .. Integers((int)codec),
            .. sizes,
            0x26,
            .. Signed(4),
            Stop,
        ];
        byte[] chunk = [0x26, .. Signed(4), 0x1c, .. column, Stop];
        byte[] group = [NextList, 0x1c, .. chunk, NextInt64, .. Signed(pages.Length), NextInt64, .. Signed(rows), Stop];
        byte[] footer =
        [
            .. Integers(1),
            NextList,
            .. schema,
            NextInt64,
            .. Signed(rows),
            NextList,
            0x1c,
            .. group,
            Stop,
        ];
        return [.. "PAR1"u8, .. pages, .. footer, .. BitConverter.GetBytes(footer.Length), .. "PAR1"u8];
    }

    private static byte[] Integers(params int[] numbers) =>
        [.. numbers.SelectMany(number => Signed(number).Prepend(NextInt32))];

    private static byte[] Written(Action<BinaryWriter> write)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        write(writer);
        return bytes.ToArray();
    }
}

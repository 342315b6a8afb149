using System.IO.Hashing;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Weighvane.Storage.Chunks;

/// <summary>
/// The bytes of a chunk: a version, the width of a value, six zeros, then little-endian values [row, cell].
/// The width is 4 where single precision loses nothing, 0 where every value is missing, and otherwise 8.
/// </summary>
internal static class ChunkFormat
{
    /// <summary>About this many values make a chunk: enough that a row of the table costs little, few enough that one map is read quickly.</summary>
    public const int Values = 64 << 10;

    public const int HeaderBytes = 8;

    private const byte Version = 1;

    /// <returns>The number of bytes written.</returns>
    public static int Encode(ReadOnlySpan<double> values, Span<byte> into)
    {
        byte width = NarrowestWidth(values);
        into[..HeaderBytes].Clear();
        into[0] = Version;
        into[1] = width;
        if (width == 4)
        {
            TensorPrimitives.ConvertChecked<double, float>(
                values,
                MemoryMarshal.Cast<byte, float>(into[HeaderBytes..])
            );
        }
        else if (width == 8)
        {
            MemoryMarshal.AsBytes(values).CopyTo(into[HeaderBytes..]);
        }
        return HeaderBytes + width * values.Length;
    }

    /// <summary>XXH3 of the bytes, seeded with the chunk's place, so that a chunk in the wrong place fails too.</summary>
    public static long Checksum(ReadOnlySpan<byte> chunk, long matrix, int firstRow, int firstCell, int cells) =>
        (long)
            XxHash3.HashToUInt64(
                chunk,
                (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes<long>([matrix, firstRow, firstCell, cells]))
            );

    public static bool IsKnown(ReadOnlySpan<byte> chunk) => chunk is [Version, 0 or 4 or 8, _, _, _, _, _, _, ..];

    /// <summary>Copies values, from the one at <paramref name="first"/> on.</summary>
    public static void Decode(ReadOnlySpan<byte> chunk, int first, Span<double> into)
    {
        if (chunk[1] == 4)
        {
            TensorPrimitives.ConvertChecked(
                MemoryMarshal.Cast<byte, float>(chunk[HeaderBytes..]).Slice(first, into.Length),
                into
            );
        }
        else if (chunk[1] == 8)
        {
            MemoryMarshal.Cast<byte, double>(chunk[HeaderBytes..]).Slice(first, into.Length).CopyTo(into);
        }
        else
        {
            into.Fill(double.NaN);
        }
    }

    private static byte NarrowestWidth(ReadOnlySpan<double> values)
    {
        var blocks = MemoryMarshal.Cast<double, Vector<double>>(values);
        var present = Vector<double>.Zero;
        foreach (var block in blocks)
        {
            var known = ~Vector.IsNaN(block);
            if (
                Vector.AnyWhereAllBitsSet(
                    known & ~Vector.Equals<double>(Vector.WidenLower(Vector.Narrow(block, block)), block)
                )
            )
            {
                return 8;
            }
            present |= known;
        }
        bool any = Vector.AnyWhereAllBitsSet(present);
        foreach (double value in values[(blocks.Length * Vector<double>.Count)..])
        {
            if (!double.IsNaN(value) && (float)value != value)
            {
                return 8;
            }
            any |= !double.IsNaN(value);
        }
        return any ? (byte)4 : (byte)0;
    }
}

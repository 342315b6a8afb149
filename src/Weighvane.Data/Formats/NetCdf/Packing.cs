using System.Buffers.Binary;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Weighvane.Data.Formats.NetCdf;

/// <summary>From the bytes of a variable to the numbers that they mean.</summary>
internal static class Packing
{
    public static int Width(this Storage storage) =>
        storage switch
        {
            Storage.Text or Storage.Int8 or Storage.UInt8 => 1,
            Storage.Int16 or Storage.UInt16 => 2,
            Storage.Int32 or Storage.UInt32 or Storage.Float32 => 4,
            _ => 8,
        };

    /// <summary>Turns values of this width from big-endian to the machine's order, or back.</summary>
    public static void SwapBigEndian(Span<byte> bytes, int width)
    {
        switch (BitConverter.IsLittleEndian ? width : 1)
        {
            case 2:
                BinaryPrimitives.ReverseEndianness(
                    MemoryMarshal.Cast<byte, short>(bytes),
                    MemoryMarshal.Cast<byte, short>(bytes)
                );
                break;
            case 4:
                BinaryPrimitives.ReverseEndianness(
                    MemoryMarshal.Cast<byte, int>(bytes),
                    MemoryMarshal.Cast<byte, int>(bytes)
                );
                break;
            case 8:
                BinaryPrimitives.ReverseEndianness(
                    MemoryMarshal.Cast<byte, long>(bytes),
                    MemoryMarshal.Cast<byte, long>(bytes)
                );
                break;
        }
    }

    /// <summary>Widens stored numbers. Big-endian bytes are swapped in place.</summary>
    public static double[] Widen(byte[] bytes, Storage storage, bool bigEndian)
    {
        SwapBigEndian(bytes, bigEndian ? storage.Width() : 1);
        double[] into = GC.AllocateUninitializedArray<double>(bytes.Length / storage.Width());
        switch (storage)
        {
            case Storage.Int8:
                Convert<sbyte>(bytes, into);
                break;
            case Storage.Int16:
                Convert<short>(bytes, into);
                break;
            case Storage.UInt16:
                Convert<ushort>(bytes, into);
                break;
            case Storage.Int32:
                Convert<int>(bytes, into);
                break;
            case Storage.UInt32:
                Convert<uint>(bytes, into);
                break;
            case Storage.Int64:
                Convert<long>(bytes, into);
                break;
            case Storage.UInt64:
                Convert<ulong>(bytes, into);
                break;
            case Storage.Float32:
                Convert<float>(bytes, into);
                break;
            case Storage.Float64:
                Convert<double>(bytes, into);
                break;
            default:
                Convert<byte>(bytes, into);
                break;
        }
        return into;
    }

    /// <summary>Applies fill and missing values, the valid range, <c>_Unsigned</c>, and scale and offset, as CF and the NetCDF guide say.</summary>
    public static double[] Unpack(Variable variable, double[] values)
    {
        var attributes = variable.Attributes;
        var storage = variable.Storage;
        var marks = attributes
            .Numbers("missing_value")
            .Concat(attributes.ContainsKey("_FillValue") ? attributes.Numbers("_FillValue") : DefaultFill(storage));
        foreach (
            double mark in marks
                .Where(mark => !double.IsNaN(mark))
                .Select(mark => storage == Storage.Float32 ? (float)mark : mark)
                .Distinct()
        )
        {
            MissingValues.Erase(values, mark);
        }
        double turn =
            storage is Storage.Int8 or Storage.Int16 or Storage.Int32
            && attributes.Text("_Unsigned") is "true" or "True"
                ? Math.Pow(256, storage.Width())
                : 0;
        var scale = attributes.Number("scale_factor") ?? 1;
        var offset = attributes.Number("add_offset") ?? 0;

        // A packed variable's range is in packed units only if it has the packed type. Coordinates' ranges often outlive a change of convention.
        bool otherUnits =
            (scale != 1 || offset != 0) && !attributes.Integers.Overlaps(["valid_range", "valid_min", "valid_max"]);
        bool coordinate =
            attributes.ContainsKey("axis")
            || attributes.Text("units")?.StartsWith("degrees_", StringComparison.Ordinal) == true;
        var (low, high) =
            otherUnits || coordinate || turn > 0 ? (null, null)
            : attributes.Numbers("valid_range") is [var least, var most] ? (least, most)
            : (attributes.Number("valid_min"), attributes.Number("valid_max"));
        if (turn > 0 || low is not null || high is not null)
        {
            foreach (ref double value in values.AsSpan())
            {
                value =
                    value < low || value > high ? double.NaN
                    : value < 0 ? value + turn
                    : value;
            }
        }
        if (scale != 1 || offset != 0)
        {
            TensorPrimitives.Multiply(values, scale, values);
            TensorPrimitives.Add(values, offset, values);
            foreach (
                double mark in storage < Storage.Float32 && !attributes.Integers.Contains("missing_value")
                    ? attributes.Numbers("missing_value")
                    : []
            )
            {
                // A mark that does not have the packed type may be in unpacked units, and was then rounded like the values.
                MissingValues.Erase(values, value => Math.Abs(value - mark) <= Math.Abs(scale) / 2);
            }
        }
        return values;
    }

    private static double[] DefaultFill(Storage storage) =>
        storage switch
        {
            Storage.Int16 => [-32767],
            Storage.UInt16 => [65535],
            Storage.Int32 => [-2147483647],
            Storage.UInt32 => [4294967295],
            Storage.Int64 => [long.MinValue],
            Storage.Float32 or Storage.Float64 => [9.969209968386869e36],
            _ => [],
        };

    private static void Convert<T>(Span<byte> bytes, Span<double> into)
        where T : struct, INumberBase<T> =>
        TensorPrimitives.ConvertChecked<T, double>(MemoryMarshal.Cast<byte, T>(bytes), into);
}

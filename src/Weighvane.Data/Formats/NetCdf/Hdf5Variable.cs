using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Weighvane.Data.Formats.NetCdf;

/// <summary>A variable of a NetCDF-4 file.</summary>
internal sealed class Hdf5Variable(
    NativeDataset dataset,
    string[] dimensions,
    int[] shape,
    Storage storage,
    Attributes attributes
)
    : Variable(
        dataset.Name.Replace("_nc4_non_coord_", "", StringComparison.Ordinal),
        IsCharacters(dataset) ? ClassicVariable.Hide(dimensions, storage) : dimensions,
        IsCharacters(dataset) ? ClassicVariable.Hide(shape, storage) : shape,
        storage,
        attributes
    )
{
    private const long MaxChunkBytes = 512 << 20;
    private const long CacheBytes = 256 << 20;

    private readonly bool bigEndian = Hdf5Internals.HideByteOrder(dataset);
    private readonly int[] written = [.. dataset.Space.Dimensions.Select(length => (int)length)];
    private H5DatasetAccess? access;

    public override int[]? ChunkShape =>
        dataset.Layout.Class == H5DataLayoutClass.Chunked
            ? [.. dataset.Layout.Chunks.Select(length => (int)length)]
            : null;

    public override double[] ReadStored(int[] start, int[] count)
    {
        int[] present = [.. count.Select((length, d) => Math.Clamp(written[d] - start[d], 0, length))];
        double[] values = Packing.Widen(ReadBytes(start, present), Storage, bigEndian);
        if (present.SequenceEqual(count))
        {
            return values;
        }
        double[] padded = new double[Blocks.Size(count)];
        Array.Fill(padded, double.NaN);
        foreach (var (i, offset) in Blocks.Offsets(new int[count.Length], present, Blocks.Strides(count)).Index())
        {
            padded[offset] = values[i];
        }
        return padded;
    }

    public override string[] ReadText()
    {
        InputLimits.Check(
            written.Aggregate((double)dataset.Type.Size, (size, length) => size * length),
            InputLimits.JsonBytes,
            $"characters in {Words.Quote(Name)}"
        );
        string?[] texts = IsCharacters(dataset)
            ? ClassicVariable.Texts(ReadBytes(new int[written.Length], written), written.LastOrDefault(1))
            : Hdf5Reader.Guard(() => dataset.Read<string[]>(Access()));
        return [.. Enumerable.Range(0, (int)Size).Select(i => texts.ElementAtOrDefault(i) ?? "")];
    }

    private static bool IsCharacters(NativeDataset dataset) =>
        dataset.Type is { Class: H5DataTypeClass.String, Size: 1 };

    private byte[] ReadBytes(int[] start, int[] count)
    {
        byte[] bytes = new byte[checked(Blocks.Size(count) * Storage.Width())];
        return bytes.Length == 0
            ? bytes
            : Hdf5Reader.Guard(() =>
            {
                var selection =
                    count.Length == 0
                        ? null
                        : new HyperslabSelection(
                            count.Length,
                            [.. start.Select(first => (ulong)first)],
                            [.. count.Select(length => (ulong)length)]
                        );
                switch (Storage.Width())
                {
                    case 1:
                        dataset.Read(Access(), bytes.AsSpan(), selection);
                        break;
                    case 2:
                        dataset.Read(Access(), MemoryMarshal.Cast<byte, short>(bytes.AsSpan()), selection);
                        break;
                    case 4:
                        dataset.Read(Access(), MemoryMarshal.Cast<byte, int>(bytes.AsSpan()), selection);
                        break;
                    default:
                        dataset.Read(Access(), MemoryMarshal.Cast<byte, long>(bytes.AsSpan()), selection);
                        break;
                }
                return bytes;
            });
    }

    // A chunk that does not fit the cache is unpacked again for every row read from it, which takes hours.
    private H5DatasetAccess Access()
    {
        double chunkBytes = (ChunkShape ?? []).Aggregate((double)dataset.Type.Size, (size, length) => size * length);
        InputLimits.Check(
            chunkBytes,
            MaxChunkBytes,
            $"bytes in one chunk of {Words.Quote(Name)}",
            "Rewrite it with smaller chunks, for instance with nccopy -c time/1."
        );
        return access ??= new H5DatasetAccess(ChunkCache: new ChunkCache(Math.Max(CacheBytes, (long)chunkBytes)));
    }

    /// <summary>Forgets the oldest chunk first, in constant time; PureHDF's own cache searches all its entries for each one that it drops.</summary>
    private sealed class ChunkCache(long mostBytes) : IReadingChunkCache
    {
        private readonly Dictionary<ulong, Memory<byte>> chunks = [];
        private readonly Queue<ulong> order = [];
        private long bytes;

        public Memory<byte> GetChunk(ulong chunkIndex, Func<Memory<byte>> chunkReader)
        {
            if (!chunks.TryGetValue(chunkIndex, out var chunk))
            {
                chunks[chunkIndex] = chunk = chunkReader();
                order.Enqueue(chunkIndex);
                for (bytes += chunk.Length + 100; bytes > mostBytes && order.Count > 1; )
                {
                    chunks.Remove(order.Dequeue(), out var dropped);
                    bytes -= dropped.Length + 100;
                }
            }
            return chunk;
        }
    }
}

using System.Buffers.Binary;
using Weighvane.Data.Arrays;

namespace Weighvane.Storage.Screening;

/// <summary>The range of each place of a dataset. Each grows with the values that it accepts, so that a steep rise is followed.</summary>
internal sealed class PlaceRanges
{
    private const int BytesPerPlace = 2 * sizeof(float) + 1;

    /// <summary>No range is narrower than this share of the median place's, since a calm place may stir.</summary>
    private const double MinShareOfUsualWidth = 0.2;

    /// <summary>A range that grows by less than this factor at once is not worth storing again.</summary>
    private const double NotableGrowth = 1.25;

    private readonly PlaceRange[] ranges;
    private readonly bool mayBeAmount;

    private PlaceRanges(PlaceRange[] ranges, bool mayBeAmount)
    {
        this.ranges = ranges;
        this.mayBeAmount = mayBeAmount;
    }

    public bool HasGrown { get; private set; }

    /// <summary>Whether every value so far had a range, and lay within it or rose above it as its place may.</summary>
    public bool ExplainAll { get; private set; } = true;

    /// <param name="sample">Some maps of the history, [map, cell]. Its wild values are blanked.</param>
    public static PlaceRanges Of(double[] sample, int cells, bool mayBeAmount)
    {
        var ranges = new PlaceRange[cells];
        double[] column = new double[sample.Length / cells];
        for (int cell = 0; cell < cells; cell++)
        {
            int count = 0;
            for (int point = cell; point < sample.Length; point += cells)
            {
                column[count] = sample[point];
                count += double.IsNaN(sample[point]) ? 0 : 1;
            }

            column.AsSpan(0, count).Sort();
            ranges[cell] = PlaceRange.Of(column.AsSpan(0, count), mayBeAmount);
        }

        WidenNarrow(ranges);
        var made = new PlaceRanges(ranges, mayBeAmount);
        made.Screen(sample, 0, cells, point => sample[point] = double.NaN);
        made.ExplainAll = true;
        return made;
    }

    public static PlaceRanges FromBytes(byte[] bytes, bool mayBeAmount)
    {
        var ranges = new PlaceRange[bytes.Length / BytesPerPlace];
        for (int cell = 0; cell < ranges.Length; cell++)
        {
            var own = bytes.AsSpan(cell * BytesPerPlace, BytesPerPlace);
            float low = BinaryPrimitives.ReadSingleLittleEndian(own);
            float high = BinaryPrimitives.ReadSingleLittleEndian(own[sizeof(float)..]);
            ranges[cell] = new PlaceRange(low, high, own[^1] == 1);
        }

        return new PlaceRanges(ranges, mayBeAmount);
    }

    /// <summary>For each place its two ends in single precision, rounded outwards, and a byte that is 1 if it is skewed.</summary>
    public byte[] ToBytes()
    {
        byte[] bytes = new byte[ranges.Length * BytesPerPlace];
        foreach (var (cell, range) in ranges.Index())
        {
            var own = bytes.AsSpan(cell * BytesPerPlace, BytesPerPlace);
            BinaryPrimitives.WriteSingleLittleEndian(own, float.BitDecrement((float)range.Low));
            BinaryPrimitives.WriteSingleLittleEndian(own[sizeof(float)..], float.BitIncrement((float)range.High));
            own[^1] = range.IsSkewed ? (byte)1 : (byte)0;
        }

        return bytes;
    }

    /// <summary>Names one wild value, for messages.</summary>
    public string Describe(Layout layout, Field field, int cell, double value) =>
        $"{value:G6} at {layout.Describe(field, cell)}, where {ranges[cell].Low:G4} to {ranges[cell].High:G4} is known";

    /// <summary>Reports the position of each wild value, and takes the others in.</summary>
    /// <param name="values">[map, cell], over <paramref name="cells"/> cells from <paramref name="firstCell"/>.</param>
    public void Screen(double[] values, int firstCell, int cells, Action<int> isWild)
    {
        // Stations that are newer than the ranges have no history.
        int known = Math.Clamp(ranges.Length - firstCell, 0, cells);
        ExplainAll &= known == cells;
        for (int row = 0; row < values.Length && known > 0; row += cells)
        {
            var own = ranges.AsSpan(firstCell, known);
            var map = values.AsSpan(row, known);
            for (int cell = 0; cell < map.Length; cell++)
            {
                double value = map[cell];
                bool isWithin = value >= own[cell].Low && value <= own[cell].High;
                if (!isWithin && !double.IsNaN(value) && !TryTakeIn(ref own[cell], value))
                {
                    isWild(row + cell);
                }
            }
        }
    }

    private static void WidenNarrow(PlaceRange[] ranges)
    {
        double[] widths = [.. ranges.Select(range => range.Width).Where(width => width > 0)];
        if (widths.Length == 0)
        {
            return;
        }

        Array.Sort(widths);
        double usual = widths[(widths.Length - 1) / 2];
        for (int cell = 0; cell < ranges.Length; cell++)
        {
            var range = ranges[cell];
            ranges[cell] = range.With(range.Low + (range.IsSkewed ? usual : MinShareOfUsualWidth * usual));
        }
    }

    private bool TryTakeIn(ref PlaceRange range, double value)
    {
        bool isWild = range.IsWild(value, mayBeAmount);
        ExplainAll &= !isWild && (value < range.Low || range.ExplainsRise(value, mayBeAmount));
        if (isWild)
        {
            return false;
        }

        var wider = range.With(value);
        HasGrown |= wider.Width > NotableGrowth * range.Width;
        range = wider;
        return true;
    }
}

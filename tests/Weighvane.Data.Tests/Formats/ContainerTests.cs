using System.Text;
using Weighvane.Data.Space;

namespace Weighvane.Data.Tests.Formats;

/// <summary>Zarr, HDF5, Parquet and Excel as their own libraries write them: see make_container_samples.py.</summary>
public class ContainerTests
{
    [Theory]
    [InlineData("zarr2-lz4.zip")]
    [InlineData("zarr2-zstd-bits.zip")]
    [InlineData("zarr2-zlib-packed.zip")]
    [InlineData("zarr2-gzip-columns.zip")]
    [InlineData("zarr3-zstd.zip")]
    [InlineData("zarr3-blosc-packed.zip")]
    [InlineData("zarr3-shards.zip")]
    public void A_zarr_grid_reads_alike_with_every_codec(string name)
    {
        static bool IsInFirstChunk(int index) => index / 600 < 2 && index / 30 % 20 < 16 && index % 30 < 16;
        var opened = Opened.Sample(name, Opened.Observation);
        Assert.Equal(
            Enumerable.Range(0, 3000).Select(index => IsInFirstChunk(index) ? double.NaN : index),
            opened.Values
        );
        Assert.Equal(
            ("2000-01-05", "K", (19.0, 29.0)),
            (opened.Times[^1], opened.Layout.Units, opened.Layout.Places.Centre(599))
        );
    }

    [Theory]
    [InlineData("zarr2-stations.tar.gz")]
    [InlineData("zarr3-stations.tar.gz")]
    public void A_zarr_store_in_a_tar_keeps_its_texts_and_leads(string name)
    {
        var opened = Opened.Sample(name);
        Assert.Equal(["α", "bravo"], opened.Layout.Models);
        Assert.Equal(["Köln", "07"], Assert.IsType<Stations>(opened.Layout.Places).Names);
        Assert.Equal(["1", "2"], opened.Leads);
        Assert.Equal(Positions(16), opened.Values);
    }

    [Theory]
    [InlineData("zarr2-bz2.zip", "'bz2'")]
    [InlineData("filter-bzip2.nc", "bzip2 (number 307)")]
    public void A_codec_that_is_not_read_is_named(string name, string words) =>
        Opened.Refused(RefusalKind.Unusable, () => Opened.Sample(name), words, "zstd");

    [Theory]
    [InlineData("room-fixed.nc")]
    [InlineData("room-unlimited-first.nc")]
    [InlineData("room-unlimited-last.nc")]
    [InlineData("room-unlimited-twice.nc")]
    [InlineData("filter-zstd.nc")]
    [InlineData("filter-blosc.nc")]
    public void Hdf5_chunks_are_found_and_unpacked_whatever_room_is_left_to_grow(string name) =>
        Assert.Equal(Positions(240), Opened.Sample(name).Values);

    [Fact]
    public void An_attribute_whose_type_is_padded_is_read()
    {
        // The units are a text of 16 bytes. It gives 8 of them to its type, of which the message states the size.
        byte[] file = Opened.SampleBytes("room-fixed.nc");
        int type = file.AsSpan().IndexOf("units\0\u0013"u8) + "units\0".Length;
        file[type - "units\0".Length - 5] += 8;
        file[type + 4] -= 8;
        file.AsSpan(type + 8, 12).CopyTo(file.AsSpan(type + 16));
        file.AsSpan(type + 8, 8).Clear();
        Assert.Equal("K", Opened.Bytes(file).Layout.Units);
    }

    [Theory]
    [InlineData("snappy")]
    [InlineData("gzip")]
    [InlineData("brotli")]
    [InlineData("lz4")]
    [InlineData("small-pages")]
    [InlineData("second-version")]
    [InlineData("encodings")]
    public void Parquet_reads_alike_in_every_codec_and_encoding(string name)
    {
        var opened = Opened.Sample($"rows-{name}.parquet", Opened.Observation);
        Assert.Equal(Positions(300).Select(row => row % 7 == 0 ? double.NaN : row), opened.Values);
        Assert.Equal(["07", "Köln", "x"], Assert.IsType<Stations>(opened.Layout.Places).Names);
        Assert.Equal("2000-04-09", opened.Times[^1]);
    }

    [Theory]
    [InlineData("delta-prefixes.parquet")]
    [InlineData("delta-lengths.parquet")]
    [InlineData("delta-duckdb.parquet")]
    public void Delta_encoded_dates_texts_and_decimals_are_read(string name)
    {
        static double ValueOf(double row) => row % 7 == 0 ? double.NaN : 1000.25 * row * (row % 2 == 0 ? 1 : -1);
        var opened = Opened.Sample(name, Opened.Observation);
        Assert.Equal(Positions(3000).Select(ValueOf), opened.Values);
        Assert.Equal(["Köln", "Kölner Bucht", "Köthen"], Assert.IsType<Stations>(opened.Layout.Places).Names);
        Assert.Equal(("2000-01-01", "2002-09-26"), (opened.Times[0], opened.Times[^1]));
        var selected = Opened.Sample(name, Opened.Selecting("checked:false"));
        Assert.Equal(["Köthen"], Assert.IsType<Stations>(selected.Layout.Places).Names);
    }

    [Fact]
    public void Parquet_keeps_the_meaning_of_its_types()
    {
        Assert.Equal(["2024-03-01", "2024-03-01T01:00:00"], Opened.Sample("pandas-index.parquet").Times);
        Assert.Equal(["6", "12"], Opened.Sample("pandas-durations.parquet").Leads);
        var opened = Opened.Sample("types.parquet");
        Assert.Equal([1.25, -1234.5], opened.Values);
        Assert.Equal(["2000-01-01", "2000-01-02"], opened.Times);
        Assert.Equal(["0.1"], opened.Layout.Samples.Labels);
        Assert.Contains("'tags'", opened.Remarks.Warnings[0]);
    }

    [Fact]
    public void A_parquet_file_that_is_cut_short_is_refused() =>
        Opened.Refused(
            RefusalKind.Unusable,
            () => Opened.Bytes(Opened.SampleBytes("rows-snappy.parquet")[..^9]),
            "truncated"
        );

    [Fact]
    public void A_parquet_footer_that_never_ends_or_nests_without_end_is_refused()
    {
        static byte[] With(byte[] footer) =>
            [.. "PAR1"u8, .. footer, .. BitConverter.GetBytes(footer.Length), .. "PAR1"u8];
        byte[] nested = [0x15, 2, 0xe9, .. Enumerable.Repeat((byte)0x19, 2_000_000)];
        Opened.Refused(RefusalKind.Unusable, () => Opened.Bytes(With([0x15, 0xff])), "damaged");
        Opened.Refused(RefusalKind.Unusable, () => Opened.Bytes(With(nested)), "damaged");
    }

    [Theory]
    [InlineData("workbook.xlsx")]
    [InlineData("workbook.xls")]
    public void A_workbook_is_read_by_its_sheet(string name)
    {
        Opened.Refused(RefusalKind.Unusable, () => Opened.Sample(name), ": 'Hours', 'Months'.", "sheet=");
        var hours = Opened.Sample(name, Opened.Observation with { Sheet = "hours" });
        Assert.Equal([1.234, double.NaN, 3], hours.Values);
        Assert.Equal(("2024-03-01T02:00:00", "MW"), (hours.Times[2], hours.Layout.Units));
        Assert.Contains("1 error cell,", hours.Remarks.Warnings.Single());
        var months = Opened.Sample(name, Opened.Observation with { Sheet = "3" });
        Assert.Equal(["2001-01-01", "2001-02-01"], months.Times);
        Assert.Empty(months.Remarks.Warnings);
        Assert.Equal([4, 5], Opened.Sample(name, Opened.Observation with { Variables = ["rain"] }).Values);
    }

    [Fact]
    public void Members_of_an_archive_that_lack_the_variable_or_are_no_data_are_passed_over_and_named()
    {
        byte[] zip = OtherFormatTests.Zip(
            ("a.nc", Opened.SampleBytes("grid-cdf1.nc")),
            ("b.csv", "time,rain,wind\n2001,1,2\n2002,3,4\n"u8.ToArray()),
            ("c.txt", "Station;Height\n77;120\n"u8.ToArray()),
            ("d.bin", [.. Enumerable.Range(0, 30).Select(value => (byte)value)])
        );
        var opened = Opened.Bytes(zip, Opened.Observation with { Variables = ["rain"] });
        Assert.Equal([1, 3], opened.Values);
        Assert.Equal(["files-passed-over"], opened.Codes);
        Assert.Contains("'a.nc', 'c.txt', 'd.bin'", opened.Remarks.Warnings[0]);
        Opened.Refused(
            RefusalKind.Unusable,
            () => Opened.Bytes(zip, Opened.Observation with { Variables = ["snow"] }),
            "'a.nc'",
            "'snow'"
        );
    }

    [Fact]
    public void A_damaged_member_of_an_archive_is_not_passed_over()
    {
        byte[] zip = OtherFormatTests.Zip(
            ("a.csv", "time,v\n2001,1\n"u8.ToArray()),
            ("b.csv", "time,v\n2002,1\n2003,x1\n"u8.ToArray())
        );
        Opened.Refused(RefusalKind.Unusable, () => Opened.Bytes(zip), "'b.csv'", "'x1'");
    }

    [Fact]
    public void A_hub_file_names_its_model_unless_the_upload_does_or_the_dataset_has_none()
    {
        const string Table =
            "reference_date,horizon_weeks,output_type,output_type_id,value\n2024-03-02,1,quantile,0.5,7\n";
        byte[] zip = OtherFormatTests.Zip(
            ("model-output/team-a/2024-03-02-team-a.v2.csv", Encoding.UTF8.GetBytes(Table))
        );
        Assert.Equal(["team-a.v2"], Opened.Bytes(zip).Layout.Models);
        Assert.Equal(["b"], Opened.Bytes(zip, Opened.Forecast with { Model = "b" }).Layout.Models);
        Assert.Null(Opened.Bytes(zip, Opened.Forecast with { Stored = Opened.Text(Table).Layout }).Layout.Models);
    }

    private static IEnumerable<double> Positions(int count) =>
        Enumerable.Range(0, count).Select(index => (double)index);
}

using Weighvane.Data.Arrays;
using Weighvane.Data.Space;

namespace Weighvane.Data.Tests.Formats;

/// <summary>The files are written by ecCodes' grib_filter. The values of message m are 10 m and up, in the order of scanning.</summary>
public class GribTests
{
    private const string Regular =
        "Ni=3 Nj=2 latitudeOfFirstGridPointInDegrees=10 latitudeOfLastGridPointInDegrees=20 jScansPositively=1 longitudeOfFirstGridPointInDegrees=0 "
        + "longitudeOfLastGridPointInDegrees=20 iDirectionIncrementInDegrees=10 jDirectionIncrementInDegrees=10";

    private const string Lambert =
        "gridDefinitionTemplateNumber=30 Nx=3 Ny=2 latitudeOfFirstGridPointInDegrees=30 longitudeOfFirstGridPointInDegrees=260 LaDInDegrees=25 "
        + "LoVInDegrees=265 Latin1InDegrees=25 Latin2InDegrees=25 DxInMetres=100000 DyInMetres=100000 jScansPositively=1";

    private const string Mean = "productDefinitionTemplateNumber=8 typeOfStatisticalProcessing=0 stepRange=\"0-6\"";

    [Theory]
    [InlineData(Regular, new[] { 0.0, 1, 2, 5, 4, 3 })]
    [InlineData(Regular + " longitudeOfLastGridPointInDegrees=0", new[] { 0.0, 1, 2, 5, 4, 3 })]
    [InlineData(Regular + " jPointsAreConsecutive=1", new[] { 0.0, 3, 4, 1, 2, 5 })]
    [InlineData(Lambert, new[] { 0.0, 1, 2, 5, 4, 3 })]
    public void Every_second_row_runs_backwards_where_the_flag_says_so(string grid, double[] expected)
    {
        var opened = Opened.Bytes(Messages($"{grid} alternativeRowScanning=1", "step=6"));
        Assert.Equal(expected, opened.Values);
        Assert.InRange(opened.Layout.Places.Centre(5).Lon - opened.Layout.Places.Centre(3).Lon, 2, 20);
    }

    [Theory]
    [InlineData("reduced_rotated_gg_pl_32_grib2")]
    [InlineData("rotated_gg_pl_grib2")]
    [InlineData("sh_pl_grib2")]
    public void A_grid_without_true_positions_is_refused_but_spoils_no_other(string template)
    {
        byte[] unread = Filter(template, "write;");
        Opened.Refused(RefusalKind.Unusable, () => Opened.Bytes(unread), template.Split("_pl")[0], "regular grid");
        Assert.Equal(
            6,
            Opened
                .Bytes(
                    [.. unread, .. Messages(Regular, "shortName=\"2t\"")],
                    Opened.Forecast with
                    {
                        Variables = ["2t"],
                    }
                )
                .Values.Length
        );
    }

    [Theory]
    [InlineData("step=6", Mean, "stepType:avg")]
    [InlineData(
        "typeOfFirstFixedSurface=104 scaleFactorOfFirstFixedSurface=3 scaledValueOfFirstFixedSurface=995",
        "scaledValueOfFirstFixedSurface=900",
        "level:0.9"
    )]
    [InlineData("productDefinitionTemplateNumber=2 derivedForecast=0", "derivedForecast=2", "product:sd")]
    [InlineData("step=6", "productDefinitionTemplateNumber=6 percentileValue=50", "product:percentile")]
    [InlineData(
        "productDefinitionTemplateNumber=5 probabilityType=1 scaleFactorOfUpperLimit=3 scaledValueOfUpperLimit=254",
        "scaledValueOfUpperLimit=2540",
        "upperLimit:2.54"
    )]
    public void Messages_of_different_quantities_need_a_choice(string first, string second, string pick)
    {
        byte[] file = Messages(Regular, first, second);
        string[] parts = pick.Split(':');
        Opened.Refused(RefusalKind.Unusable, () => Opened.Bytes(file), $"select={parts[0]}:", parts[1]);
        Assert.Equal([10, 11, 12, 13, 14, 15], Opened.Bytes(file, Opened.Selecting(pick)).Values);
    }

    [Theory]
    [InlineData("jScansPositively=0")]
    [InlineData("iScansNegatively=1")]
    public void A_projection_that_eccodes_would_lay_out_the_wrong_way_is_refused(string scanning) =>
        Opened.Refused(
            RefusalKind.Unusable,
            () => Opened.Bytes(Messages($"{Lambert} {scanning}", "step=6")),
            "south-west"
        );

    [Fact]
    public void Parameters_without_a_name_are_told_apart_by_their_numbers()
    {
        byte[] file = Messages(Regular, "parameterNumber=250 step=6", "parameterNumber=251 step=12");
        Opened.Refused(RefusalKind.Unusable, () => Opened.Bytes(file), "0.0.250, 0.0.251", "variable=");
        Assert.Equal(["12"], Opened.Bytes(file, Opened.Forecast with { Variables = ["0.0.251"] }).Leads);
    }

    [Fact]
    public void A_total_whose_first_step_is_marked_as_an_instant_keeps_its_later_steps() =>
        Assert.Equal(["0-5"], Opened.Bytes(Messages(Regular, "step=0", Mean + " typeOfStatisticalProcessing=1")).Leads);

    [Fact]
    public void Percentiles_are_quantiles()
    {
        var opened = Opened.Bytes(
            Messages(Regular, "productDefinitionTemplateNumber=6 percentileValue=90", "percentileValue=1")
        );
        Assert.Equal(SampleKind.Quantile, opened.Layout.Samples.Kind);
        Assert.Equal(["0.01", "0.9"], opened.Layout.Samples.Labels);
        Assert.Equal((10, 0), (opened.Values[0], opened.Values[6]));
    }

    [Fact]
    public void A_reduced_gaussian_grid_has_the_positions_of_eccodes_and_covers_the_globe()
    {
        var grid = Assert.IsType<ReducedGrid>(Opened.Bytes(Filter("reduced_gg_pl_32_grib2", "write;")).Layout.Places);

        // N32 has 6,114 points, of which 20 lie in the first row, at 87.8638 degrees.
        Assert.Equal(6114, grid.CellCount());
        Assert.InRange(Sphere.Arc((87.8638, 18), grid.Centre(1)), 0, 1e-4);
        Assert.Equal(720, Enumerable.Range(0, 6114).Sum(grid.Area), 1e-6);
    }

    private static byte[] Messages(string grid, params string[] messages)
    {
        static string Set(string keys) => string.Concat(keys.Split(' ').Select(key => $"set {key};"));
        static string Values(int message) =>
            string.Join(',', Enumerable.Range(10 * message, 6).Select(value => $"{value}.0"));
        var rules = messages.Select((keys, index) => $"{Set(keys)} set values={{{Values(index)}}}; write;");
        return Filter("regular_ll_sfc_grib2", Set($"{grid} bitsPerValue=16") + string.Concat(rules));
    }

    private static byte[] Filter(string template, string rules)
    {
        string output = Path.GetTempFileName();
        try
        {
            string samples = System.Text.Encoding.UTF8.GetString(Programs.Run("codes_info", ["-s"], "")).Trim();
            Programs.Run("grib_filter", ["-o", output, "-", Path.Combine(samples, $"{template}.tmpl")], rules);
            return File.ReadAllBytes(output);
        }
        finally
        {
            File.Delete(output);
        }
    }
}

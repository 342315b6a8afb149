using Weighvane.Data.Preparation;
using Weighvane.Data.Space;
using Weighvane.Data.Tests.Formats;
using static Weighvane.Data.Tests.Preparation.Make;

namespace Weighvane.Data.Tests.Preparation;

public class SpaceTests
{
    private static readonly Grid Globe = new(Steps(-87.5, 5, 36), Steps(0, 5, 72));

    private static readonly Grid Europe = new([41, 53, 65], [-14, -1, 12]);

    [Theory] // CDO 2.1.1: cdo -b F64 remapbil, remapcon and remapnn, from this global field to this grid across the meridian.
    [InlineData(
        "bilinear",
        new[]
        {
            1.277948581,
            1.245371956,
            1.052251055,
            0.942012007,
            0.928024097,
            0.845100905,
            0.468736133,
            0.478777222,
            0.538302850,
        }
    )]
    [InlineData(
        "conservative",
        new[]
        {
            1.262384667,
            1.229334397,
            1.043104835,
            0.946342707,
            0.931517504,
            0.847981387,
            0.490592034,
            0.499883960,
            0.552241515,
        }
    )]
    [InlineData(
        "nearest",
        new[]
        {
            1.253522743,
            1.217730502,
            1.079966140,
            0.960202944,
            0.942938131,
            0.876485850,
            0.373130389,
            0.390395203,
            0.456847483,
        }
    )]
    public void Regridding_agrees_with_cdo_from_regular_and_curvilinear_grids(string method, double[] expected)
    {
        foreach (var source in new Places[] { Globe, AsCurvilinear(Globe) })
        {
            var study = Study(Map("f", source, Waves), Map("o", Europe, Waves), $$"""{ "regrid": "{{method}}" }""");

            // The last row lies exactly halfway between two source rows, where "nearest" may take either.
            int compared = method == "nearest" ? 6 : 9;
            Close(expected[..compared], study.Forecast()[..compared]);
        }
    }

    [Fact]
    public void The_default_is_conservative_from_a_finer_grid_and_bilinear_otherwise()
    {
        Assert.Contains(
            "conservative",
            Study(Map("f", Globe, Waves), Map("o", Europe, Waves)).Notices.Select(notice => notice.Message).Single()
        );
        Assert.Contains(
            "bilinear",
            Study(Map("f", Europe, Waves), Map("o", Globe, Waves)).Notices.Select(notice => notice.Message).Single()
        );
    }

    [Fact]
    public void Equal_coordinates_match_in_either_longitude_convention()
    {
        var study = Study(
            Map("f", new Grid([10, 20], [0, 10, 350]), Waves),
            Map("o", new Grid([10.00005, 20], [-10, 0, 10]), Waves)
        );

        Close(study.Observed(), study.Forecast(), 1e-5);
        Assert.Empty(study.Notices.Select(notice => notice.Message));
    }

    [Fact]
    public void Bilinear_is_missing_outside_the_centres_and_beside_a_missing_corner()
    {
        var source = Map("f", new Grid([0, 10], [0, 10, 20]), (lat, lon) =>
            (lat, lon) == (10, 20) ? double.NaN : lat + lon
        );
        var stations = new Stations(
            ["inside", "beside a gap", "on an edge of the gap", "outside"],
            [2, 2, 0, 11],
            [3, 13, 13, 3]
        );

        Close([5, double.NaN, 13, double.NaN], Study(source, Map("o", stations, Waves)).Forecast());
    }

    [Fact]
    public void Conservative_needs_half_of_the_target_cell()
    {
        var source = Map("f", new Grid([-0.5, 0.5], Steps(0.5, 1, 4)), (lat, lon) =>
            lat < 0 || lon > 3 ? double.NaN : lon
        );

        Close([1, double.NaN], Study(source, Map("o", new Grid([0, 2], [1, 3]), Waves)).Forecast()[..2]);
    }

    [Fact]
    public void Grids_that_do_not_overlap_are_refused_with_both_extents() =>
        Opened.Refused(
            RefusalKind.Unusable,
            () => Study(Map("f", new Grid([-40, -30], [100, 110]), Waves), Map("o", Europe, Waves)),
            "-40 to -30",
            "41 to 65"
        );

    [Theory]
    [InlineData(-5, 5, new double[] { 0, 5, 355 })]
    [InlineData(175, -175, new double[] { 175, 180, 185 })]
    public void A_box_may_cross_either_meridian(double west, double east, double[] longitudes)
    {
        var study = Study(
            Map("f", Globe, (_, lon) => lon),
            Map("o", Globe, Waves),
            $$"""{ "box": { "south": 0, "north": 2.5, "west": {{west}}, "east": {{east}} } }"""
        );

        Assert.Equal(longitudes, study.Forecast());
        Assert.Equal(2, study.Places.Neighbours(Array.IndexOf(longitudes, Sphere.Wrap(west))).Count());
    }

    [Fact]
    public void Smoothing_weighs_by_area_wraps_and_leaves_masked_cells_masked()
    {
        var field = Map("f", Globe, (lat, lon) => (lat, lon) switch
            {
                (62.5, 355) => 1,
                (-87.5, 0) => double.NaN,
                _ => 0,
            });

        double[] smooth = Study(field, field, """{ "smooth": { "lat": 10, "lon": 10 } }""").Forecast();

        Assert.Equal((Sphere.Sin(65) - Sphere.Sin(60)) / (Sphere.Sin(65) - Sphere.Sin(50)) / 3, smooth[29 * 72], 1e-12);
        Assert.Equal([double.NaN, 0], smooth[..2]);
    }

    [Fact]
    public void Regions_are_area_means_named_after_their_features_and_may_become_demand()
    {
        const string Regions = """
            "regions": { "type": "FeatureCollection", "features": [
              { "type": "Feature", "properties": { "NAME": "west" }, "geometry": { "type": "Polygon", "coordinates": [[[-7, 0], [-3, 0], [-3, 10], [-7, 10], [-7, 0]]] } },
              { "type": "Feature", "id": "east", "properties": null, "geometry": { "type": "Polygon", "coordinates": [[[3, 60], [7, 60], [7, 64], [3, 64], [3, 60]]] } } ] }
            """;
        var field = Map("f", Globe, (lat, _) => lat);
        double west = (2.5 * Sphere.Sin(5) + 7.5 * (Sphere.Sin(10) - Sphere.Sin(5))) / Sphere.Sin(10);

        var study = Study(field, field, $"{{ {Regions} }}");
        var demand = Study(
            field,
            field,
            $$"""{ {{Regions}}, "degreeDays": { "base": { "west": 10, "east": 20 }, "heating": 2, "cooling": 3 } }"""
        );

        Assert.Equal(["west", "east"], ((Stations)study.Places).Names);
        Close([west, 62.5], study.Forecast());
        Close([10 + 2 * (15.5 - west), 20 + 3 * (62.5 - 22)], demand.Observed());
    }

    [Fact]
    public void Tiles_and_their_halos_give_the_same_numbers_as_one_pass()
    {
        var study = Study(
            Map("f", new Grid(Steps(-89, 2, 90), Steps(-179, 2, 180)), Waves),
            Map("o", Globe, Waves),
            """{ "smooth": { "lat": 10, "lon": 20 } }"""
        );
        double[] whole = study.Forecast();

        for (int first = 0; first < whole.Length; first += 211)
        {
            var tile = new Tile(study, first, Math.Min(211, whole.Length - first), Halo.Touching(study.Places));
            double[] values = tile.Forecast(study.Models[0], 0).Values;
            Assert.All(Enumerable.Range(0, tile.Count), cell =>
                Assert.Equal(
                    Globe.Neighbours(first + cell).Select(other => whole[other]),
                    tile.Neighbours(cell).Select(place => values[place])
                )
            );
        }
    }

    private static double Waves(double lat, double lon) => Sphere.Sin(3 * lat) * Sphere.Cos(2 * lon + 20) + lat / 90;

    private static CurvilinearGrid AsCurvilinear(Grid grid)
    {
        var centres = Enumerable.Range(0, grid.CellCount()).Select(grid.Centre).ToList();
        return new CurvilinearGrid(
            grid.Lat.Count,
            grid.Lon.Count,
            centres.ConvertAll(centre => centre.Lat),
            centres.ConvertAll(centre => centre.Lon)
        );
    }
}

using Weighvane.Data.Arrays;
using Weighvane.Data.Tests.Formats;
using Weighvane.Data.Time;
using static Weighvane.Data.Tests.Preparation.Make;

namespace Weighvane.Data.Tests.Preparation;

public class PairingTests
{
    private static readonly MemoryDataset Decadal = Hindcast(
        "f",
        TimeAxis.Regular(new Stamp(2000), 4, Year),
        LeadAxis.Regular(1, 3, TimeUnit.Years)
    );

    private static readonly MemoryDataset Years = Counting("o", TimeAxis.Regular(new Stamp(2000), 6, Year));

    [Fact]
    public void Start_plus_lead_finds_its_observation_and_a_start_without_one_is_kept()
    {
        var study = Study(Decadal, Years);

        Assert.Equal([3, 4, 5, double.NaN], study.Observed(lead: 2));
        Assert.Equal([3, 103, 203, 303], study.Forecast(lead: 2));
    }

    [Fact]
    public void A_lead_in_years_counts_from_the_start_and_not_from_january()
    {
        var forecast = Hindcast(
            "f",
            TimeAxis.Regular(new Stamp(2001), 2, new Duration(6, TimeUnit.Months)),
            LeadAxis.Regular(0, 1, TimeUnit.Years)
        );

        Close([5.5, 11.5], Study(forecast, Counting("o", TimeAxis.Regular(new Stamp(2001), 24, Month))).Observed());
    }

    [Fact]
    public void A_lead_in_hours_pairs_with_the_observation_of_that_moment()
    {
        var forecast = Hindcast(
            "f",
            TimeAxis.Regular(new Stamp(2001), 2, Day),
            new LeadAxis([Lead.At(18)], TimeUnit.Hours)
        );

        Assert.Equal(
            [3, 7],
            Study(forecast, Counting("o", TimeAxis.Regular(new Stamp(2001), 12, new Duration(6, TimeUnit.Hours))))
                .Observed()
        );
    }

    [Fact]
    public void Windows_average_both_sides_and_need_all_their_leads()
    {
        var study = Study(Decadal, Years, """{ "windows": [[2, 3], [1, 1]] }""");

        Assert.Equal(["2-3", "1-1"], Axis.Of(study.Timeline.Leads!).Labels);
        Assert.Equal([2.5, 102.5, 202.5, 302.5], study.Forecast());
        Assert.Equal([2.5, 3.5, 4.5, double.NaN], study.Observed());
        Opened.Refused(
            RefusalKind.Unusable,
            () => Study(Decadal, Years, """{ "windows": [[2, 5]] }"""),
            "[2, 5]",
            "1, 2, 3"
        );
    }

    [Theory]
    [InlineData("all", "0123", "012")]
    [InlineData("same-starts", "012", "012")]
    [InlineData("same-periods", "23", "01")]
    public void Alignments_keep_the_right_starts(string alignment, string first, string last)
    {
        var timeline = Study(Decadal, Years, $$"""{ "alignment": "{{alignment}}" }""").Timeline;

        Assert.Equal((first, last), (string.Concat(timeline.Verifying(0)), string.Concat(timeline.Verifying(2))));
    }

    [Theory]
    [InlineData("K", 15, 44.5)]
    [InlineData("mm", 15 * 31, 44.5 * 28)]
    public void Finer_observations_are_averaged_or_summed_only_where_whole(
        string units,
        double january,
        double february
    ) =>
        Close(
            [january, february, double.NaN],
            Study(
                    Counting("f", TimeAxis.Regular(new Stamp(2001), 3, Month), units),
                    Counting("o", TimeAxis.Regular(new Stamp(2001), 80, Day), units)
                )
                .Observed()
        );

    [Fact]
    public void Calendars_meet_by_year_month_and_day()
    {
        var noLeap = new TimeAxis(
            [new Stamp(2016, 2, 27), new Stamp(2016, 2, 28), new Stamp(2016, 3, 1)],
            CalendarKind.NoLeap
        );
        var days360 = new TimeAxis(
            [.. Enumerable.Range(0, 60).Select(day => CalendarKind.Day360.Add(new Stamp(2016), day, TimeUnit.Days))],
            CalendarKind.Day360
        );

        Assert.Equal(
            [0, 1, 3],
            Study(Counting("f", noLeap), Counting("o", TimeAxis.Regular(new Stamp(2016, 2, 27), 4, Day))).Observed()
        );
        Close(
            [14.5, 44.5],
            Study(Counting("f", TimeAxis.Regular(new Stamp(2016), 2, Month)), Counting("o", days360)).Observed()
        );
    }

    [Fact]
    public void Periods_that_only_nearly_meet_are_refused_with_both_ranges()
    {
        var week = new Duration(1, TimeUnit.Weeks);

        Opened.Refused(
            RefusalKind.Unusable,
            () =>
                Study(
                    Counting("f", TimeAxis.Regular(new Stamp(2001, 1, 1), 9, week)),
                    Counting("o", TimeAxis.Regular(new Stamp(2001, 1, 2), 9, week))
                ),
            "2001-01-01 to 2001-03-04",
            "2001-01-02 to 2001-03-05",
            "period="
        );
    }

    [Fact]
    public void A_lagged_ensemble_joins_earlier_starts_by_valid_period()
    {
        var forecast = Hindcast(
            "f",
            TimeAxis.Regular(new Stamp(2001), 3, new Duration(2, TimeUnit.Days)),
            LeadAxis.Regular(0, 5, TimeUnit.Days)
        );

        var study = Study(
            forecast,
            Counting("o", TimeAxis.Regular(new Stamp(2001), 20, Day)),
            """{ "lagged": { "f": 3 } }"""
        );

        Assert.Equal([1, double.NaN, double.NaN, 101, 3, double.NaN, 201, 103, double.NaN], study.Forecast(lead: 1));
    }

    [Fact]
    public void A_valid_date_takes_the_mean_of_finer_observations_and_never_a_coarser_one()
    {
        var opened = Opened.Text(
            "init,lead,valid,value\n2001-01-01,1,2001-01-01,5\n2001-01-01,2,2001-01-02,6\n",
            Opened.Forecast with
            {
                LeadUnit = TimeUnit.Days,
            }
        );
        var forecast = MemoryDataset.Make("f", opened.Layout, (field, _) => opened.Values[field.Lead]);

        Assert.Equal(
            [5.5],
            Study(forecast, Counting("o", TimeAxis.Regular(new Stamp(2001), 12, new Duration(6, TimeUnit.Hours))))
                .Observed(lead: 1)
        );
        Opened.Refused(
            RefusalKind.Unusable,
            () => Study(forecast, Counting("o", TimeAxis.Regular(new Stamp(2001), 3, Month))),
            "periods of P1D"
        );
    }

    [Fact]
    public void Observations_without_units_are_summed_beside_an_amount() =>
        Close(
            [15 * 31],
            Study(
                    Counting("f", TimeAxis.Regular(new Stamp(2001), 1, Month), "mm"),
                    Counting("o", TimeAxis.Regular(new Stamp(2001), 31, Day))
                )
                .Observed()
        );

    [Fact]
    public void What_an_earlier_job_has_prepared_is_not_prepared_twice()
    {
        const string Demand = """{ "degreeDays": { "heatingBelow": 10 } }""";
        var days = TimeAxis.Regular(new Stamp(2001), 3, Day);
        var observed = Counting("o", days, "degC");
        var first = Study(Counting("f", days, "degC"), observed, Demand);
        var output = MemoryDataset.Make("job", new Layout { Time = days, Prepared = first.Prepared }, (field, _) =>
            first.Forecast()[field.Time]
        );

        var second = Study(output, observed, Demand);

        Assert.Equal([10, 9, 8], second.Forecast());
        Assert.Equal([10, 9, 8], second.Observed());
        Assert.Contains(Study(output, observed).Notices.Select(notice => notice.Message), warning =>
            warning.Contains("repeat it here")
        );
        Opened.Refused(
            RefusalKind.Unusable,
            () => Study(output, observed, """{ "degreeDays": {} }"""),
            "another prepare.degreeDays"
        );
    }

    [Fact]
    public void One_start_reads_as_a_series_along_its_leads()
    {
        var study = Study(Decadal, Years, """{ "from": "2001-01-01", "to": "2001-01-01", "asSeries": true }""");

        Assert.Equal(["2002-01-01", "2003-01-01", "2004-01-01"], study.Timeline.StartAxis.Labels);
        Assert.Equal([101, 102, 103], study.Forecast());
        Assert.Equal([2, 3, 4], study.Observed());
    }

    [Fact]
    public void A_plain_series_beside_forecasts_with_leads_is_matched_by_period()
    {
        var study = Study(Decadal, Years, reference: Counting("p", TimeAxis.Regular(new Stamp(1990), 20, Year)));

        Assert.Equal([12, 13, 14, 15], study.Whole().Forecast(study.Reference!, 1).Values);
    }

    [Fact]
    public void Forecasts_come_in_the_observations_units()
    {
        var time = TimeAxis.Regular(new Stamp(2000), 3, Year);
        var kelvin = MemoryDataset.Make("f", new Layout { Time = time, Units = "K" }, (field, _) =>
            273.15 + field.Time
        );

        Close([0, 1, 2], Study(kelvin, Counting("o", time, "degC")).Forecast());
    }
}

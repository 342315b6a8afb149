using CsCheck;
using Weighvane.Data.Time;

namespace Weighvane.Data.Tests.Time;

public class TimeTests
{
    [Theory] // cftime 1.6.2: num2date(60000.25, "days since 1850-01-01", calendar) and num2date(730000, "days since 0001-01-01", calendar).
    [InlineData("standard", "2014-04-11T06:00:00", "1999-09-02")]
    [InlineData("proleptic_gregorian", "2014-04-11T06:00:00", "1999-09-04")]
    [InlineData("noleap", "2014-05-21T06:00:00", "2001-01-01")]
    [InlineData("all_leap", "2013-12-08T06:00:00", "1995-07-15")]
    [InlineData("360_day", "2016-09-01T06:00:00", "2028-10-11")]
    [InlineData("julian", "2014-04-10T06:00:00", "1999-08-20")]
    public void Calendars_agree_with_cftime(string calendar, string modern, string ancient)
    {
        Assert.Equal(modern, CfTime.Parse("days since 1850-01-01", calendar).Decode(60000.25).ToString());
        Assert.Equal(ancient, CfTime.Parse("days since 0001-01-01", calendar).Decode(730000).ToString());
    }

    [Fact]
    public void The_standard_calendar_agrees_with_the_frameworks() =>
        Gen.Int[0, 3_000_000]
            .Sample(
                days => Assert.Equal(Stamp.From(DateOnly.FromDayNumber(days)), new Stamp(1).Plus(days, TimeUnit.Days)),
                seed: "0000000000a1",
                iter: 2000,
                threads: 1
            );

    [Fact]
    public void Months_since_counts_calendar_months() =>
        Assert.Equal("2020-03-16", CfTime.Parse("months since 1960-01-01", "standard").Decode(722.5).ToString());

    [Theory]
    [InlineData("2001-01-01 2001-02-01 2001-04-01", "2001-01-01 to 2001-01-31")]
    [InlineData("2001-01-16T12:00 2001-02-15 2001-03-16T12:00", "2001-01-01 to 2001-01-31")]
    [InlineData("2001-01-31 2001-02-28 2001-03-31", "2001-01-01 to 2001-01-31")]
    [InlineData("2001-12-01 2002-12-01 2004-12-01", "2001-01-01 to 2001-12-31")]
    [InlineData("2001-01-01 2001-04-01 2001-07-01", "2001-01-01 to 2001-03-31")]
    [InlineData("2001-01-31 2001-02-28 2001-03-28", "2001-01-31 to 2001-02-27")]
    [InlineData("2001-01-01 2001-01-15 2001-01-22", "2001-01-01 to 2001-01-07")]
    public void Spacing_gives_the_period(string stamps, string first) =>
        Assert.Equal(first, new TimeAxis([.. stamps.Split(' ').Select(Stamp.Parse)]).Periods[0].ToString());

    [Theory]
    [InlineData("2001-05-12", "P1W", StampPosition.End, "2001-05-06 to 2001-05-12")]
    [InlineData("2001-12-01", "P3M", StampPosition.End, "2001-10-01 to 2001-12-31")]
    [InlineData("2001-07-16", "P3M", StampPosition.Middle, "2001-06-01 to 2001-08-31")]
    [InlineData("2001-07-16T12:00", "P1D", StampPosition.Start, "2001-07-16 to 2001-07-16")]
    [InlineData("2001-07-16T06:00", "PT6H", StampPosition.End, "2001-07-16 to 2001-07-16T06:00:00")]
    public void A_stated_period_lies_about_its_stamp(
        string stamp,
        string period,
        StampPosition position,
        string expected
    ) =>
        Assert.Equal(
            expected,
            new TimeAxis([Stamp.Parse(stamp)], cover: Duration.Parse(period), position: position).Periods[0].ToString()
        );
}

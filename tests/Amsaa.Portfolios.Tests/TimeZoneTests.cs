using static Amsaa.Portfolios.Tests.Sample;

namespace Amsaa.Portfolios.Tests;

public sealed class TimeZoneTests
{
    [Theory]
    [InlineData("2027-07-01T09:00", "2027-07-01T07:00:00Z")]
    [InlineData("2027-01-04", "2027-01-03T23:00:00Z")]
    public void A_time_zone_settles_a_time_with_no_offset(string start, string meant) =>
        Assert.Equal(DateTimeOffset.Parse(meant, null), Valid(StartingInZurich(start)).Start);

    [Theory]
    [InlineData("2027-03-28T02:30", "did not exist in Europe/Zurich")]
    [InlineData("2027-10-31T02:30", "came twice in Europe/Zurich, at the offsets +02:00 and +01:00")]
    public void A_time_that_the_clocks_skipped_or_repeated_is_refused(string start, string cause) =>
        Assert.Contains(cause, OnlyProblem(StartingInZurich(start)).Cause);

    [Theory]
    [InlineData("Zurich", "Did you mean \"Europe/Zurich\"?")]
    [InlineData("america/new york", "Did you mean \"America/New_York\"?")]
    [InlineData("W. Europe Standard Time", "Write an IANA name")]
    public void An_unknown_time_zone_is_refused(string zone, string fix) =>
        Assert.Contains(fix, OnlyProblem(With("\"tick\"", $"\"timeZone\": \"{zone}\", \"tick\"")).Fix);

    private static string StartingInZurich(string start) =>
        With("\"2027-01-04T09:00:00+01:00\"", $"\"{start}\", \"timeZone\": \"Europe/Zurich\"");
}

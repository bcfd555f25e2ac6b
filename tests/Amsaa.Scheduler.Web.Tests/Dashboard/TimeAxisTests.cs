using System.Globalization;
using Amsaa.Scheduler.Web.Dashboard.Data;

namespace Amsaa.Scheduler.Web.Tests.Dashboard;

public sealed class TimeAxisTests
{
    [Theory]
    [InlineData("2027-01-06T08:00:10", "2027-01-06T08:01:10", "08:00:15|08:00:30|08:00:45|08:01:00")]
    [InlineData("2027-01-06T08:30", "2027-01-06T11:30", "6 Jan, 09:00|6 Jan, 10:00|6 Jan, 11:00")]
    [InlineData("2027-01-06", "2027-02-03", "11 Jan|18 Jan|25 Jan|1 Feb")]
    [InlineData("2027-10-15", "2028-03-02", "Nov 2027|Dec 2027|Jan 2028|Feb 2028")]
    [InlineData("2027-06-01", "2032-06-01", "2028|2029|2030|2031|2032")]
    public void Labels_fall_on_round_dates_and_stop_short_of_the_edge(string from, string to, string expected)
    {
        var axis = new TimeAxis(Parse(from), Parse(to));

        Assert.Equal(expected.Split('|'), axis.Labels().Select(label => label.Text));
    }

    private static DateTime Parse(string text) => DateTime.Parse(text, CultureInfo.InvariantCulture);
}

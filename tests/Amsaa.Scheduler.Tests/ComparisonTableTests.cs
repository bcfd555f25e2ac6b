using Amsaa.Planning.Statistics;
using Amsaa.Scheduler.Cli.Comparing;

namespace Amsaa.Scheduler.Tests;

public sealed class ComparisonTableTests
{
    [Theory]
    [InlineData(2, 1.0, 3.0, "better")]
    [InlineData(-2, -3.0, -1.0, "worse")]
    [InlineData(1, -1.0, 3.0, "unclear")]
    [InlineData(0, 0.0, 0.0, "same")]
    [InlineData(2, null, null, "too few runs")]
    public void A_verdict_needs_an_interval_that_leaves_out_0(double mean, double? low, double? high, string verdict)
    {
        var difference = new Interval(mean, low, high);
        var result = new PlannerResult("p.json", "p", "other", 31, Runs: 2, null, null, difference, 0, 0, 0, null);
        var report = new ComparisonReport("first", Runs: 2, Seed: 0, Threads: 1, false, false, [result], []);

        int column = Array.IndexOf(ComparisonTable.Headings(report), "Verdict");

        Assert.Equal(verdict, ComparisonTable.Cells(report, result)[column]);
    }
}

using Amsaa.Portfolios.Model;

namespace Amsaa.Portfolios.Tests;

public sealed class ProjectTests
{
    private static readonly Project Project = Sample.Valid(Sample.FileText).Projects[0];

    [Theory]
    [InlineData(0, 9000)]
    [InlineData(10, 9000)]
    [InlineData(20, 6000)]
    [InlineData(40, 0)]
    [InlineData(50, 0)]
    public void Revenue_is_linear_between_its_points_and_flat_outside_them(int time, double revenue) =>
        Assert.Equal(revenue, Project.RevenueAt(time));

    // The outcomes take 3, 5 and 2 ticks.
    [Theory]
    [InlineData(1, 0.5, 0.3, 0.2)]
    [InlineData(2, 0.625, 0.375, 0.0)]
    [InlineData(3, 0.0, 1.0, 0.0)]
    [InlineData(9, 0.0, 1.0, 0.0)]
    public void A_running_task_cannot_have_an_outcome_that_would_have_ended_it(int elapsed, params double[] odds) =>
        Assert.Equal(odds, Project.Tasks[0].OddsIfRunning(0, elapsed).Select(chance => Math.Round(chance, 9)));
}

using Amsaa.Portfolios.Model;

namespace Amsaa.Portfolios.Tests;

public sealed class HeadStartTests
{
    private const string Running = "'done': {'screen': 'weak'}, 'running': {'task': 'tox', 'lab': 'Lab 2', 'since': '2026-12-12'}";

    [Fact]
    public void Work_that_is_done_and_running_is_read_and_written_back()
    {
        Portfolio portfolio = Sample.Sound(With(Running));

        Assert.Equal([1], portfolio.Projects[0].Done);
        Assert.Equal(new RunningAtStart("Lab 2", 3), portfolio.Projects[0].Running);
        Assert.Equal(Sample.Canonical(portfolio), Sample.Canonical(Sample.Sound(Sample.Canonical(portfolio))));
    }

    [Theory]
    [InlineData("'done': {'tox': 'safe'}", "A later task is done, but 'screen' is not")]
    [InlineData("'done': {'screen': 'dead', 'tox': 'safe'}", "'screen' failed")]
    [InlineData("'done': {'scren': 'weak'}", "Did you mean 'screen'?")]
    [InlineData("'done': {'screen': true}", "It must be text")]
    [InlineData("'done': {'screen': 'waek'}", "Did you mean 'weak'?")]
    [InlineData("'release': 2, 'done': {'screen': 'weak'}", "release: The project has begun")]
    [InlineData("'running': {'task': 'tox', 'lab': 'Lab 2'}", "running, task: The next task is 'screen'")]
    [InlineData("'running': {'task': 'screen', 'lab': 'Lab 2'}", "no lab 'Lab 2' of the kind")]
    [InlineData("'running': {'task': 'screen', 'lab': 'Lab 1', 'since': '2027-02-01'}", "after the portfolio")]
    [InlineData("'done': {'screen': 'dead'}, 'running': {'task': 'tox', 'lab': 'Lab 2'}", "has ended")]
    public void A_head_start_that_cannot_be_true_is_refused(string fields, string problem) =>
        Assert.Contains(problem, Assert.Single(Sample.Read(With(fields)).Problems).ToString().Replace('"', '\''));

    [Fact]
    public void Running_tasks_share_no_lab_and_fit_the_resources()
    {
        string one = Sample.Canonical(Sample.Sound(With("'running': {'task': 'screen', 'lab': 'Lab 1'}"))).Replace("\"staff\":5", "\"staff\":3");
        string project = one[one.IndexOf("{\"id\":\"A\"", StringComparison.Ordinal)..^2];

        Assert.Equal(
            ["Another task is already running in \"Lab 1\".", "With this one, the running tasks use 4 of \"staff\", and the portfolio has 3."],
            Sample.Read($"{one[..^2]},{project.Replace("\"A\"", "\"B\"")}]}}").Problems.Select(problem => problem.Cause));
    }

    [Theory]
    [InlineData("2027-07-01T09:00", "2027-07-01T07:00:00Z")]
    [InlineData("2027-01-04", "2027-01-03T23:00:00Z")]
    public void A_time_zone_settles_a_time_with_no_offset(string start, string meant) => Assert.Equal(
        DateTimeOffset.Parse(meant, null), Sample.Sound(Sample.With("\"2027-01-04T09:00:00+01:00\"", $"\"{start}\", \"timeZone\": \"Europe/Zurich\"")).Start);

    [Theory]
    [InlineData("Zurich", "Did you mean \"Europe/Zurich\"?")]
    [InlineData("america/new york", "Did you mean \"America/New_York\"?")]
    [InlineData("W. Europe Standard Time", "Write an IANA name")]
    public void An_unknown_time_zone_is_refused(string zone, string fix) =>
        Assert.Contains(fix, Assert.Single(Sample.Read(Sample.With("\"tick\"", $"\"timeZone\": \"{zone}\", \"tick\"")).Problems).Fix);

    internal static string WithEverySetting() => With(Running)
        .Replace("\"tick\"", "\"timeZone\": \"UTC\", \"requireApproval\": true, \"tick\"").Replace("\"Lab 1\",", "\"Lab 1\", \"confirmWithin\": \"36h\",");

    private static string With(string fields) => Sample.With("\"release\": 2", fields.Replace('\'', '"'));
}

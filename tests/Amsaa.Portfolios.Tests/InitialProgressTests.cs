using Amsaa.Portfolios.Model;

namespace Amsaa.Portfolios.Tests;

public sealed class InitialProgressTests
{
    private const string Running =
        "'done': {'screen': 'weak'}, 'running': {'task': 'tox', 'lab': 'Lab 2', 'since': '2026-12-12'}";

    [Fact]
    public void Work_that_is_done_and_running_is_read_and_written_back()
    {
        Portfolio portfolio = Sample.Valid(With(Running));

        Assert.Equal([1], portfolio.Projects[0].Done);
        Assert.Equal(new RunningAtStart("Lab 2", 3), portfolio.Projects[0].Running);
        Assert.Equal(Sample.Canonical(portfolio), Sample.Canonical(Sample.Valid(Sample.Canonical(portfolio))));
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
    public void Progress_that_cannot_be_true_is_refused(string fields, string problem) =>
        Assert.Contains(problem, Assert.Single(Sample.Read(With(fields)).Problems).ToString().Replace('"', '\''));

    [Fact]
    public void Running_tasks_share_no_lab_and_fit_the_resources()
    {
        Portfolio portfolio = Sample.Valid(With("'running': {'task': 'screen', 'lab': 'Lab 1'}"));
        Portfolio twice = portfolio with { Projects = portfolio.Projects.Add(portfolio.Projects[0] with { Id = "B" }) };
        string text = Sample.Canonical(twice).Replace("\"staff\":5", "\"staff\":3");

        Assert.Equal(
            [
                "Another task is already running in \"Lab 1\".",
                "With this one, the running tasks use 4 of \"staff\", and the portfolio has 3.",
            ],
            Sample.Read(text).Problems.Select(problem => problem.Cause));
    }

    internal static string WithEverySetting() => With(Running)
        .Replace("\"tick\"", "\"timeZone\": \"UTC\", \"requireApproval\": true, \"tick\"")
        .Replace("\"Lab 1\",", "\"Lab 1\", \"confirmWithin\": \"36h\",");

    private static string With(string fields) => Sample.With("\"release\": 2", fields.Replace('\'', '"'));
}

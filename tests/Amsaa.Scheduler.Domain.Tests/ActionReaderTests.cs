using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Rules;

namespace Amsaa.Scheduler.Domain.Tests;

public sealed class ActionReaderTests
{
    private static readonly Example[] Examples =
    [
        new("hold", "'project': 'A'", new HoldProject("A")),
        new("drop", "'project': 'A'", new DropProject("A")),
        new("resume", "'project': 'A'", new ResumeProject("A")),
        new("resume", "", new ResumePortfolio()),
        new("pin", "'project': 'B', 'task': 'make', 'lab': 'lab-2'", new PinTask("B", "make", "lab-2")),
        new("unpin", "'project': 'B'", new UnpinTask("B")),
        new("abort", "'commandId': 'c1', 'cost': 7", new AbortTask(new AttemptReference("c1"), 7)),
        new("withdraw", "'project': 'A', 'task': 'tox'", new WithdrawCommand(new AttemptReference(null, "A", "tox"))),
        new(
            "correct",
            "'commandId': 'c1', 'cost': 7, 'success': false, 'outcome': 'dead', 'rerun': true, "
                + "'startedAt': '2027-01-05T08:00Z', 'finishedAt': '2027-01-06T08:00Z'",
            new CorrectAttempt(new AttemptReference("c1"))
            {
                Cost = 7,
                Success = false,
                Outcome = "dead",
                Rerun = true,
                StartedAt = Day(1),
                FinishedAt = Day(2),
            }),
        new("accept", "'proposal': 2", new AcceptProposal(2)),
        new("reject", "'proposal': 2", new RejectProposal(2)),
        new("replan", "", new RequestDecision()),
        new("pause", "", new PausePortfolio()),
        new("archive", "", new ArchivePortfolio()),
    ];

    [Fact]
    public void Each_kind_reads_into_its_own_action() => Assert.All(Examples, example =>
    {
        (PortfolioAction? action, _) = ReadAction(example.Kind, $"{{'reason': 'Why', 'by': 'Who', {example.Fields}}}");

        Assert.Equal(example.Action with { Reason = "Why", By = "Who" }, action);
    });

    [Fact]
    public void There_is_an_example_of_every_kind_and_of_every_action()
    {
        HashSet<Type> actions =
            [.. typeof(PortfolioAction).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(PortfolioAction)))];

        Assert.Equal(ActionKind.All.Select(kind => kind.Name), Examples.Select(example => example.Kind).Distinct());
        Assert.Equal(actions, [.. Examples.Select(example => example.Action.GetType())]);
    }

    [Fact]
    public void Every_action_has_a_rule() => Assert.All(Examples, example =>
    {
        Exception? error = Record.Exception(() => ActionRules.Judge(new TestLog().State, example.Action, Day(0)));

        // An action with no rule throws an ArgumentOutOfRangeException.
        Assert.True(error is null or RefusedException, $"{error}");
    });

    [Theory]
    [InlineData("hold", "{}", "hold, reason: It is missing", "hold, project: It is missing")]
    [InlineData("reject", "", "reject, reason: It is missing", "reject, proposal: It is missing")]
    [InlineData("abort", "{}", "does not say which task", "reason: It is missing")]
    [InlineData("abort", "{'task': 'tox', 'reason': 'x'}", "does not say which task")]
    [InlineData("withdraw", "{'project': 1, 'reason': 'x'}", "project: It must be text")]
    [InlineData("hold", "{'project': 'A', 'reason': ' '}", "reason: It is blank")]
    [InlineData("pause", "{'project': 'A', 'reason': 'x'}", "Unknown field \"project\"")]
    [InlineData("correct", "{'project': 'A', 'cots': 1, 'reason': 'x'}", "Did you mean \"cost\"?")]
    [InlineData("accept", "{'proposal': 2, 'start': ['A']}", "start 1: It must be an object")]
    [InlineData("replan", "[", "stops before it is complete")]
    public void A_faulty_request_gets_each_problem_once_and_in_order(string kind, string body, params string[] expected)
    {
        (PortfolioAction? action, ImmutableArray<InputProblem> problems) = ReadAction(kind, body);

        Assert.Null(action);
        Assert.Equal(expected.Length, problems.Length);
        Assert.All(problems, (problem, index) => Assert.Contains(expected[index], problem.ToString()));
    }

    private sealed record Example(string Kind, string Fields, PortfolioAction Action);
}

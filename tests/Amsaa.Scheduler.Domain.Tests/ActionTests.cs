using System.Text;
using Amsaa.Planning.Decisions;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Tests;

/// <summary>A and B cannot run together, for want of staff, and A is worth more. C is released on day 7.</summary>
public sealed class ActionTests
{
    private Story _story = new();

    [Theory]
    [InlineData("hold", "Held")]
    [InlineData("drop", "Dropped")]
    public void A_stopped_project_finishes_its_running_task_and_starts_no_more_until_it_is_resumed(string action, string status)
    {
        Assert.Equal(["A@lab-1"], _story.Plan(0));
        _story.Act(1, action, "'project': 'A'");
        Assert.Null(_story.Act(1, action, "'project': 'A'"));
        Assert.Empty(_story.Plan(1));

        _story.Complete(3, _story.Completion("c1"));
        Assert.Equal(["B@lab-1"], _story.Plan(3));
        Assert.Equal(status, $"{Statuses.Of(_story.State, _story.State.Projects["A"])}");

        _story.Act(4, "resume", "'project': 'A'");
        Assert.Equal(["A@Größe"], _story.Plan(4));
    }

    [Fact]
    public void A_pin_goes_ahead_of_better_work_to_the_lab_that_it_names()
    {
        _story.Act(0, "pin", "'project': 'B', 'lab': 'lab-2'");

        Assert.Equal(["B@lab-2"], _story.Plan(0));
        Assert.Equal((true, false), (_story.State.LastDecision!.Start[0].Pinned, _story.State.LastDecision.ProvenOptimal));
        _story.Complete(2, _story.Completion("c1"));
        Assert.Empty(_story.State.Pins);
    }

    [Fact]
    public void A_pin_starts_even_a_task_that_loses_money_but_waits_for_its_release_and_its_resources()
    {
        _story = new Story("\"cost\": 5,", "\"cost\": 5000, ", "\"cost\": 50,", "\"cost\": 5000,");
        _story.Plan(0);
        _story.Act(1, "pin", "'project': 'B'");
        _story.Act(1, "pin", "'project': 'C'");
        Assert.Empty(_story.Plan(1));

        _story.Complete(2, _story.Completion("c1", success: false));
        Assert.Equal(["B@lab-1"], _story.Plan(2));
        Assert.Equal(["C@lab-2"], _story.Plan(7));
    }

    [Fact]
    public void An_abort_frees_the_lab_books_the_cost_and_drops_the_project()
    {
        _story.Plan(0);
        _story.Act(1, "abort", "'project': 'A', 'cost': 70");

        Assert.Equal(["B@lab-1"], _story.Plan(1));
        Assert.Equal(-70, Books.ProfitOf(_story.State).Amount);
        Assert.Null(_story.Act(1, "abort", "'commandId': 'c1'"));
        Assert.IsType<ReportRejected>(_story.Report(3, _story.Completion("c1")));
    }

    [Fact]
    public void A_withdrawn_command_is_given_to_another_lab_and_a_start_under_it_is_rejected()
    {
        _story.Plan(0);
        _story.Act(1, "withdraw", "'commandId': 'c1'");

        Assert.Equal(["A@lab-2"], _story.Plan(1));
        Assert.Contains("it was withdrawn", Assert.IsType<ReportRejected>(_story.Report(2, "task-started", "'commandId': 'c1'")).Reason);
        _story.Report(2, "task-started", "'commandId': 'c2'");
        AssertRefused("Abort it instead", "withdraw", "'project': 'A'");
    }

    [Fact]
    public void A_paused_portfolio_takes_reports_and_decides_nothing()
    {
        _story.Plan(0);
        PortfolioState before = _story.State;
        _story.Act(1, "pause");
        Assert.True(DecisionRules.IsStale(before, _story.State));

        _story.Complete(3, _story.Completion("c1"));
        Assert.Null(DecisionRules.DueAt(_story.State));
        _story.Act(9, "resume");
        Assert.True(DecisionRules.DueAt(_story.State) <= Story.Day(9));
    }

    [Fact]
    public void Only_a_portfolio_with_nothing_left_to_do_is_archived_and_it_then_takes_nothing_new()
    {
        _story.Plan(0);
        AssertRefused("still running", "archive", "");
        CompletionReport report = _story.Completion("c1", success: false);
        _story.Complete(2, report);
        AssertRefused("work to come", "archive", "");
        Array.ForEach(["B", "C"], project => _story.Act(2, "drop", $"'project': '{project}'"));

        _story.Act(2, "archive");

        Assert.Null(_story.Report(3, report));
        Assert.Equal(RejectionCode.Archived, Assert.IsType<ReportRejected>(_story.Report(3, "lab-up", "'lab': 'lab-1'")).Code);
        AssertRefused("archived", "correct", "'project': 'A', 'cost': 1");
        _story.Act(3, "resume");
        Assert.NotNull(_story.Act(3, "correct", "'project': 'A', 'cost': 1"));
    }

    [Fact]
    public void A_proposal_starts_nothing_until_it_is_accepted_and_news_supersedes_it()
    {
        _story = new Story("\"labs\"", "\"requireApproval\": true, \"labs\"");
        _story.Plan(0);
        Assert.Equal(PortfolioStatus.AwaitingApproval, Statuses.Of(_story.State));
        Assert.Empty(_story.State.Running);

        _story.Report(1, "lab-down", "'lab': 'lab-1'");
        AssertRefused("None is open now", "accept", "'proposal': 2");
        _story.Plan(1);
        AssertRefused("The open one is version 4", "accept", "'proposal': 2");

        Assert.False(Assert.IsType<ProposalAccepted>(_story.Act(2, "accept", "'proposal': 4")).Changed);
        Assert.Equal(("c2", "lab-2", Story.Day(2)), _story.State.Running.Select(attempt => (attempt.CommandId, attempt.Lab, attempt.IssuedAt)).Single());
        AssertRefused("already been answered", "accept", "'proposal': 4");
    }

    [Fact]
    public void A_release_makes_a_proposal_stale_even_before_the_next_is_made_and_a_rejected_one_is_not_made_again()
    {
        _story = new Story("\"labs\"", "\"requireApproval\": true, \"labs\"");
        _story.Plan(0);
        Assert.Equal(RejectionCode.StaleProposal, Assert.Throws<RefusedException>(() => _story.Act(7, "accept", "'proposal': 2")).Code);

        _story.Plan(7);
        _story.Act(7, "reject", "'proposal': 3");
        Assert.Null(DecisionRules.DueAt(_story.State));
        _story.Act(8, "replan");
        Assert.NotNull(DecisionRules.DueAt(_story.State));
    }

    [Theory]
    [InlineData("{'project': 'A'}, {'project': 'B'}", "Too few resources")]
    [InlineData("{'project': 'A'}, {'project': 'A'}", "listed twice")]
    [InlineData("{'project': 'C'}", "not released until 2027-01-11")]
    [InlineData("{'project': 'A', 'task': 'tox'}", "must run task \"screen\" next")]
    [InlineData("{'project': 'B', 'lab': 'Größe'}", "wrong kind")]
    public void A_proposal_can_be_changed_but_only_to_what_fits(string starts, string reason)
    {
        _story = new Story("\"labs\"", "\"requireApproval\": true, \"labs\"");
        _story.Plan(0);

        AssertRefused(reason, "accept", $"'proposal': 2, 'start': [{starts}]");

        Assert.True(Assert.IsType<ProposalAccepted>(_story.Act(2, "accept", "'proposal': 2, 'start': [{'project': 'B', 'lab': 'lab-2'}]")).Changed);
        Assert.Equal(("B", "lab-2"), _story.State.Running.Select(attempt => (attempt.Project, attempt.Lab)).Single());
    }

    [Fact]
    public void A_portfolio_starts_from_what_is_done_and_running_and_only_what_ends_later_is_in_the_books()
    {
        _story = new Story(
            "{\"id\": \"A\",", "{\"id\": \"A\", \"done\": {\"screen\": \"weak\"}, \"running\": {\"task\": \"tox\", \"lab\": \"Größe\", \"elapsed\": 4},",
            "{\"id\": \"B\",", "{\"id\": \"B\", \"done\": {\"make\": \"made\"},");
        Assert.Equal(Situation.AtStart(_story.State.Portfolio).Projects, new PlannerInput(_story.State, Story.Start).Situation.Projects);
        Assert.Empty(_story.Plan(0));

        var completed = Assert.IsType<TaskCompleted>(_story.Report(5, "task-completed", "'project': 'A', 'task': 'tox', 'success': true"));

        Assert.Equal("tolerable", completed.Outcome);
        Assert.Equal((9000 / Math.Pow(1.01, 5)) - (800 * Math.Pow(1.01, 4)), Books.ProfitOf(_story.State).ToDouble(), 1e-5);
    }

    [Theory]
    [InlineData("hold", "{}", "hold, reason: It is missing")]
    [InlineData("hold", "{'project': 'A', 'reason': ' '}", "reason: It is blank")]
    [InlineData("pause", "{'project': 'A', 'reason': 'x'}", "Unknown field \"project\"")]
    [InlineData("abort", "{'task': 'tox', 'reason': 'x'}", "does not say which task")]
    [InlineData("correct", "{'project': 'A', 'cots': 1, 'reason': 'x'}", "Did you mean \"cost\"?")]
    [InlineData("accept", "{'proposal': 2, 'start': ['A']}", "start 1: It must be an object")]
    [InlineData("replan", "[", "stops before it is complete")]
    public void A_faulty_request_names_its_place(string action, string body, string problem)
    {
        (PortfolioAction? request, var problems) = ActionReader.Read(ActionKind.All.Single(kind => kind.Name == action), Encoding.UTF8.GetBytes(body.Replace('\'', '"')));

        Assert.Null(request);
        Assert.Contains(problem, string.Concat(problems));
    }

    private void AssertRefused(string reason, string action, string fields) =>
        Assert.Contains(reason, Assert.Throws<RefusedException>(() => _story.Act(_story.State.TicksAt(_story.State.RecordedAt), action, fields)).Message);
}

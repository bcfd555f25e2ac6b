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
    private static readonly string[] WithApproval = ["'labs'", "'requireApproval': true, 'labs'"];

    private TestLog _log = new();

    [Theory]
    [InlineData("hold", "Held")]
    [InlineData("drop", "Dropped")]
    public void A_stopped_project_finishes_its_running_task_and_starts_no_more_until_it_is_resumed(
        string action, string status)
    {
        Assert.Equal(["A@lab-1"], _log.Plan(0));
        _log.Act(1, action, "'project': 'A'");
        Assert.Null(_log.Act(1, action, "'project': 'A'"));
        Assert.Empty(_log.Plan(1));

        _log.Complete(3, _log.Completion("c1"));
        Assert.Equal(["B@lab-1"], _log.Plan(3));
        Assert.Equal(status, $"{Statuses.Of(_log.State, _log.State.Projects["A"])}");

        _log.Act(4, "resume", "'project': 'A'");
        Assert.Equal(["A@Größe"], _log.Plan(4));
    }

    [Fact]
    public void A_pin_goes_ahead_of_better_work_to_the_lab_that_it_names()
    {
        _log.Act(0, "pin", "'project': 'B', 'lab': 'lab-2'");

        Assert.Equal(["B@lab-2"], _log.Plan(0));
        Assert.True(_log.State.LastDecision!.Start[0].Pinned);
        Assert.False(_log.State.LastDecision.ProvenOptimal);
        _log.Complete(2, _log.Completion("c1"));
        Assert.Empty(_log.State.Pins);
    }

    [Fact]
    public void A_pin_starts_even_a_task_that_loses_money_but_waits_for_its_release_and_its_resources()
    {
        _log = new TestLog("'cost': 5,", "'cost': 5000, ", "'cost': 50,", "'cost': 5000,");
        _log.Plan(0);
        _log.Act(1, "pin", "'project': 'B'");
        _log.Act(1, "pin", "'project': 'C'");
        Assert.Empty(_log.Plan(1));

        _log.Complete(2, _log.Completion("c1", success: false));
        Assert.Equal(["B@lab-1"], _log.Plan(2));
        Assert.Equal(["C@lab-2"], _log.Plan(7));
    }

    [Fact]
    public void An_abort_frees_the_lab_books_the_cost_and_drops_the_project()
    {
        _log.Plan(0);
        _log.Act(1, "abort", "'project': 'A', 'cost': 70");

        Assert.Equal(["B@lab-1"], _log.Plan(1));
        Assert.Equal(-70, Books.ProfitOf(_log.State).Amount);
        Assert.Null(_log.Act(1, "abort", "'commandId': 'c1'"));
        Assert.IsType<ReportRejected>(_log.Report(3, _log.Completion("c1")));
    }

    [Fact]
    public void A_withdrawn_command_is_given_to_another_lab_and_a_start_under_it_is_rejected()
    {
        _log.Plan(0);
        _log.Act(1, "withdraw", "'commandId': 'c1'");

        Assert.Equal(["A@lab-2"], _log.Plan(1));
        Assert.Contains("it was withdrawn", Rejected(_log.Report(2, "task-started", "'commandId': 'c1'")).Reason);
        _log.Report(2, "task-started", "'commandId': 'c2'");
        AssertRefused("Abort it instead", "withdraw", "'project': 'A'");
    }

    [Fact]
    public void A_paused_portfolio_takes_reports_and_decides_nothing()
    {
        _log.Plan(0);
        PortfolioState before = _log.State;
        _log.Act(1, "pause");
        Assert.True(DecisionRules.IsStale(before, _log.State));

        _log.Complete(3, _log.Completion("c1"));
        Assert.Null(DecisionRules.DueAt(_log.State));
        _log.Act(9, "resume");
        Assert.True(DecisionRules.DueAt(_log.State) <= Day(9));
    }

    [Fact]
    public void Only_a_portfolio_with_nothing_left_to_do_is_archived_and_it_then_takes_nothing_new()
    {
        _log.Plan(0);
        AssertRefused("still running", "archive", "");
        CompletionReport report = _log.Completion("c1", success: false);
        _log.Complete(2, report);
        AssertRefused("work to come", "archive", "");
        Array.ForEach(["B", "C"], project => _log.Act(2, "drop", $"'project': '{project}'"));

        _log.Act(2, "archive");

        Assert.Null(_log.Report(3, report));
        Assert.Equal(RejectionCode.Archived, Rejected(_log.Report(3, "lab-up", "'lab': 'lab-1'")).Code);
        AssertRefused("archived", "correct", "'project': 'A', 'cost': 1");
        _log.Act(3, "resume");
        Assert.NotNull(_log.Act(3, "correct", "'project': 'A', 'cost': 1"));
    }

    [Fact]
    public void A_proposal_starts_nothing_until_it_is_accepted_and_news_supersedes_it()
    {
        _log = new TestLog(WithApproval);
        _log.Plan(0);
        Assert.Equal(PortfolioStatus.AwaitingApproval, Statuses.Of(_log.State));
        Assert.Empty(_log.State.Running);

        _log.Report(1, "lab-down", "'lab': 'lab-1'");
        AssertRefused("None is open now", "accept", "'proposal': 2");
        _log.Plan(1);
        AssertRefused("The open one is version 4", "accept", "'proposal': 2");

        Assert.False(Assert.IsType<ProposalAccepted>(_log.Act(2, "accept", "'proposal': 4")).Changed);
        Attempt attempt = Assert.Single(_log.State.Running);
        Assert.Equal(("c2", "lab-2", Day(2)), (attempt.CommandId, attempt.Lab, attempt.IssuedAt));
        AssertRefused("already been answered", "accept", "'proposal': 4");
    }

    [Fact]
    public void A_release_makes_a_proposal_stale_at_once_and_a_rejected_proposal_is_not_made_again()
    {
        _log = new TestLog(WithApproval);
        _log.Plan(0);
        RefusedException stale = Assert.Throws<RefusedException>(() => _log.Act(7, "accept", "'proposal': 2"));
        Assert.Equal(RejectionCode.StaleProposal, stale.Code);

        _log.Plan(7);
        _log.Act(7, "reject", "'proposal': 3");
        Assert.Null(DecisionRules.DueAt(_log.State));
        _log.Act(8, "replan");
        Assert.NotNull(DecisionRules.DueAt(_log.State));
    }

    [Theory]
    [InlineData("{'project': 'A'}, {'project': 'B'}", "Too few resources")]
    [InlineData("{'project': 'A'}, {'project': 'A'}", "listed twice")]
    [InlineData("{'project': 'C'}", "not released until 2027-01-11")]
    [InlineData("{'project': 'A', 'task': 'tox'}", "must run task \"screen\" next")]
    [InlineData("{'project': 'B', 'lab': 'Größe'}", "wrong kind")]
    public void A_proposal_can_be_changed_but_only_to_what_fits(string starts, string reason)
    {
        _log = new TestLog(WithApproval);
        _log.Plan(0);

        AssertRefused(reason, "accept", $"'proposal': 2, 'start': [{starts}]");

        PortfolioEvent? accepted = _log.Act(2, "accept", "'proposal': 2, 'start': [{'project': 'B', 'lab': 'lab-2'}]");
        Assert.True(Assert.IsType<ProposalAccepted>(accepted).Changed);
        Attempt attempt = Assert.Single(_log.State.Running);
        Assert.Equal(("B", "lab-2"), (attempt.Project, attempt.Lab));
    }

    [Fact]
    public void A_portfolio_starts_from_what_is_done_and_running_and_only_what_ends_later_is_in_the_books()
    {
        _log = new TestLog(
            "{'id': 'A',",
            "{'id': 'A', 'done': {'screen': 'weak'}, 'running': {'task': 'tox', 'lab': 'Größe', 'elapsed': 4},",
            "{'id': 'B',",
            "{'id': 'B', 'done': {'make': 'made'},");
        Assert.Equal(Situation.AtStart(_log.State.Portfolio).Projects, _log.SituationOn(0).Projects);
        Assert.Empty(_log.Plan(0));

        TaskCompleted completed = _log.Complete(5, "'project': 'A', 'task': 'tox', 'success': true");

        Assert.Equal("tolerable", completed.Outcome);
        Assert.Equal(Discounted(9000, day: 5) - Discounted(800, day: -4), _log.Profit, 1e-5);
    }

    [Fact]
    public void Only_a_changed_proposal_needs_a_reason()
    {
        _log = new TestLog(WithApproval);
        _log.Plan(0);
        var changed = new AcceptProposal(2, [new ChosenStart("B")]);
        var unchanged = new AcceptProposal(2, [new ChosenStart("A")]);

        Exception refusal = Assert.Throws<RefusedException>(() => ActionRules.Judge(_log.State, changed, Day(1)));
        var accepted = Assert.IsType<ProposalAccepted>(ActionRules.Judge(_log.State, unchanged, Day(1)));

        Assert.Contains("Give a reason", refusal.Message);
        Assert.Equal(_log.State.LastDecision!.Start, accepted.Start);
    }

    [Fact]
    public void An_answer_to_a_proposal_makes_a_plan_stale()
    {
        _log = new TestLog(WithApproval);
        _log.Plan(0);
        PortfolioState plannedOn = _log.State;

        _log.Act(1, "accept", "'proposal': 2");

        Assert.True(DecisionRules.IsStale(plannedOn, _log.State));
    }

    [Fact]
    public void A_drop_removes_the_projects_pin_but_a_hold_keeps_it()
    {
        _log.Act(0, "pin", "'project': 'B'");

        _log.Act(0, "hold", "'project': 'B'");
        Assert.Single(_log.State.Pins);
        _log.Act(0, "drop", "'project': 'B'");
        Assert.Empty(_log.State.Pins);
    }

    private void AssertRefused(string reason, string action, string fields)
    {
        double today = _log.State.TicksAt(_log.State.RecordedAt);
        Assert.Contains(reason, Assert.Throws<RefusedException>(() => _log.Act(today, action, fields)).Message);
    }
}

using Amsaa.Planning.Decisions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Tests;

/// <summary>
/// Declines, outages, delays and local times. A and B cannot run together, for want of staff. C is released on day 7.
/// </summary>
public sealed class DisruptionTests
{
    private static readonly string[] InZurich = ["'tick'", "'timeZone': 'Europe/Zurich', 'tick'"];

    private TestLog _log = new TestLog().Decide(0, new TaskStart(0, 0, 0));

    [Fact]
    public void A_declined_task_goes_to_another_lab_and_is_blocked_once_all_have_declined()
    {
        _log.Act(0, "drop", "'project': 'B'");
        _log.Report(0.1, "task-declined", "'commandId': 'c1'");
        Assert.Equal(["A@lab-2"], _log.Plan(0.1));
        Assert.Null(_log.State.LastDecision!.UpperBound);

        _log.Report(0.2, "task-declined", "'project': 'A', 'task': 'screen'");
        Assert.Empty(_log.Plan(0.2));
        Assert.Equal(ProjectStatus.Blocked, Statuses.Of(_log.State, _log.State.Projects["A"]));
        Assert.Equal(RejectionCode.NotRunning, CodeOf(_log.Report(1, _log.Completion("c1"))));

        _log.Report(1, "lab-up", "'lab': 'lab-2'");
        Assert.Equal(["A@lab-2"], _log.Plan(1));
        Assert.Equal(0, Books.ProfitOf(_log.State).Amount);
    }

    [Fact]
    public void A_declined_task_waits_for_a_lab_that_will_take_it_and_others_use_the_one_that_would_not()
    {
        _log = new TestLog("'staff': 3", "'staff': 9", "'release': 7", "'release': 0");
        _log.Decide(0, new TaskStart(0, 0, 0), new TaskStart(1, 0, 1));
        _log.Report(0.1, "task-declined", "'commandId': 'c1'");
        Assert.Equal(["C@lab-1"], _log.Plan(0.1));

        _log.Complete(2, _log.Completion("c2"));
        Assert.Equal(["A@lab-2"], _log.Plan(2));
    }

    [Fact]
    public void A_task_lost_with_its_lab_is_paid_for_cancelled_and_run_again_elsewhere()
    {
        _log.Report(2, "lab-down", "'lab': 'lab-1', 'cost': 90");

        Assert.Equal(["A@lab-2"], _log.Plan(2));
        Assert.Equal(-90, Books.ProfitOf(_log.State).Amount);
        LabNotice notice = Assert.Single(_log.State.Notices.Values);
        Assert.Equal(("lab-1", "c1"), (notice.Lab, notice.CancelledCommand));
        Assert.Equal(RejectionCode.NotRunning, CodeOf(_log.Report(3, _log.Completion("c1"))));
    }

    [Fact]
    public void A_completion_that_crossed_the_outage_stands_and_the_second_attempt_no_longer_counts()
    {
        _log.Report(3, "lab-down", "'lab': 'lab-1'");
        _log.Plan(3);

        _log.Complete(3.5, _log.Completion("c1") with { FinishedAt = Day(2.9) });

        Assert.Equal(["A@Größe"], _log.Plan(3.5));
        Assert.Empty(_log.State.Notices);
        Assert.Contains("no longer counts", string.Concat(Attention.For(_log.State)));
        _log.Complete(5, _log.Completion("c2", success: false));
        Assert.False(_log.State.Projects["A"].HasFailed);
    }

    [Fact]
    public void A_labs_return_is_a_decision_point_and_the_plan_counts_on_it()
    {
        _log.Complete(3, _log.Completion("c1"));
        _log.Report(3, "lab-down", "'lab': 'Größe', 'until': '2027-01-09T20:00Z'");

        Assert.Equal(["B@lab-1"], _log.Plan(3));
        Assert.True(_log.State.LastDecision!.ProvenOptimal);
        Assert.InRange(_log.State.LastDecision.ExpectedProfit!.Value, 7000, 9000);
        Assert.Equal(Day(5.5), DecisionRules.DueAt(_log.State));
        Assert.Equal(["A@Größe"], _log.Plan(5.5));
    }

    [Fact]
    public void Work_goes_on_toward_the_last_lab_of_a_kind_that_has_no_return_date()
    {
        _log = new TestLog();
        _log.Report(0, "lab-down", "'lab': 'Größe'");

        Assert.NotEmpty(_log.Plan(0));
        Assert.InRange(_log.State.LastDecision!.ExpectedProfit!.Value, 4000, 9000);
        Assert.False(_log.State.LastDecision.ProvenOptimal);
    }

    [Fact]
    public void A_lab_may_finish_its_task_before_it_closes_and_moving_its_return_does_not_lose_it()
    {
        _log.Report(1, "lab-down", "'lab': 'lab-1', 'taskLost': false");
        _log.Report(2, "lab-down", "'lab': 'lab-1', 'until': '2027-03-01T00:00Z'");
        _log.Plan(2);
        Assert.DoesNotContain(_log.State.LastDecision!.Prices, price => price.Name.Contains('\0'));

        _log.Complete(3, _log.Completion("c1"));
        Assert.Equal(["A@Größe", "B@lab-2"], _log.Plan(3));
    }

    [Theory]
    [InlineData(0, "Lost")]
    [InlineData(2.5, "")]
    public void An_outage_reported_after_its_end_leaves_the_lab_up_and_loses_only_a_task_that_was_there(
        double commanded, string result)
    {
        _log = new TestLog().Decide(commanded, new TaskStart(0, 0, 0));
        _log.Report(3, "lab-up", "'lab': 'lab-1', 'occurredAt': '2027-01-06T08:00Z'");
        _log.Report(3, "lab-down", "'lab': 'lab-1', 'occurredAt': '2027-01-05T08:00Z'");

        Assert.False(_log.State.IsDown("lab-1", Day(3)));
        Assert.Equal(result, $"{_log.State.AttemptOf("c1")!.End?.Result}");
    }

    [Fact]
    public void An_overdue_task_is_flagged_once_for_each_expected_finish_and_never_ended()
    {
        Assert.Empty(_log.Flag(5.99));
        Assert.Equal(["task-overdue"], _log.Flag(6));
        Assert.True(DecisionRules.HasNews(_log.State));
        Assert.Empty(_log.Flag(9));
        Assert.Equal(4, TicksLeft(9));

        _log.Report(9, "finish-revised", "'commandId': 'c1', 'expectedFinishAt': '2027-01-24T08:00Z'");
        Assert.False(Flags.IsOverdue(_log.State, _log.State.AttemptOf("c1")!));
        Assert.Equal(11, TicksLeft(9));
        Assert.Empty(_log.Flag(20.9));
        Assert.Equal(["task-overdue"], _log.Flag(21));
        Assert.Single(_log.State.Running);
    }

    [Fact]
    public void Only_a_lab_that_confirms_its_starts_has_a_command_flagged_and_the_task_then_counts_as_not_begun()
    {
        _log = new TestLog("{'id': 'lab-1'}", "{'id': 'lab-1', 'confirmWithin': '2d'}");
        _log.Decide(0, new TaskStart(0, 0, 0), new TaskStart(1, 0, 1));

        Assert.Empty(_log.Flag(1.9));
        Assert.Equal(["command-unclaimed"], _log.Flag(2));
        Assert.Equal(["task-overdue"], _log.Flag(30));
        Assert.Equal([0, 30], _log.SituationOn(30).Projects.Take(2).Select(progress => progress.Elapsed));

        _log.Report(30, "task-started", "'commandId': 'c1'");
        Assert.False(Flags.IsUnclaimed(_log.State.AttemptOf("c1")!));
        Assert.Equal(Day(36), Assert.Single(Flags.Upcoming(_log.State)).At);
    }

    [Theory]
    [InlineData("2027-03-28T01:30", "2027-03-28T00:30:00Z")]
    [InlineData("2027-03-28T03:30", "2027-03-28T01:30:00Z")]
    [InlineData("2027-10-31T02:30+02:00", "2027-10-31T00:30:00Z")]
    [InlineData("2027-10-31T02:30+01:00", "2027-10-31T01:30:00Z")]
    [InlineData("2027-10-31 03:00:00", "2027-10-31T02:00:00Z")]
    public void A_time_is_read_in_the_portfolios_zone_across_changes_of_the_clocks(string written, string meant)
    {
        _log = new TestLog(InZurich).Decide(0, new TaskStart(0, 0, 0));

        TaskCompleted completed = _log.Complete(400, $"'commandId': 'c1', 'success': true, 'finishedAt': '{written}'");

        Assert.Equal(DateTimeOffset.Parse(meant, null), completed.OccurredAt());
        Assert.Null(_log.Report(401, _log.State.Reports[completed.ReportId].Report));
    }

    [Theory]
    [InlineData(true, "2027-03-28T02:30", "did not exist in Europe/Zurich")]
    [InlineData(true, "2027-10-31T02:30", "came twice in Europe/Zurich, at the offsets +02:00 and +01:00")]
    [InlineData(false, "2027-02-01T12:00", "has no UTC offset, and the portfolio has no timeZone")]
    public void A_time_that_is_not_one_instant_is_refused(bool hasZone, string written, string reason)
    {
        _log = new TestLog(hasZone ? InZurich : []).Decide(0, new TaskStart(0, 0, 0));

        string fields = $"'commandId': 'c1', 'success': true, 'finishedAt': '{written}'";
        ReportRejected rejected = Rejected(_log.Report(400, "task-completed", fields));

        Assert.Equal(RejectionCode.UnclearTime, rejected.Code);
        Assert.Contains(reason, rejected.Reason);
    }

    [Theory]
    [InlineData("lab-down", "'lab': 'Lab-1'", "UnknownLab")]
    [InlineData("lab-down", "'lab': 'lab-1', 'until': '2027-01-04T09:00Z'", "ImpossibleTime")]
    [InlineData("lab-up", "'lab': 'lab-1', 'occurredAt': '2028-01-01T00:00Z'", "ImpossibleTime")]
    [InlineData("task-declined", "'commandId': 'c1', 'occurredAt': '2027-01-01T00:00Z'", "ImpossibleTime")]
    [InlineData("task-declined", "'project': 'B', 'task': 'make'", "NotRunning")]
    [InlineData("finish-revised", "'commandId': 'c1', 'expectedFinishAt': '2027-01-05T00:00Z'", "ImpossibleTime")]
    public void A_report_that_cannot_be_true_is_rejected(string type, string fields, string code) =>
        Assert.Equal(code, $"{CodeOf(_log.Report(2, type, fields))}");

    [Fact]
    public void A_pin_that_names_a_lab_overrules_its_decline()
    {
        _log.Report(1, "task-declined", "'commandId': 'c1'");

        _log.Act(1, "pin", "'project': 'A', 'lab': 'lab-1'");

        Assert.Equal(["A@lab-1"], _log.Plan(1));
    }

    [Fact]
    public void An_older_estimate_that_arrives_late_does_not_replace_a_newer_one()
    {
        _log.Report(2, "finish-revised", "'commandId': 'c1', 'expectedFinishAt': '2027-01-24T08:00Z'");
        _log.Report(
            3,
            "finish-revised",
            "'commandId': 'c1', 'expectedFinishAt': '2027-01-14T08:00Z', 'occurredAt': '2027-01-05T08:00Z'");

        Assert.Equal(Day(20), Flags.DueAt(_log.State, _log.State.AttemptOf("c1")!));
    }

    [Fact]
    public void A_report_from_a_fast_clock_does_not_outrank_the_next_one()
    {
        _log.Report(1, "lab-down", "'lab': 'lab-2', 'occurredAt': '2027-01-05T08:04Z'");
        _log.Report(1.001, "lab-up", "'lab': 'lab-2'");

        Assert.False(_log.State.IsDown("lab-2", Day(2)));
    }

    private static RejectionCode CodeOf(PortfolioEvent? fact) => Rejected(fact).Code;

    private long TicksLeft(double day)
    {
        Situation situation = _log.SituationOn(day);
        int duration = Assert.Single(situation.TaskOf(0).Outcomes.Select(outcome => outcome.Duration).Distinct());
        return duration - situation.Projects[0].Elapsed;
    }
}

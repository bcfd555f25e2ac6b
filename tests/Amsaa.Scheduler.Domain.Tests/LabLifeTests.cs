using Amsaa.Planning.Decisions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Tests;

/// <summary>A and B cannot run together, for want of staff. C is released on day 7.</summary>
public sealed class LabLifeTests
{
    private static readonly string[] InZurich = ["\"tick\"", "\"timeZone\": \"Europe/Zurich\", \"tick\""];

    private Story _story = new Story().Decide(0, new TaskStart(0, 0, 0));

    [Fact]
    public void A_declined_task_goes_to_another_lab_and_is_blocked_once_all_have_declined()
    {
        _story.Act(0, "drop", "'project': 'B'");
        _story.Report(0.1, "task-declined", "'commandId': 'c1'");
        Assert.Equal(["A@lab-2"], _story.Plan(0.1));
        Assert.Null(_story.State.LastDecision!.UpperBound);

        _story.Report(0.2, "task-declined", "'project': 'A', 'task': 'screen'");
        Assert.Empty(_story.Plan(0.2));
        Assert.Equal(ProjectStatus.Blocked, Statuses.Of(_story.State, _story.State.Projects["A"]));
        Assert.Equal(RejectionCode.NotRunning, CodeOf(_story.Report(1, _story.Completion("c1"))));

        _story.Report(1, "lab-up", "'lab': 'lab-2'");
        Assert.Equal(["A@lab-2"], _story.Plan(1));
        Assert.Equal(0, Books.ProfitOf(_story.State).Amount);
    }

    [Fact]
    public void A_declined_task_waits_for_a_lab_that_will_take_it_and_others_use_the_one_that_would_not()
    {
        _story = new Story("\"staff\": 3", "\"staff\": 9", "\"release\": 7", "\"release\": 0").Decide(0, new TaskStart(0, 0, 0), new TaskStart(1, 0, 1));
        _story.Report(0.1, "task-declined", "'commandId': 'c1'");
        Assert.Equal(["C@lab-1"], _story.Plan(0.1));

        _story.Complete(2, _story.Completion("c2"));
        Assert.Equal(["A@lab-2"], _story.Plan(2));
    }

    [Fact]
    public void A_task_lost_with_its_lab_is_paid_for_cancelled_and_run_again_elsewhere()
    {
        _story.Report(2, "lab-down", "'lab': 'lab-1', 'cost': 90");

        Assert.Equal(["A@lab-2"], _story.Plan(2));
        Assert.Equal(-90, Books.ProfitOf(_story.State).Amount);
        Assert.Equal(("lab-1", "c1"), Assert.Single(_story.State.Notices.Values.Select(notice => (notice.Lab, notice.CancelledCommand))));
        Assert.Equal(RejectionCode.NotRunning, CodeOf(_story.Report(3, _story.Completion("c1"))));
    }

    [Fact]
    public void A_completion_that_crossed_the_outage_stands_and_the_second_attempt_no_longer_counts()
    {
        _story.Report(3, "lab-down", "'lab': 'lab-1'");
        _story.Plan(3);

        _story.Complete(3.5, _story.Completion("c1") with { FinishedAt = Story.Day(2.9) });

        Assert.Equal(["A@Größe"], _story.Plan(3.5));
        Assert.Empty(_story.State.Notices);
        Assert.Contains("no longer counts", string.Concat(Attention.For(_story.State)));
        _story.Complete(5, _story.Completion("c2", success: false));
        Assert.False(_story.State.Projects["A"].HasFailed);
    }

    [Fact]
    public void A_labs_return_is_a_decision_point_and_the_plan_counts_on_it()
    {
        _story.Complete(3, _story.Completion("c1"));
        _story.Report(3, "lab-down", "'lab': 'Größe', 'until': '2027-01-09T20:00Z'");

        Assert.Equal(["B@lab-1"], _story.Plan(3));
        Assert.True(_story.State.LastDecision!.ProvenOptimal);
        Assert.InRange(_story.State.LastDecision.ExpectedProfit!.Value, 7000, 9000);
        Assert.Equal(Story.Day(5.5), DecisionRules.DueAt(_story.State));
        Assert.Equal(["A@Größe"], _story.Plan(5.5));
    }

    [Fact]
    public void Work_goes_on_toward_the_last_lab_of_a_kind_that_has_no_return_date()
    {
        _story = new Story();
        _story.Report(0, "lab-down", "'lab': 'Größe'");

        Assert.NotEmpty(_story.Plan(0));
        Assert.InRange(_story.State.LastDecision!.ExpectedProfit!.Value, 4000, 9000);
        Assert.False(_story.State.LastDecision.ProvenOptimal);
    }

    [Fact]
    public void A_lab_may_finish_its_task_before_it_closes_and_moving_its_return_does_not_lose_it()
    {
        _story.Report(1, "lab-down", "'lab': 'lab-1', 'taskLost': false");
        _story.Report(2, "lab-down", "'lab': 'lab-1', 'until': '2027-03-01T00:00Z'");
        _story.Plan(2);
        Assert.DoesNotContain(_story.State.LastDecision!.Prices, price => price.Name.Contains('\0'));

        _story.Complete(3, _story.Completion("c1"));
        Assert.Equal(["A@Größe", "B@lab-2"], _story.Plan(3));
    }

    [Theory]
    [InlineData(0, "Lost")]
    [InlineData(2.5, "")]
    public void An_outage_heard_of_after_its_end_leaves_the_lab_up_and_loses_only_a_task_that_was_there(double commanded, string fate)
    {
        _story = new Story().Decide(commanded, new TaskStart(0, 0, 0));
        _story.Report(3, "lab-up", "'lab': 'lab-1', 'occurredAt': '2027-01-06T08:00Z'");
        _story.Report(3, "lab-down", "'lab': 'lab-1', 'occurredAt': '2027-01-05T08:00Z'");

        Assert.False(_story.State.IsDown("lab-1", Story.Day(3)));
        Assert.Equal(fate, $"{_story.State.AttemptOf("c1")!.End?.Result}");
    }

    [Fact]
    public void An_overdue_task_is_flagged_once_for_each_expected_finish_and_never_ended()
    {
        Assert.Empty(_story.Flag(5.99));
        Assert.Equal(["task-overdue"], _story.Flag(6));
        Assert.True(DecisionRules.HasNews(_story.State));
        Assert.Empty(_story.Flag(9));
        Assert.Equal(4, TicksLeft(9));

        _story.Report(9, "finish-revised", "'commandId': 'c1', 'expectedFinishAt': '2027-01-24T08:00Z'");
        Assert.False(Flags.IsOverdue(_story.State, _story.State.AttemptOf("c1")!));
        Assert.Equal(11, TicksLeft(9));
        Assert.Empty(_story.Flag(20.9));
        Assert.Equal(["task-overdue"], _story.Flag(21));
        Assert.Single(_story.State.Running);
    }

    [Fact]
    public void Only_a_lab_that_confirms_its_starts_has_a_command_flagged_and_the_task_then_counts_as_not_begun()
    {
        _story = new Story("{\"id\": \"lab-1\"}", "{\"id\": \"lab-1\", \"confirmWithin\": \"2d\"}").Decide(0, new TaskStart(0, 0, 0), new TaskStart(1, 0, 1));

        Assert.Empty(_story.Flag(1.9));
        Assert.Equal(["command-unclaimed"], _story.Flag(2));
        Assert.Equal(["task-overdue"], _story.Flag(30));
        Assert.Equal([0, 30], new PlannerInput(_story.State, Story.Day(30)).Situation.Projects.Take(2).Select(progress => progress.Elapsed));

        _story.Report(30, "task-started", "'commandId': 'c1'");
        Assert.False(Flags.IsUnclaimed(_story.State.AttemptOf("c1")!));
        Assert.Equal(Story.Day(36), Assert.Single(Flags.Coming(_story.State)).At);
    }

    [Theory]
    [InlineData("2027-03-28T01:30", "2027-03-28T00:30:00Z")]
    [InlineData("2027-03-28T03:30", "2027-03-28T01:30:00Z")]
    [InlineData("2027-10-31T02:30+02:00", "2027-10-31T00:30:00Z")]
    [InlineData("2027-10-31T02:30+01:00", "2027-10-31T01:30:00Z")]
    [InlineData("2027-10-31 03:00:00", "2027-10-31T02:00:00Z")]
    public void A_time_is_read_in_the_portfolios_zone_across_changes_of_the_clocks(string written, string meant)
    {
        _story = new Story(InZurich).Decide(0, new TaskStart(0, 0, 0));

        var completed = Assert.IsType<TaskCompleted>(_story.Report(400, "task-completed", $"'commandId': 'c1', 'success': true, 'finishedAt': '{written}'"));

        Assert.Equal(DateTimeOffset.Parse(meant, null), completed.OccurredAt());
        Assert.Null(_story.Report(401, _story.State.Reports[completed.ReportId].Report));
    }

    [Theory]
    [InlineData(true, "2027-03-28T02:30", "did not exist in Europe/Zurich")]
    [InlineData(true, "2027-10-31T02:30", "came twice in Europe/Zurich, at the offsets +02:00 and +01:00")]
    [InlineData(false, "2027-02-01T12:00", "has no UTC offset, and the portfolio has no timeZone")]
    public void A_time_that_is_not_one_instant_is_refused(bool hasZone, string written, string reason)
    {
        _story = new Story(hasZone ? InZurich : []).Decide(0, new TaskStart(0, 0, 0));

        var rejected = Assert.IsType<ReportRejected>(_story.Report(400, "task-completed", $"'commandId': 'c1', 'success': true, 'finishedAt': '{written}'"));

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
    public void A_report_that_cannot_be_true_is_rejected(string type, string fields, string code) => Assert.Equal(code, $"{CodeOf(_story.Report(2, type, fields))}");

    private static RejectionCode CodeOf(PortfolioEvent? fact) => Assert.IsType<ReportRejected>(fact).Code;

    private long TicksLeft(double day)
    {
        Situation situation = new PlannerInput(_story.State, Story.Day(day)).Situation;
        return Assert.Single(situation.TaskOf(0).Outcomes.Select(outcome => outcome.Duration).Distinct()) - situation.Projects[0].Elapsed;
    }
}

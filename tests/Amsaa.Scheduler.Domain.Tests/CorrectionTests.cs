using Amsaa.Planning.Decisions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Tests;

public sealed class CorrectionTests
{
    // A's screen ran from day 0 to 3 and was reported clean. Its tox has run since, as c2.
    private readonly TestLog _log = new TestLog().Decide(0, new TaskStart(0, 0, 0));

    public CorrectionTests()
    {
        _log.Complete(3, _log.Completion("c1"));
        _log.Decide(3, new TaskStart(0, 1, 2));
    }

    [Fact]
    public void A_correction_holds_the_old_and_new_values_and_the_report_can_still_be_repeated()
    {
        TaskCorrected corrected = Correct(4, "'commandId': 'c1', 'cost': 250, 'startedAt': '2027-01-05T08:00Z'");

        Assert.Equal((200, 250, "clean"), (corrected.Old.Cost, corrected.New.Cost, corrected.New.Outcome));
        Assert.Equal(-Discounted(250, day: 1), _log.Profit, 1e-5);
        Assert.Null(_log.Report(5, _log.State.Reports["r1"].Report));
        Assert.Null(_log.Act(5, "correct", "'commandId': 'c1', 'cost': 250"));
    }

    [Fact]
    public void When_a_success_becomes_a_failure_the_next_task_keeps_its_lab_is_paid_for_and_earns_nothing()
    {
        _log.Act(4, "correct", "'project': 'A', 'task': 'screen', 'success': false");

        Situation situation = _log.SituationOn(4);
        Assert.Equal(ProjectStage.Ended, situation.Projects[0].Stage);
        Assert.NotNull(situation.ProjectIn(2));
        Assert.Equal(["B@lab-1"], _log.Plan(4));

        _log.Complete(9, _log.Completion("c2") with { Cost = 700 });
        Assert.True(_log.State.Projects["A"].HasFailed);
        Assert.Equal(-150 - Discounted(700, day: 3), _log.Profit, 1e-5);

        _log.Act(10, "correct", "'commandId': 'c1', 'outcome': 'clean'");
        Assert.Equal(Discounted(9000, day: 9) - 200 - Discounted(700, day: 3), _log.Profit, 1e-5);
    }

    [Fact]
    public void A_corrected_outcome_changes_the_odds_of_the_task_that_is_running()
    {
        _log.Act(4, "correct", "'commandId': 'c1', 'outcome': 'weak'");

        Assert.Equal(1, _log.SituationOn(4).Projects[0].PreviousOutcome);
        Assert.Equal(-260, Books.ProfitOf(_log.State).Amount);
    }

    [Fact]
    public void A_failure_that_was_a_success_earns_and_a_corrected_finish_moves_the_revenue()
    {
        _log.Complete(25, _log.Completion("c2", success: false) with { Cost = 640 });

        Booking success = Correct(26, "'project': 'A', 'success': true").New;
        Booking earlier = Correct(26, "'project': 'A', 'finishedAt': '2027-01-24T08:00Z'").New;

        Assert.Equal(("safe", 640, 4500, 6000), (success.Outcome, success.Cost, success.Revenue, earlier.Revenue));
    }

    [Fact]
    public void A_result_that_is_struck_out_lets_the_task_run_again_and_keeps_its_cost()
    {
        _log.Act(4, "correct", "'commandId': 'c1', 'rerun': true");
        _log.Act(4, "abort", "'commandId': 'c2'");

        Assert.Equal(["A@lab-1"], _log.Plan(4));
        Assert.Equal(("screen", -200), (_log.State.LastDecision!.Start[0].Task, Books.ProfitOf(_log.State).Amount));
    }

    [Theory]
    [InlineData("'commandId': 'c1'", "Say what to correct")]
    [InlineData("'commandId': 'c2', 'cost': 5", "still running")]
    [InlineData("'commandId': 'c1', 'outcome': 'dead', 'success': true", "is a failure")]
    [InlineData("'commandId': 'c1', 'outcome': 'claen'", "Did you mean \"clean\"?")]
    [InlineData("'commandId': 'c1', 'rerun': true, 'success': true", "both given and struck out")]
    [InlineData("'commandId': 'c1', 'finishedAt': '2027-02-01T00:00Z'", "in the future")]
    [InlineData("'commandId': 'c1', 'finishedAt': '2027-01-01T00:00Z'", "before the task's start")]
    [InlineData("'commandId': 'c1', 'startedAt': '2027-01-08T00:00Z'", "after the task's end")]
    public void A_correction_that_cannot_be_true_is_refused(string fields, string reason) =>
        Assert.Contains(reason, Assert.Throws<RefusedException>(() => _log.Act(5, "correct", fields)).Message);

    [Fact]
    public void A_cost_that_the_lab_reported_stays_when_the_outcome_changes_even_if_it_is_the_models()
    {
        _log.Complete(9, _log.Completion("c2") with { Outcome = "safe", Cost = 700 });

        Assert.Equal(700, Correct(10, "'commandId': 'c2', 'outcome': 'toxic'").New.Cost);
    }

    private TaskCorrected Correct(double day, string fields) =>
        Assert.IsType<TaskCorrected>(_log.Act(day, "correct", fields));
}

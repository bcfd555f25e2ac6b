using Amsaa.Planning.Decisions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Tests;

public sealed class DecisionRulesTests
{
    private readonly TestLog _log = new();

    [Fact]
    public void A_decision_is_due_at_the_start_on_news_and_at_each_release()
    {
        Assert.Equal(Day(0), DecisionRules.DueAt(_log.State));
        Assert.Equal(Day(7), DecisionRules.DueAt(_log.Decide(0, new TaskStart(0, 0, 0)).State));

        _log.Complete(3, _log.Completion("c1"));
        Assert.True(DecisionRules.DueAt(_log.State) <= Day(3));
        Assert.Equal(Day(7), DecisionRules.DueAt(_log.Decide(6.999).State));
        Assert.Null(DecisionRules.DueAt(_log.Decide(7).State));
    }

    [Fact]
    public void Only_news_or_another_decision_makes_a_plan_stale()
    {
        PortfolioState plannedOn = _log.Decide(0, new TaskStart(0, 0, 0), new TaskStart(1, 0, 1)).State;

        _log.Append(new CommandDispatched("c1", "queue"), 0);
        _log.Report(0.1, _log.Completion("unknown"));
        _log.Report(0.9, new StartReport { ReportId = "prompt", CommandId = "c1" });
        Assert.False(DecisionRules.IsStale(plannedOn, _log.State));

        _log.Report(1, new StartReport { ReportId = "late", CommandId = "c2" });
        Assert.True(DecisionRules.IsStale(plannedOn, _log.State));
        Assert.True(DecisionRules.IsStale(_log.State, _log.Decide(1).State));
    }

    [Fact]
    public void The_planner_sees_whole_ticks_rounded_down()
    {
        _log.Decide(0.5, new TaskStart(0, 0, 0), new TaskStart(1, 0, 1));
        _log.Complete(2, _log.Completion("c2", success: false));
        _log.Complete(5.7, _log.Completion("c1") with { Outcome = "weak" });
        _log.Decide(5.8, new TaskStart(0, 1, 2));

        Situation situation = _log.SituationOn(8.7);

        Assert.Equal(8, situation.Now);
        Assert.Equal(
            [ProjectProgress.Running(1, 1, 2, 2), ProjectProgress.Ended, ProjectProgress.Ready(0, 0)],
            situation.Projects);
        Assert.Equal(-Discounted(310, day: 0.5), situation.Profit, 1e-5);
    }

    [Fact]
    public void The_fold_refuses_what_could_not_have_happened()
    {
        _log.Decide(0, new TaskStart(0, 0, 0));
        TaskCompleted completed = _log.Complete(3, _log.Completion("c1"));
        DecisionMade again = _log.State.LastDecision! with { Start = [new("c2", "A", "screen", "lab-1")] };

        Assert.Throws<InvalidDataException>(() => Fold.Apply(null, completed, Day(0)));
        Assert.Throws<InvalidDataException>(() => _log.Append(completed, 4));
        Assert.Throws<InvalidDataException>(() => _log.Append(_log.Events[0], 4));
        Assert.Throws<InvalidDataException>(() => _log.Append(new CommandDispatched("c9", "queue"), 4));
        Assert.Throws<InvalidDataException>(() => _log.Append(again, 4));
    }
}

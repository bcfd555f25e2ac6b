using Amsaa.Planning.Decisions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Tests;

public sealed class DecisionRulesTests
{
    private readonly Story _story = new();

    [Fact]
    public void A_decision_is_due_at_the_start_on_news_and_at_each_release()
    {
        Assert.Equal(Story.Start, DecisionRules.DueAt(_story.State));
        Assert.Equal(Story.Day(7), DecisionRules.DueAt(_story.Decide(0, new TaskStart(0, 0, 0)).State));

        _story.Complete(3, _story.Completion("c1"));
        Assert.True(DecisionRules.DueAt(_story.State) <= Story.Day(3));
        Assert.Equal(Story.Day(7), DecisionRules.DueAt(_story.Decide(6.999).State));
        Assert.Null(DecisionRules.DueAt(_story.Decide(7).State));
    }

    [Fact]
    public void Only_news_or_another_decision_makes_a_plan_stale()
    {
        PortfolioState plannedOn = _story.Decide(0, new TaskStart(0, 0, 0), new TaskStart(1, 0, 1)).State;

        _story.Append(new CommandDispatched("c1", "queue"), 0);
        _story.Report(0.1, _story.Completion("unknown"));
        _story.Report(0.9, new StartReport { ReportId = "prompt", CommandId = "c1" });
        Assert.False(DecisionRules.IsStale(plannedOn, _story.State));

        _story.Report(1, new StartReport { ReportId = "late", CommandId = "c2" });
        Assert.True(DecisionRules.IsStale(plannedOn, _story.State));
        Assert.True(DecisionRules.IsStale(_story.State, _story.Decide(1).State));
    }

    [Fact]
    public void The_planner_sees_whole_ticks_rounded_down()
    {
        _story.Decide(0.5, new TaskStart(0, 0, 0), new TaskStart(1, 0, 1));
        _story.Complete(2, _story.Completion("c2", success: false));
        _story.Complete(5.7, _story.Completion("c1") with { Outcome = "weak" });
        _story.Decide(5.8, new TaskStart(0, 1, 2));

        Situation situation = new PlannerInput(_story.State, Story.Day(8.7)).Situation;

        Assert.Equal(8, situation.Now);
        Assert.Equal([ProjectProgress.Running(1, 1, 2, 2), ProjectProgress.Ended, ProjectProgress.Ready(0, 0)], situation.Projects);
        Assert.Equal(-310 / Math.Pow(1.01, 0.5), situation.Profit, 1e-5);
    }

    [Fact]
    public void The_fold_refuses_what_could_not_have_happened()
    {
        _story.Decide(0, new TaskStart(0, 0, 0));
        TaskCompleted completed = _story.Complete(3, _story.Completion("c1"));

        Assert.Throws<InvalidDataException>(() => Fold.Apply(null, completed, Story.Start));
        Assert.Throws<InvalidDataException>(() => _story.Append(completed, 4));
        Assert.Throws<InvalidDataException>(() => _story.Append(_story.Events[0], 4));
        Assert.Throws<InvalidDataException>(() => _story.Append(new CommandDispatched("c9", "queue"), 4));
        Assert.Throws<InvalidDataException>(() => _story.Append(_story.State.LastDecision! with { Start = [new CommandedStart("c2", "A", "screen", "lab-1")] }, 4));
    }
}

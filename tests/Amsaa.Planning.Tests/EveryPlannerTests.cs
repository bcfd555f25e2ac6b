using Amsaa.Planning.Decisions;
using Amsaa.Planning.Simulation;
using Amsaa.Planning.Tests.Generators;
using Amsaa.Planning.Tests.Twins;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Tests;

public class EveryPlannerTests
{
    public static TheoryData<string> Names => [.. Planners.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void Its_decision_and_runners_up_keep_the_rules(string planner) => TinyCases.ForEach(0, 200, (now, seed) =>
    {
        var settings = new PlanSettings { Planner = planner, Scenarios = 20, Seed = (ulong)seed };

        Decision decision = Build.Decide(now, settings);

        Assert.Null(decision.Error);
        Assert.Null(decision.Fallback);
        Assert.NotNull(decision.ExpectedProfit);
        Rules.AssertSound(now, decision.Starts);
        Assert.All(decision.Alternatives, other => Rules.AssertSound(now, other.Starts));
    });

    [Theory]
    [MemberData(nameof(Names))]
    public void The_recorded_work_makes_the_same_decision_again(string planner) =>
        TinyCases.ForEach(1, 80, maxProjects: 9, check: (now, seed) =>
        {
            var settings = new PlanSettings
            {
                Planner = planner,
                Seed = (ulong)seed,
                NeverStall = true,
                Threads = 4,
                Deadline = TimeSpan.FromMilliseconds(seed % 16),
            };
            Decision first = Build.Decide(now, settings);

            Decision again = Build.Decide(now, Repeating(first, settings) with { Threads = 1 });

            Assert.Equal(first.Text(), again.Text());
        });

    [Theory]
    [MemberData(nameof(Names))]
    public void With_no_time_the_priority_rule_answers(string planner)
    {
        Situation now = Build.AtStart(
            1, Build.Project(500, 100, Build.Sure(5, 10)), Build.Project(300, 100, Build.Sure(1, 10)));

        Decision decision = Build.Decide(now, new PlanSettings { Planner = planner, Deadline = TimeSpan.Zero });

        Assert.Equal([1], decision.Starts.Projects());
        Assert.Equal(planner == "priority" ? null : FallbackCause.Deadline, decision.Fallback);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_portfolio_at_the_limits_gets_a_sound_decision_under_any_deadline(string planner)
    {
        ProjectTask task = Build.Task([.. Build.Many(7, i => ((i + 1) * 40, 5m, true, 0.142)), (320, 5, false, 0.006)]);
        ProjectTask[] tasks = Build.Many(50, _ => task with { Uses = [new ResourceUse(0, 2)] });
        Portfolio portfolio = Build.Portfolio(500, Build.Many(1000, i => Build.Project(50_000 + i, 20_000, tasks)));
        var now = Situation.AtStart(portfolio with { Resources = [new Resource("staff", 900)] });
        var settings = new PlanSettings { Planner = planner, Deadline = TimeSpan.Zero };

        Decision atOnce = Build.Decide(now, settings);
        Decision later = Build.Decide(now, settings with { Deadline = TimeSpan.FromMilliseconds(400) });

        Assert.Equal(FallbackCause.Size, atOnce.Fallback);
        Assert.Equal(Enumerable.Range(550, 450), atOnce.Starts.Projects());
        Assert.Equal(atOnce.Text(), Build.Decide(now, Repeating(atOnce, settings)).Text());
        Assert.Null(later.Error);
        Assert.NotEmpty(later.Starts);
        Rules.AssertSound(now, later.Starts);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_project_that_cannot_pay_is_dropped(string planner)
    {
        Project hopeless = Build.Project(100, 100, Build.Sure(1, 10), Build.Sure(1, 95));
        Situation now = Build.AtStart(2, hopeless, Build.Project(300, 100, Build.Sure(1, 10)));

        Decision decision = Build.Decide(now, new PlanSettings { Planner = planner, Scenarios = 10 });

        Assert.Equal([1], decision.Starts.Projects());
        Assert.Equal(287, decision.ExpectedProfit);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void An_overdue_task_is_planned_to_end_at_the_next_tick_and_nothing_is_proved(string planner)
    {
        Project project = Build.Project(1000, 100, Build.Task((2, 10, false, 0.5), (5, 30, true, 0.5)));
        var now = new Situation(Build.Portfolio(1, project), 9, [ProjectProgress.Running(0, 0, 0, 9)], 0);

        Decision decision = Build.Decide(now, new PlanSettings { Planner = planner, Scenarios = 10 });

        Assert.Equal(900 - 30, decision.ExpectedProfit);
        Assert.False(decision.ProvenOptimal);
        Assert.Null(decision.UpperBound);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Cancellation_throws_and_gives_no_decision(string planner)
    {
        var settings = new PlanSettings { Planner = planner, Scenarios = 1_000_000 };
        var cancelled = new CancellationToken(canceled: true);

        Assert.ThrowsAny<OperationCanceledException>(
            () => Planners.Decide(TinyCases.Situation(1), settings, cancelled));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void One_seed_gives_it_the_same_future_as_any_other_planner(string planner)
    {
        Portfolio portfolio = TinyCases.Portfolio(new Random(5));
        var future = Future.Draw(portfolio, 7, 3);
        var settings = new PlanSettings { Planner = planner, Scenarios = 10, Seed = 7 };

        SimulatedRun run = Planners.Simulate(portfolio, settings, 3, TestContext.Current.CancellationToken);

        Assert.NotEmpty(run.Tasks);
        Assert.All(run.Tasks, task => Assert.Equal(future.OutcomeOf(task.Project, task.Task), task.Outcome));
    }

    [Fact]
    public void An_unknown_planner_is_refused_with_the_valid_names()
    {
        Exception refusal = Assert.Throws<ArgumentException>(() => Planners.VersionOf("best"));

        Assert.Contains("amsaa, one-step, b-rtdp, hc-dp, priority", refusal.Message);
    }

    private static PlanSettings Repeating(Decision decision, PlanSettings settings) =>
        settings with { Repeat = decision.Work, RepeatFallback = decision.Fallback };
}

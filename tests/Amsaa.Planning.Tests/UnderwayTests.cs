using Amsaa.Planning.Decisions;
using Amsaa.Planning.Forecasting;
using Amsaa.Planning.Simulation;
using Amsaa.Planning.Statistics;
using Amsaa.Planning.Tests.Generators;
using Amsaa.Portfolios.Model;
using static Amsaa.Planning.Tests.Generators.Build;

namespace Amsaa.Planning.Tests;

/// <summary>Situations that only a live portfolio, or one with a head start, can be in.</summary>
public sealed class UnderwayTests
{
    private static readonly PlanSettings Exact = new() { Scenarios = 100, Threads = 1 };
    private static readonly ProjectTask Gamble = Task((2, 50, false, 0.3), (4, 80, true, 0.4), (7, 90, true, 0.3));

    public static TheoryData<string> Names => [.. Planners.Names];

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public void Simulated_runs_from_a_head_start_earn_what_the_proof_expects()
    {
        Portfolio portfolio = Portfolio(
            2,
            Project(900, 40, Sure(3, 999)) with { Done = [0] },
            Project(2000, 30, Gamble, Gamble, Gamble) with { Done = [2], Running = new RunningAtStart("lab-2", 3) },
            Project(1500, 25, Gamble, Gamble) with { Running = new RunningAtStart("lab-1", 50) },
            Project(1000, 20, Gamble));
        portfolio = portfolio with { DiscountPerTick = 0.01 };

        Decision first = Decide(Situation.AtStart(portfolio), Exact);
        SimulatedRun[] runs = Many(300, run => Planners.Simulate(portfolio, Exact, run, Cancel));

        Assert.All(
            [Estimate.Of(runs.Select(run => run.Profit)), Estimate.Of(runs.Select(run => run.Profit - run.Luck))],
            mean => Assert.Equal(first.ExpectedProfit!.Value, mean.Mean, 3 * mean.StandardError));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_later_task_that_must_wait_is_planned_like_a_release(string planner)
    {
        Project other = Project(1000, 20, Gamble, Gamble);
        Portfolio portfolio = Portfolio(1, Project(3000, 30, Sure(1, 1), Gamble), other);
        ProjectProgress delayed = ProjectProgress.Ready(1, 0) with { NotBefore = 5 };
        var waiting = new Situation(portfolio, 0, [delayed, ProjectProgress.Ready(0, 0)], 0);
        Situation released = AtStart(1, Project(3000, 30, Gamble) with { Release = 5 }, other);
        PlanSettings settings = Exact with { Planner = planner };

        Decision decision = Decide(waiting, settings);

        Assert.Equal(Decide(released, settings).Text(), decision.Text());
        Assert.DoesNotContain(0, decision.Starts.Projects());
    }

    [Fact]
    public void Removing_a_lab_leaves_a_task_in_the_lab_that_runs_it()
    {
        var now = new Situation(Portfolio(3, Project(900, 40, Gamble)), 1, [ProjectProgress.Running(0, 0, 2, 1)], 0);

        Situation after = now.RemoveLab(0);

        Assert.Equal(["lab-2", "lab-3"], after.Portfolio.Labs.Select(lab => lab.Id.Value));
        Assert.Equal(1, after.Projects[0].Lab);
    }

    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(2, 0)]
    public void Running_on_to_an_announced_end_does_not_change_the_odds(int knownSince, double chanceOfFailure)
    {
        // A failure takes 2 ticks, so only a task that had already run that long is known not to fail.
        var now = new Situation(Portfolio(1, Project(900, 40, Gamble)), 3, [ProjectProgress.Running(0, 0, 0, 3)], 0);

        ProjectTask task = now.EndIn(0, ticks: 5, knownSince).TaskOf(0);

        Assert.Equal([8, 8, 8], task.Outcomes.Select(outcome => outcome.Duration));
        Assert.Equal(chanceOfFailure, task.Odds[0][0], 1e-9);
    }

    [Fact]
    public void A_pin_costs_what_it_delays_whether_its_chance_is_now_or_later()
    {
        // Going first gains the second project 2 ticks at 10 each, and loses the first 4 ticks at 100.
        Project[] projects = [Project(2000, 20, Sure(2, 0)), Project(200, 20, Sure(4, 0))];
        var free = Situation.AtStart(Portfolio(1, projects));
        Situation busy = free.AddStandIn(Sure(3, 0), 0, 0);
        Situation started = free with { Projects = [ProjectProgress.Ready(0, 0), ProjectProgress.Running(0, 0, 0, 0)] };

        Interval now = WhatIf.CostOfPin(free, 1, 0, started, Exact, Cancel);
        Interval later = WhatIf.CostOfPin(busy, 1, 0, null, Exact, Cancel);

        Assert.Equal(Interval.Exactly(380), now);
        Assert.Equal(380, later.Mean, 1e-6);
        Assert.Equal(0, WhatIf.CostOfPin(busy, 0, 0, null, Exact, Cancel).Mean);
    }
}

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
        SimulatedRun[] runs = [.. Enumerable.Range(0, 300).Select(run => Planners.Simulate(portfolio, Exact, run, Cancel))];

        Assert.All(
            [Estimate.Of(runs.Select(run => run.Profit)), Estimate.Of(runs.Select(run => run.Profit - run.Luck))],
            mean => Assert.Equal(first.ExpectedProfit!.Value, mean.Mean, 3 * mean.StandardError));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_later_task_that_must_wait_is_planned_like_a_release(string planner)
    {
        Project other = Project(1000, 20, Gamble, Gamble);
        var waiting = new Situation(Portfolio(1, Project(3000, 30, Sure(1, 1), Gamble), other), 0, [ProjectProgress.Ready(1, 0) with { NotBefore = 5 }, ProjectProgress.Ready(0, 0)], 0);
        var released = Situation.AtStart(Portfolio(1, Project(3000, 30, Gamble) with { Release = 5 }, other));

        Decision[] decisions = [.. new[] { waiting, released }.Select(situation => Decide(situation, Exact with { Planner = planner }))];

        Assert.Equal(decisions[1].Text(), decisions[0].Text());
        Assert.DoesNotContain(0, decisions[0].Starts.Projects());
    }

    [Fact]
    public void A_pin_costs_what_it_delays_whether_its_chance_is_now_or_later()
    {
        // Going first gains the second project 2 ticks at 10 each, and loses the first 4 ticks at 100.
        Project[] projects = [Project(2000, 20, Sure(2, 0)), Project(200, 20, Sure(4, 0))];
        var free = Situation.AtStart(Portfolio(1, projects));
        Situation busy = free.AddStandIn(Sure(3, 0), 0, 0);

        Interval now = WhatIf.CostOfPin(free, 1, 0, free with { Projects = [ProjectProgress.Ready(0, 0), ProjectProgress.Running(0, 0, 0, 0)] }, Exact, Cancel);
        Interval later = WhatIf.CostOfPin(busy, 1, 0, null, Exact, Cancel);

        Assert.Equal(Interval.Exactly(380), now);
        Assert.Equal(380, later.Mean, 1e-6);
        Assert.Equal(0, WhatIf.CostOfPin(busy, 0, 0, null, Exact, Cancel).Mean);
    }
}

using Amsaa.Planning.Decisions;
using Amsaa.Planning.Tests.Generators;
using Amsaa.Planning.Tests.Twins;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Tests;

public class AmsaaPlusTests
{
    private static readonly PlanSettings Plus = new() { Planner = "amsaa-plus" };

    [Theory]
    [MemberData(nameof(Tiny.Batches), 4, MemberType = typeof(Tiny))]
    public void What_it_proves_is_the_brute_force_optimum_with_true_runners_up(int batch) => Tiny.ForEach(batch, 150, (now, seed) =>
    {
        Decision decision = Build.Decide(now, Plus with { Repeat = new WorkDone(0, 1 + (seed % 40), 3), Threads = 1 + (seed % 3) });

        var truth = new BruteForce();
        var choices = Rules.Choices(now).Select(starts => (starts.Length, Value: truth.ValueOf(now, starts))).OrderByDescending(c => c.Value).ToList();
        Assert.True(decision.ProvenOptimal);
        Assert.Equal(choices[0].Value, decision.ExpectedProfit!.Value, 1e-4);
        Assert.Equal(decision.ExpectedProfit, decision.UpperBound);
        Assert.Equal(choices[0].Value, truth.ValueOf(now, decision.Starts.Projects()), 1e-4);
        Assert.Equal(choices.Where(c => c.Value > choices[0].Value - 1e-9).Max(c => c.Length), decision.Starts.Length);
        Assert.Equal(choices.Skip(1).Take(2).Select(c => choices[0].Value - c.Value), decision.Alternatives.Select(a => a.GivesUp), (a, b) => Math.Abs(a - b) < 1e-4);
        Assert.All(decision.Alternatives, other => Assert.Equal(choices[0].Value - other.GivesUp, truth.ValueOf(now, other.Starts.Projects()), 1e-4));
    });

    [Theory]
    [MemberData(nameof(Tiny.Batches), 2, MemberType = typeof(Tiny))]
    public void Wherever_the_deadline_cuts_it_the_bound_holds_and_no_proof_is_false(int batch) => Tiny.ForEach(4 + batch, 150, (now, seed) =>
    {
        Decision decision = Build.Decide(now, Plus with { Deadline = TimeSpan.FromMilliseconds(0.6 + (seed % 20 * 0.05)) });

        var truth = new BruteForce();
        Assert.Null(decision.Error);
        Assert.False(decision.UpperBound < truth.Optimum(now) - 1e-4);
        Assert.False(decision.ProvenOptimal && Math.Abs(decision.ExpectedProfit!.Value - truth.Optimum(now)) > 1e-4);
        Assert.False(decision.ProvenOptimal && truth.ValueOf(now, decision.Starts.Projects()) < truth.Optimum(now) - 1e-4);
    });

    [Theory]
    [InlineData(1)]
    [InlineData(300)]
    public void With_no_proof_the_bound_holds_on_coarse_and_fine_clocks(int stretch) => Tiny.ForEach(0, 150, maxProjects: 3, stretch: stretch, check: (now, seed) =>
    {
        Decision estimated = Build.Decide(now, Plus with { Repeat = new WorkDone(40, 1 + (seed % 80), 0) });

        // Brute force goes a tick at a time, so on a fine clock the proof, which is checked against it above, stands in.
        double optimum = stretch == 1 ? new BruteForce().Optimum(now) : Build.Decide(now, Plus with { Repeat = new WorkDone(0, 5, 1) }).ExpectedProfit!.Value;
        Assert.False(estimated.ProvenOptimal);
        Assert.InRange(estimated.UpperBound!.Value, optimum - 1e-4, double.MaxValue);
        Assert.InRange(estimated.ExpectedProfit!.Value, double.MinValue, estimated.UpperBound.Value);
    });

    [Theory]
    [InlineData(5, 0, 3)]
    [InlineData(5, 100, 1)]
    [InlineData(300, 100, 0)]
    public void One_thread_and_four_make_the_same_decision(int maxProjects, int scenarios, int proofs) => Tiny.ForEach(0, proofs > 0 ? 60 : 4, maxProjects: maxProjects, stretch: 4, check: (now, seed) =>
    {
        PlanSettings settings = Plus with { Seed = (ulong)seed, Repeat = new WorkDone(scenarios, 20, proofs) };

        Assert.Equal(Build.Decide(now, settings with { Threads = 1 }).Text(), Build.Decide(now, settings with { Threads = 4 }).Text());
    });

    [Fact]
    public void The_dearest_price_names_the_bottleneck()
    {
        ProjectTask animalStudy = Build.Task((4, 50, true, 0.7), (6, 50, false, 0.3)) with { LabKind = "animal" };
        Portfolio portfolio = Build.Portfolio(4, [.. Enumerable.Range(0, 4).Select(_ => Build.Project(5000, 50, Build.Sure(2, 10), animalStudy))]);

        Decision decision = Build.Decide(Situation.AtStart(portfolio with { Labs = portfolio.Labs.Add(new Lab("vivarium", "animal")) }), Plus with { Scenarios = 100 });

        Assert.Equal(["animal", ""], decision.Prices.Select(price => price.Name));
        Assert.InRange(decision.Prices[0].PerTick, 35, 280);
        Assert.Equal(0, decision.Prices[1].PerTick);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void Twin_projects_are_too_close_to_call(int proofs)
    {
        Project twin = Build.Project(5000, 50, Build.Task((4, 50, true, 0.7), (6, 50, false, 0.3)));

        Decision decision = Build.Decide(Situation.AtStart(Build.Portfolio(1, twin, twin)), Plus with { Repeat = new WorkDone(200, 20, proofs) });

        Assert.Equal([true, false], decision.Alternatives.Select(other => other.TooCloseToCall));
        Assert.Empty(decision.Alternatives[1].Starts);
    }

    [Fact]
    public void Tasks_that_end_together_in_a_billion_ways_are_estimated_and_not_listed()
    {
        ProjectTask first = Build.Task([.. Enumerable.Range(0, 32).Select(_ => (2, 10m, true, 1.0 / 32))]);
        ProjectTask second = Build.Task((1, 10, true, 0), (3, 10, false, 0)) with { Odds = [.. Enumerable.Range(1, 32).Select(i => ImmutableArray.Create(i / 33.0, 1 - (i / 33.0)))] };
        Portfolio portfolio = Build.Portfolio(6, [.. Enumerable.Range(0, 7).Select(i => Build.Project(9000 + i, 50, first, second))]);

        Decision decision = Build.Decide(Situation.AtStart(portfolio), Plus with { Scenarios = 100 });

        Assert.Equal((6, false, null), (decision.Starts.Length, decision.ProvenOptimal, decision.Fallback));
    }

    [Fact]
    public void At_the_memory_cap_it_answers_with_its_best_so_far()
    {
        Portfolio portfolio = Build.Portfolio(2, [.. Enumerable.Range(0, 9).Select(i => Build.Project(
            9000 + (i * 37), 120, [.. Enumerable.Range(0, 3).Select(t => Build.Task((1 + ((i + t) % 3), 50, true, 0.5), (4, 60, true, 0.3), (2, 70, false, 0.2)))]))]);

        Decision decision = Build.Decide(Situation.AtStart(portfolio), Plus with { Deadline = TimeSpan.FromHours(1), Scenarios = 50, MemoryCapBytes = 16 << 20 });

        Assert.False(decision.ProvenOptimal);
        Assert.Null(decision.Fallback);
        Assert.Equal(2, decision.Starts.Length);
        Assert.InRange(decision.ExpectedProfit!.Value, 0.9 * decision.UpperBound!.Value, decision.UpperBound.Value);
    }
}

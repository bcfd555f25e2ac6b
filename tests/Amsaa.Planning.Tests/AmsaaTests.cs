using Amsaa.Planning.Anticipation;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Tests.Generators;
using Amsaa.Planning.Tests.Twins;
using Amsaa.Portfolios.Model;
using Amsaa.Search.Engine;
using Amsaa.Search.Engine.Sampling;

namespace Amsaa.Planning.Tests;

public class AmsaaTests
{
    [Theory]
    [MemberData(nameof(Tiny.Batches), 4, MemberType = typeof(Tiny))]
    public void On_the_full_weighted_scenario_set_it_finds_the_exact_optimum(int batch) => Tiny.ForEach(batch, 100, maxProjects: 3, check: (now, seed) =>
    {
        var problem = new Problem(now);
        using var cache = new OfflineCache();
        using AmsaaSearch<Scenario> search = NewSearch(problem, cache, threads: 1 + (seed % 3));
        foreach ((int[] endings, double odds) in EveryScenario(problem, 0, problem.Chains.IsEmpty ? -1 : 0, new int[problem.TaskCount], 1))
        {
            search.Add(new Scenario(problem, endings), odds);
        }

        Decision decision = DecisionWriter.Write(problem, PlannerAnswer.From(Solve(search, problem), problem.TieTolerance));

        var truth = new BruteForce();
        Assert.Equal(truth.Optimum(now), decision.ExpectedProfit!.Value, 1e-4);
        Assert.Equal(truth.Optimum(now), truth.ValueOf(now, decision.Starts.Projects()), 1e-4);
    });

    [Theory]
    [MemberData(nameof(Tiny.Batches), 2, MemberType = typeof(Tiny))]
    public void A_sample_grown_by_steps_has_the_value_of_the_same_sample_solved_at_once(int batch) => Tiny.ForEach(batch, 60, (now, seed) =>
    {
        var problem = new Problem(now);
        using var cache = new OfflineCache();
        using AmsaaSearch<Scenario> grown = NewSearch(problem, cache, threads: 1 + (seed % 2)), atOnce = NewSearch(problem, cache, threads: 1);
        List<ValuedStarts> last = [];
        while (grown.SampleSize < 60)
        {
            for (int size = grown.NextSampleSize; grown.SampleSize < size;)
            {
                var scenario = Scenario.Draw(problem, (ulong)seed, grown.SampleSize);
                grown.Add(scenario);
                atOnce.Add(scenario);
            }

            last = Solve(grown, problem);
        }

        Assert.Equal(Solve(atOnce, problem), last, (a, b) => a.Starts.SequenceEqual(b.Starts) && Math.Abs(a.Value - b.Value) < 1e-7);
    });

    [Fact]
    public void A_large_sample_grown_under_a_deadline_gives_the_decision_of_one_solved_at_once() => Tiny.ForEach(0, 25, (now, seed) =>
    {
        var settings = new PlanSettings { Planner = "amsaa", Scenarios = 300, Seed = (ulong)seed };

        Decision atOnce = Build.Decide(now, settings);

        Assert.Equal(atOnce.Text(), Build.Decide(now, settings with { Deadline = TimeSpan.FromHours(1) }).Text());
        Assert.Equal(Math.Min(2, Rules.Choices(now).Count() - 1), atOnce.Alternatives.Length);
        Assert.DoesNotContain(atOnce.Alternatives, other => other.Starts.SequenceEqual(atOnce.Starts));
    });

    [Fact]
    public void Scenarios_are_conditional_on_how_long_a_task_has_run()
    {
        Portfolio portfolio = Build.Portfolio(1, Build.Project(1000, 100, Build.Task((2, 10, false, 0.9), (5, 30, true, 0.1))));
        var now = new Situation(portfolio, 2, [ProjectProgress.Running(0, 0, 0, 2)], 0);

        Assert.Equal(950 - 30, Build.Decide(now, new PlanSettings { Planner = "amsaa", Scenarios = 50 }).ExpectedProfit);
    }

    [Fact]
    public void A_daemon_is_not_left_idle_by_an_unlucky_sample()
    {
        var now = Situation.AtStart(Build.Portfolio(1, Build.Project(1_000_000, 100, Build.Task((1, 10, false, 0.999), (1, 10, true, 0.001)))));
        var settings = new PlanSettings { Planner = "amsaa", Scenarios = 3 };

        Decision guarded = Build.Decide(now, settings with { NeverStall = true });

        Assert.Empty(Build.Decide(now, settings).Starts);
        Assert.Equal([0], guarded.Starts.Projects());
        Assert.Equal(FallbackCause.Stall, guarded.Fallback);
    }

    private static AmsaaSearch<Scenario> NewSearch(Problem problem, OfflineCache cache, int threads) =>
        new(watch => new SchedulingMdp(problem, cache, watch), SchedulingMdp.Root(problem), problem.Scale, threads, 1 << 28);

    private static List<ValuedStarts> Solve(AmsaaSearch<Scenario> search, Problem problem) =>
        search.Solve((value, watch) => new BestChoices(problem, value, watch, 3).Find(), Budget.Unlimited)!;

    private static IEnumerable<(int[] Endings, double Odds)> EveryScenario(Problem problem, int project, int at, int[] endings, double odds)
    {
        if (at < 0)
        {
            return project + 1 < problem.Chains.Length ? EveryScenario(problem, project + 1, problem.Chains[project + 1].FirstStep, endings, odds) : [(endings, odds)];
        }

        ChainStep step = problem.Steps[at];
        return Enumerable.Range(0, step.Odds.Length).Where(i => step.Odds[i] > 0).SelectMany(i =>
        {
            int[] chosen = [.. endings];
            chosen[step.Task] = step.FirstEnding + i;
            return EveryScenario(problem, project, problem.Endings[step.FirstEnding + i].Next, chosen, odds * step.Odds[i]);
        });
    }
}

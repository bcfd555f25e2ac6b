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
    [MemberData(nameof(TinyCases.Batches), 4, MemberType = typeof(TinyCases))]
    public void On_the_full_weighted_scenario_set_it_finds_the_exact_optimum(int batch) =>
        TinyCases.ForEach(batch, 100, maxProjects: 3, check: (now, seed) =>
        {
            var problem = new Problem(now);
            using var cache = new OfflineCache();
            using AmsaaSearch<Scenario> search = NewSearch(problem, cache, threads: 1 + (seed % 3));
            foreach ((int[] endings, double odds) in EveryScenario(problem))
            {
                search.Add(new Scenario(problem, endings), odds);
            }

            var answer = PlannerAnswer.From(Solve(search, problem), problem.TieTolerance);
            Decision decision = DecisionWriter.Write(problem, answer);

            var truth = new BruteForce();
            Assert.Equal(truth.Optimum(now), decision.ExpectedProfit!.Value, 1e-4);
            Assert.Equal(truth.Optimum(now), truth.ValueOf(now, decision.Starts.Projects()), 1e-4);
        });

    [Theory]
    [MemberData(nameof(TinyCases.Batches), 2, MemberType = typeof(TinyCases))]
    public void A_sample_grown_by_steps_has_the_value_of_the_same_sample_solved_at_once(int batch) =>
        TinyCases.ForEach(batch, 60, (now, seed) =>
        {
            var problem = new Problem(now);
            using var cache = new OfflineCache();
            using AmsaaSearch<Scenario> grown = NewSearch(problem, cache, threads: 1 + (seed % 2));
            using AmsaaSearch<Scenario> atOnce = NewSearch(problem, cache, threads: 1);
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

            Assert.Equal(Solve(atOnce, problem), last, AreAlike);
        });

    [Fact]
    public void A_large_sample_grown_under_a_deadline_gives_the_decision_of_one_solved_at_once() =>
        TinyCases.ForEach(0, 25, (now, seed) =>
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
        Project project = Build.Project(1000, 100, Build.Task((2, 10, false, 0.9), (5, 30, true, 0.1)));
        var now = new Situation(Build.Portfolio(1, project), 2, [ProjectProgress.Running(0, 0, 0, 2)], 0);

        Decision decision = Build.Decide(now, new PlanSettings { Planner = "amsaa", Scenarios = 50 });

        Assert.Equal(950 - 30, decision.ExpectedProfit);
    }

    [Fact]
    public void A_daemon_is_not_left_idle_by_an_unlucky_sample()
    {
        ProjectTask longShot = Build.Task((1, 10, false, 0.999), (1, 10, true, 0.001));
        Situation now = Build.AtStart(1, Build.Project(1_000_000, 100, longShot));
        var settings = new PlanSettings { Planner = "amsaa", Scenarios = 3 };

        Decision guarded = Build.Decide(now, settings with { NeverStall = true });

        Assert.Empty(Build.Decide(now, settings).Starts);
        Assert.Equal([0], guarded.Starts.Projects());
        Assert.Equal(FallbackCause.Stall, guarded.Fallback);
    }

    private static bool AreAlike(ValuedStarts a, ValuedStarts b) =>
        a.Starts.SequenceEqual(b.Starts) && Math.Abs(a.Value - b.Value) < 1e-7;

    private static AmsaaSearch<Scenario> NewSearch(Problem problem, OfflineCache cache, int threads) => new(
        monitor => new SchedulingMdp(problem, cache, monitor),
        SchedulingMdp.Root(problem),
        problem.Scale,
        threads,
        memoryCapBytes: 1 << 28);

    private static List<ValuedStarts> Solve(AmsaaSearch<Scenario> search, Problem problem) =>
        search.Solve((value, monitor) => new BestChoices(problem, value, monitor, 3).Find(), Budget.Unlimited)!;

    private static List<(int[] Endings, double Odds)> EveryScenario(Problem problem)
    {
        List<(int[], double)> scenarios = [];
        int[] endings = new int[problem.TaskCount];
        FromProject(0, 1);
        return scenarios;

        void FromProject(int project, double odds)
        {
            if (project == problem.Chains.Length)
            {
                scenarios.Add(([.. endings], odds));
                return;
            }

            FromStep(project, problem.Chains[project].FirstStep, odds);
        }

        void FromStep(int project, int at, double odds)
        {
            if (at < 0)
            {
                FromProject(project + 1, odds);
                return;
            }

            ChainStep step = problem.Steps[at];
            foreach ((int outcome, double chance) in step.Odds.Index().Where(pair => pair.Item > 0))
            {
                endings[step.Task] = step.FirstEnding + outcome;
                FromStep(project, problem.Endings[step.FirstEnding + outcome].Next, odds * chance);
            }
        }
    }
}

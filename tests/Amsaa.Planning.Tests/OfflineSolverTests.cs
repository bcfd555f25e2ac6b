using Amsaa.Planning.Anticipation;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Tests.Generators;
using Amsaa.Planning.Tests.Twins;
using Amsaa.Portfolios.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Tests;

public class OfflineSolverTests
{
    [Theory]
    [MemberData(nameof(TinyCases.Batches), 4, MemberType = typeof(TinyCases))]
    public void It_equals_brute_force(int batch) => TinyCases.ForEach(batch, 60, maxProjects: 5, check: (now, seed) =>
    {
        var problem = new Problem(now);
        using var cache = new OfflineCache();
        var mdp = new SchedulingMdp(problem, cache, new BudgetMonitor(Budget.Unlimited));
        for (int number = 0; number < 3; number++)
        {
            int[] endings = new int[problem.TaskCount];
            Scenarios.Draw(problem, (ulong)seed, number, endings);
            double offline = mdp.OfflineValue(SchedulingMdp.Root(problem), new Scenario(problem, endings));

            var truth = new BruteForce((project, task) => OutcomeOf(problem, endings, project, task));
            Assert.Equal(truth.Optimum(now), now.Profit + (offline * now.Portfolio.DiscountAt(now.Now)), 1e-7);
        }
    });

    [Fact]
    public void With_discounting_a_free_task_is_run_only_to_start_another_later()
    {
        // The first project cannot have the animal lab until tick 9, so its dear first task is best started at 8.
        Portfolio portfolio = Build.Portfolio(
            2,
            Build.Project(9000, 200, Build.Sure(1, 1000), Build.Sure(1, 0) with { LabKind = "animal" }),
            Build.Project(90000, 20, Build.Sure(9, 0) with { LabKind = "animal" }),
            Build.Project(0, 1, Build.Sure(8, 0)));
        portfolio = portfolio with { DiscountPerTick = 0.05, Labs = portfolio.Labs.Add(new Lab("animal", "animal")) };
        var settings = new PlanSettings { Planner = "amsaa", Scenarios = 1 };

        Decision decision = Build.Decide(Situation.AtStart(portfolio), settings);

        double expected = (49500 * Math.Pow(1.05, -9)) - (1000 * Math.Pow(1.05, -8)) + (8550 * Math.Pow(1.05, -10));
        Assert.Equal([1, 2], decision.Starts.Projects());
        Assert.Equal(expected, decision.ExpectedProfit!.Value, 1e-3);
    }

    [Fact]
    public void One_solve_of_200_projects_stops_when_its_budget_is_spent()
    {
        Project[] projects = Build.Many(200, i =>
            Build.Project(5000 + i, 300 + (i % 17), Build.Sure(2 + (i % 5), 10), Build.Sure(3 + (i % 7), 20)));
        var problem = new Problem(Build.AtStart(7, projects));
        using var cache = new OfflineCache();
        var budget = Budget.For(TimeSpan.FromMilliseconds(20), TestContext.Current.CancellationToken);
        var monitor = new BudgetMonitor(budget);
        var mdp = new SchedulingMdp(problem, cache, monitor);

        mdp.OfflineValue(SchedulingMdp.Root(problem), Scenario.Draw(problem, 1, 0));

        Assert.True(monitor.Stopped);
    }

    private static int OutcomeOf(Problem problem, int[] endings, int project, int task)
    {
        int number = problem.Chains.Select(chain => chain.Index).ToList().IndexOf(project);
        int flat = problem.FirstTaskOf(number) + task - problem.Situation.Projects[project].Task;
        return endings[flat] - problem.Steps.First(step => step.Task == flat).FirstEnding;
    }
}

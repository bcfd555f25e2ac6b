using Amsaa.Planning.Anticipation;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Rivals;
using Amsaa.Planning.Tests.Generators;
using Amsaa.Planning.Tests.Twins;
using Amsaa.Portfolios.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Tests;

public class RivalsTests
{
    [Theory]
    [MemberData(nameof(TinyCases.Batches), 3, MemberType = typeof(TinyCases))]
    public void Given_enough_trials_b_rtdp_proves_the_exact_optimum(int batch) =>
        TinyCases.ForEach(batch, 100, maxProjects: 3, check: (now, seed) =>
        {
            Decision decision = Decide(now, "b-rtdp", scenarios: 1_000_000, seed);

            var truth = new BruteForce();
            Assert.True(decision.ProvenOptimal);
            Assert.Equal(truth.Optimum(now), decision.ExpectedProfit!.Value, 1e-4);
            Assert.Equal(truth.Optimum(now), truth.ValueOf(now, decision.Starts.Projects()), 1e-4);
        });

    [Theory]
    [MemberData(nameof(TinyCases.Batches), 3, MemberType = typeof(TinyCases))]
    public void The_bounds_of_b_rtdp_hold_from_the_start(int batch) =>
        TinyCases.ForEach(3 + batch, 100, maxProjects: 3, check: (now, seed) =>
        {
            var problem = new Problem(now);
            var state = new MarkovState(problem);
            using var cache = new OfflineCache();
            var bestCase = new BestCase(problem, cache, new BudgetMonitor(Budget.Unlimited));
            double toCome = state.Committed + bestCase.Of(state);
            double firstBound = now.Profit + (toCome * now.Portfolio.DiscountAt(now.Now));

            Decision decision = Decide(now, "b-rtdp", scenarios: 1 + (seed % 5));

            var truth = new BruteForce();
            Assert.InRange(decision.UpperBound!.Value, truth.Optimum(now) - 1e-4, firstBound + 1e-4);
            Assert.True(decision.ExpectedProfit <= truth.ValueOf(now, decision.Starts.Projects()) + 1e-4);
        });

    [Fact]
    public void One_step_pays_for_an_option_that_only_hindsight_could_use_and_amsaa_does_not()
    {
        // The trial is worth 0.5 * 1000 - 600 if it must be paid for before its result is known, and 0.5 * 400 if not.
        ProjectTask trial = Build.Task((1, 600, true, 0.5), (1, 600, false, 0.5));
        Situation now = Build.AtStart(1, Build.Project(1000, 20_000, Build.Sure(1, 50), trial));

        Decision oneStep = Decide(now, "one-step", scenarios: 500);
        Decision amsaa = Decide(now, "amsaa", scenarios: 500);

        var truth = new BruteForce();
        Assert.Equal(truth.Optimum(now) - 50, truth.ValueOf(now, oneStep.Starts.Projects()), 1e-6);
        Assert.Equal(truth.Optimum(now), truth.ValueOf(now, amsaa.Starts.Projects()), 1e-6);
    }

    [Fact]
    public void On_one_scenario_one_step_and_amsaa_have_the_same_value() => TinyCases.ForEach(0, 100, (now, seed) =>
    {
        Decision amsaa = Decide(now, "amsaa", scenarios: 1, seed);
        Decision oneStep = Decide(now, "one-step", scenarios: 1, seed);

        Assert.Equal(amsaa.ExpectedProfit!.Value, oneStep.ExpectedProfit!.Value, 1e-4);
    });

    [Fact]
    public void Once_hc_dp_has_met_every_outcome_its_value_can_be_attained() =>
        TinyCases.ForEach(0, 60, maxProjects: 2, check: (now, seed) =>
        {
            Decision decision = Decide(now, "hc-dp", scenarios: 15_000, seed);

            // The allowance is for paths so rare that no episode took them.
            Assert.True(decision.ExpectedProfit <= new BruteForce().ValueOf(now, decision.Starts.Projects()) + 1);
        });

    [Fact]
    public void Hc_dp_takes_the_best_of_its_heuristics()
    {
        Situation now = Build.AtStart(
            1, Build.Project(100, 100, Build.Sure(1, 0)), Build.Project(1000, 10, Build.Sure(2, 0)));

        Decision decision = Decide(now, "hc-dp", scenarios: 3);

        Assert.Equal([1], decision.Starts.Projects());
        Assert.Equal(800 + 97, decision.ExpectedProfit);
    }

    [Theory]
    [InlineData("one-step")]
    [InlineData("b-rtdp")]
    [InlineData("hc-dp")]
    public void Sixty_ready_tasks_are_chosen_without_listing_their_subsets(string planner)
    {
        Situation now = Build.AtStart(60, Build.Many(60, _ => Build.Project(100, 100, Build.Sure(1, 10))));

        Decision decision = Decide(now, planner, scenarios: 3);

        Assert.Null(decision.Fallback);
        Assert.Equal(60, decision.Starts.Length);
    }

    [Theory]
    [InlineData("b-rtdp")]
    [InlineData("hc-dp")]
    public void With_no_memory_for_one_trial_the_priority_rule_answers(string planner)
    {
        Situation now = Build.AtStart(1, Build.Project(500, 100, Build.Sure(5, 10)));
        var settings = new PlanSettings { Planner = planner, Scenarios = 10, MemoryCapBytes = 1024 };

        Decision decision = Build.Decide(now, settings);

        Assert.Equal(FallbackCause.Memory, decision.Fallback);
        Assert.Equal([0], decision.Starts.Projects());
    }

    private static Decision Decide(Situation now, string planner, int scenarios, int seed = 0) =>
        Build.Decide(now, new PlanSettings { Planner = planner, Scenarios = scenarios, Seed = (ulong)seed });
}

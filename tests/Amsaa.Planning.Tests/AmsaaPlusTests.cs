using Amsaa.Planning.Decisions;
using Amsaa.Planning.Tests.Generators;
using Amsaa.Planning.Tests.Twins;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Tests;

public class AmsaaPlusTests
{
    private static readonly PlanSettings Plus = new() { Planner = "amsaa-plus" };

    [Theory]
    [MemberData(nameof(TinyCases.Batches), 4, MemberType = typeof(TinyCases))]
    public void What_it_proves_is_the_brute_force_optimum_with_true_runners_up(int batch) =>
        TinyCases.ForEach(batch, 150, (now, seed) =>
        {
            var work = new WorkDone(Scenarios: 0, PriceSteps: 1 + (seed % 40), Proofs: 3);

            Decision decision = Build.Decide(now, Plus with { Repeat = work, Threads = 1 + (seed % 3) });

            var truth = new BruteForce();
            (int Starts, double Value)[] choices = [.. Rules.Choices(now)
                .Select(starts => (starts.Length, Value: truth.ValueOf(now, starts)))
                .OrderByDescending(choice => choice.Value)];
            double optimum = choices[0].Value;
            int mostStarts = choices.Where(choice => choice.Value > optimum - 1e-9).Max(choice => choice.Starts);
            Assert.True(decision.ProvenOptimal);
            Assert.Equal(optimum, decision.ExpectedProfit!.Value, 1e-4);
            Assert.Equal(decision.ExpectedProfit, decision.UpperBound);
            Assert.Equal(optimum, truth.ValueOf(now, decision.Starts.Projects()), 1e-4);
            Assert.Equal(mostStarts, decision.Starts.Length);
            Assert.Equal(
                choices.Skip(1).Take(2).Select(choice => optimum - choice.Value),
                decision.Alternatives.Select(other => other.GivesUp),
                (a, b) => Math.Abs(a - b) < 1e-4);
            Assert.All(decision.Alternatives, other =>
                Assert.Equal(optimum - other.GivesUp, truth.ValueOf(now, other.Starts.Projects()), 1e-4));
        });

    [Theory]
    [MemberData(nameof(TinyCases.Batches), 2, MemberType = typeof(TinyCases))]
    public void Wherever_the_deadline_cuts_it_the_bound_holds_and_no_proof_is_false(int batch) =>
        TinyCases.ForEach(4 + batch, 150, (now, seed) =>
        {
            var truth = new BruteForce();
            double optimum = truth.Optimum(now);

            // The deadline doubles until there is a proof, so that even a busy machine leaves something to check.
            var deadline = TimeSpan.FromMilliseconds(0.6 + (seed % 20 * 0.05));
            Decision decision;
            do
            {
                decision = Build.Decide(now, Plus with { Deadline = deadline });
                Assert.Null(decision.Error);
                Assert.False(decision.UpperBound < optimum - 1e-4);
                deadline *= 2;
            }
            while (!decision.ProvenOptimal && deadline < TimeSpan.FromMinutes(1));

            Assert.True(decision.ProvenOptimal);
            Assert.Equal(optimum, decision.ExpectedProfit!.Value, 1e-4);
            Assert.Equal(optimum, truth.ValueOf(now, decision.Starts.Projects()), 1e-4);
        });

    [Theory]
    [InlineData(1)]
    [InlineData(300)]
    public void With_no_proof_the_bound_holds_and_the_estimate_is_close_on_coarse_and_fine_clocks(int stretch)
    {
        double optima = 0;
        double excess = 0;
        double shortfall = 0;
        TinyCases.ForEach(0, 150, maxProjects: 3, stretch: stretch, check: (now, seed) =>
        {
            Decision estimated = Build.Decide(now, Plus with { Repeat = new WorkDone(40, 1 + (seed % 80), 0) });

            // Brute force goes a tick at a time, so a fine clock uses the proof, which is checked against it above.
            double optimum = stretch == 1
                ? new BruteForce().Optimum(now)
                : Build.Decide(now, Plus with { Repeat = new WorkDone(0, 5, 1) }).ExpectedProfit!.Value;
            Assert.False(estimated.ProvenOptimal);
            Assert.InRange(estimated.UpperBound!.Value, optimum - 1e-4, double.MaxValue);

            double error = estimated.ExpectedProfit!.Value - optimum;
            optima += optimum - now.Profit;
            excess += Math.Max(0, error);
            shortfall += Math.Max(0, -error);
        });

        // Only sampling error puts an estimate above the optimum. The policy's own mistakes also put it below.
        Assert.InRange(excess / optima, 0, 0.002);
        Assert.InRange(shortfall / optima, 0, 0.01);
    }

    [Fact]
    public void A_lucky_sample_is_not_reported_above_the_bound() => TinyCases.ForEach(0, 300, (now, seed) =>
    {
        Decision decision = Build.Decide(now, Plus with { Seed = (ulong)seed, Repeat = new WorkDone(1, 60, 0) });

        Assert.True(decision.ExpectedProfit <= decision.UpperBound);
    });

    [Theory]
    [InlineData(5, 0, 3)]
    [InlineData(5, 100, 1)]
    [InlineData(300, 100, 0)]
    public void One_thread_and_four_make_the_same_decision(int maxProjects, int scenarios, int proofs) =>
        TinyCases.ForEach(0, proofs > 0 ? 60 : 4, maxProjects: maxProjects, stretch: 4, check: (now, seed) =>
        {
            PlanSettings settings = Plus with { Seed = (ulong)seed, Repeat = new WorkDone(scenarios, 20, proofs) };

            Decision onOne = Build.Decide(now, settings with { Threads = 1 });
            Decision onFour = Build.Decide(now, settings with { Threads = 4 });

            Assert.Equal(onOne.Text(), onFour.Text());
        });

    [Fact]
    public void The_dearest_price_names_the_bottleneck()
    {
        ProjectTask animalStudy = Build.Task((4, 50, true, 0.7), (6, 50, false, 0.3)) with { LabKind = "animal" };
        Project project = Build.Project(5000, 50, Build.Sure(2, 10), animalStudy);
        Portfolio portfolio = Build.Portfolio(4, project, project, project, project);
        var now = Situation.AtStart(portfolio with { Labs = portfolio.Labs.Add(new Lab("vivarium", "animal")) });

        Decision decision = Build.Decide(now, Plus with { Scenarios = 100 });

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
        Situation now = Build.AtStart(1, twin, twin);

        Decision decision = Build.Decide(now, Plus with { Repeat = new WorkDone(200, 20, proofs) });

        Assert.Equal([true, false], decision.Alternatives.Select(other => other.TooCloseToCall));
        Assert.Empty(decision.Alternatives[1].Starts);
    }

    [Fact]
    public void Tasks_that_end_together_in_a_billion_ways_are_estimated_and_not_listed()
    {
        ProjectTask first = Build.Task([.. Enumerable.Repeat((2, 10m, true, 1.0 / 32), 32)]);
        ProjectTask second = Build.Task((1, 10, true, 0), (3, 10, false, 0)) with
        {
            Odds = [.. Enumerable.Range(1, 32).Select(i => ImmutableArray.Create(i / 33.0, 1 - (i / 33.0)))],
        };
        Situation now = Build.AtStart(6, Build.Many(7, i => Build.Project(9000 + i, 50, first, second)));

        Decision decision = Build.Decide(now, Plus with { Scenarios = 100 });

        Assert.Equal((6, false, null), (decision.Starts.Length, decision.ProvenOptimal, decision.Fallback));
    }

    [Fact]
    public void At_the_memory_cap_it_answers_with_its_best_so_far()
    {
        static ProjectTask Study(int number) =>
            Build.Task((1 + (number % 3), 50, true, 0.5), (4, 60, true, 0.3), (2, 70, false, 0.2));
        Project[] projects = Build.Many(9, i => Build.Project(9000 + (i * 37), 120, Build.Many(3, t => Study(i + t))));
        PlanSettings settings = Plus with
        {
            Deadline = TimeSpan.FromHours(1),
            Scenarios = 50,
            MemoryCapBytes = 16 << 20,
        };

        Decision decision = Build.Decide(Build.AtStart(2, projects), settings);

        Assert.False(decision.ProvenOptimal);
        Assert.Null(decision.Fallback);
        Assert.Equal(2, decision.Starts.Length);
        Assert.True(decision.ExpectedProfit >= 0.9 * decision.UpperBound);
    }
}

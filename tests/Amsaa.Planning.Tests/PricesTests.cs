using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Policies;
using Amsaa.Planning.Pricing;
using Amsaa.Planning.Tests.Generators;
using Amsaa.Planning.Tests.Twins;
using Amsaa.Portfolios.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Tests;

public class PricesTests
{
    [Fact]
    public void The_tables_equal_their_plain_twin() => TinyCases.ForEach(0, 200, (now, seed) =>
    {
        var problem = new Problem(Situation.AtStart(now.Portfolio));
        using var values = new PricedValues(problem, new TimeGrid(1 + (seed % 30), 1));
        double[][] prices = RandomPrices(values, seed);

        double bound = values.Solve(prices, Rounding.Down, null, 1, Budget.Unlimited)!.Value;

        Assert.Equal(new PlainPrices(now.Portfolio, prices).Bound(), bound, 1e-8);
    });

    [Theory]
    [MemberData(nameof(TinyCases.Batches), 2, MemberType = typeof(TinyCases))]
    public void Fitted_prices_on_any_grid_bound_the_brute_force_optimum(int batch) =>
        TinyCases.ForEach(batch, 150, maxProjects: 3, stretch: 2, check: (now, seed) =>
        {
            var problem = new Problem(now);
            using var values = new PricedValues(problem, new TimeGrid(1 + (seed % 23), 1 + (seed % 4)));
            var fitter = new PriceFitter(values, new PriorityPolicy(problem));
            fitter.Fit(100, 1, Budget.Unlimited);

            double toCome = values.Solve(fitter.Best, Rounding.Down, null, 1, Budget.Unlimited)!.Value;

            double bound = now.Profit + (toCome * now.Portfolio.DiscountAt(now.Now));
            Assert.InRange(bound, new BruteForce().Optimum(now) - 1e-8, double.MaxValue);
        });

    [Fact]
    public void Expected_use_is_the_slope_of_the_bound() => TinyCases.ForEach(0, 100, (now, seed) =>
    {
        var problem = new Problem(now);
        using var values = new PricedValues(problem, new TimeGrid(12, 1 + (seed % 3)));
        double[][] prices = RandomPrices(values, seed);
        double[][] use = RandomPrices(values, seed);
        double before = values.Solve(prices, Rounding.Fair, use, 1, Budget.Unlimited)!.Value;
        (int pool, int cell) = (seed % prices.Length, seed % 7);

        prices[pool][cell] += 1e-5;

        double slope = (values.Solve(prices, Rounding.Fair, null, 1, Budget.Unlimited)!.Value - before) / 1e-5;
        Assert.Equal(problem.Pools.Capacity[pool] - use[pool][cell], slope, 1e-4);
    });

    [Fact]
    public void Taking_luck_out_of_a_rollout_leaves_its_mean_alone()
    {
        // One lab and one project: the policy's value is the optimum, 0.5 * 960 + 0.25 * 920 - 30.
        ProjectTask risky = Build.Task((2, 10, true, 0.5), (6, 30, true, 0.25), (3, 40, false, 0.25));
        var problem = new Problem(Build.AtStart(1, Build.Project(1000, 100, risky, Build.Sure(2, 10))));
        var rollout = new Rollout(new PriorityPolicy(problem));

        Assert.All(Enumerable.Range(0, 20), scenario =>
        {
            rollout.Draw(1, scenario);
            Assert.Equal(680, rollout.Play([0], new BudgetMonitor(Budget.Unlimited)), 1e-9);
        });
    }

    private static double[][] RandomPrices(PricedValues values, int seed)
    {
        var random = new Random(seed);
        double[] Curve() => Build.Many(values.Grid.Cells, _ => random.NextDouble() * 20);
        return Build.Many(values.Problem.Pools.Count, _ => Curve());
    }
}

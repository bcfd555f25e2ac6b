using Amsaa.Planning.Model;
using Amsaa.Planning.Plus;
using Amsaa.Planning.Policies;
using Amsaa.Planning.Tests.Generators;
using Amsaa.Portfolios.Model;
using Amsaa.Search.Engine;

namespace Amsaa.Planning.Tests;

public class RaceTests
{
    [Fact]
    public void A_clearly_better_choice_wins_and_ends_the_race_early()
    {
        // Going first earns the second project 100 more, and costs the first project 1.
        Race race = Between(Build.Project(100, 100, Build.Sure(1, 0)), Build.Project(1000, 10, Build.Sure(1, 0)), 1);

        race.Run(scenarios: 10_000, stopWhenClear: true, Budget.Unlimited);

        PlannerAnswer answer = race.Report(race.Winner());
        Assert.Equal([1], answer.Starts);
        Assert.Equal(99, answer.RunnersUp.Single().GivesUp, 1e-9);
        Assert.InRange(race.Scenarios, 2000, 3000);
    }

    [Fact]
    public void The_first_choice_is_overruled_by_a_lead_of_one_standard_error()
    {
        Project twin = Build.Project(5000, 50, Build.Task((2, 0, true, 0.3), (5, 0, true, 0.4), (9, 0, true, 0.3)));

        int overruled = Enumerable.Range(0, 300).Count(seed =>
        {
            Race race = Between(twin, twin, seed);
            race.Run(scenarios: 40, stopWhenClear: false, Budget.Unlimited);
            return race.Winner() == 1;
        });

        // Between equals, noise alone gives such a lead about one time in six.
        Assert.InRange(overruled, 30, 70);
    }

    /// <summary>A race to decide which project has the only lab first.</summary>
    private static Race Between(Project first, Project second, int seed)
    {
        var policy = new PriorityPolicy(new Problem(Build.AtStart(1, first, second)));
        return new Race(policy, [[0], [1]], (ulong)seed, threads: 1);
    }
}

using Amsaa.Planning;
using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Tests.Simulation.Engine;
using Amsaa.Scheduler.Core.Workers;

namespace Amsaa.Scheduler.Core.Tests.Simulation.Fakes;

/// <summary>Runs the real priority rule with fixed work, and lets simulated time pass for it.</summary>
internal sealed class FakePlannerPool(World world, Node node) : IPlannerPool
{
    private TimeSpan _lastElapsed;

    public async Task<T> RunAsync<T>(PlanSettings wanted, Func<PlanSettings, T> plan, CancellationToken cancellation)
    {
        await node.SleepAsync(world.Dice.Seconds(0, 0.01));
        if (world.Bug == Bug.PlannerLeavesTheThread)
        {
            var thread = new Thread(() => node.Post(_ => { }, null));
            thread.Start();
            thread.Join();
        }

        T result = plan(wanted with { Threads = 1 });
        await node.SleepAsync(_lastElapsed);
        return result;
    }

    public Decision Decide(Situation situation, PlanSettings settings, CancellationToken cancellation)
    {
        if (world.Bug == Bug.PlannerIgnoresResources)
        {
            IEnumerable<Resource> ample = situation.Portfolio.Resources.Select(real => real with { Capacity = 99 });
            situation = situation with { Portfolio = situation.Portfolio with { Resources = [.. ample] } };
        }

        double deadline = settings.Deadline.GetValueOrDefault().TotalSeconds;
        world.Reached.Add(deadline > 0 ? "a search" : "an instant decision after stale plans");
        _lastElapsed = world.Dice.Seconds(0, world.Dice.Chance(0.3) ? Math.Min(deadline, 0.005) : deadline);

        // The worker's seed comes from a hash of random command ids, and a deadline would be on the real clock.
        PlanSettings repeatable =
            settings with { Seed = (ulong)world.Dice.Below(int.MaxValue), Deadline = null, Scenarios = 1 };
        return Planners.Decide(situation, repeatable, cancellation) with { Elapsed = _lastElapsed };
    }
}

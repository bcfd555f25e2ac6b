using Amsaa.Scheduler.Core.Tests.Simulation.Checking;
using Amsaa.Scheduler.Core.Tests.Simulation.Engine;
using Amsaa.Scheduler.Core.Tests.Simulation.Fakes;

namespace Amsaa.Scheduler.Core.Tests.Simulation;

/// <summary>One seed's run: a minute of faults, and then calm until every portfolio has ended.</summary>
internal static class Run
{
    private static readonly TimeSpan LongestCalm = TimeSpan.FromMinutes(10);

    // Longer than any outage, freeze or task that is left over from the faults.
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(30);

    public static RunResult Of(int seed, Bug bug = Bug.None)
    {
        var world = new World(seed, bug);
        var store = new FakeStore(world);
        using var cluster = new Cluster(world, store);
        FakeBroker? broker = world.Dice.Chance(0.7) ? new FakeBroker(world, cluster) : null;
        int replicas = 1 + world.Dice.Below(3);
        world.Reached.Add($"{replicas} replicas {(broker is null ? "without" : "with")} a broker");
        world.Checker.HasBroker = broker is not null;
        cluster.Start(replicas, broker);
        world.Outside.Start(store.Server.ComeAndGoAsync);
        if (broker is not null)
        {
            world.Outside.Start(broker.Server.ComeAndGoAsync);
            world.Outside.Start(broker.DeleteQueuesAsync);
        }

        int siteCount = world.Dice.Any([1, 1, 2]);
        Site[] sites = [.. Enumerable.Range(1, siteCount).Select(site => Open(world, cluster, broker, $"site-{site}"))];
        bool hasEnded = false;
        world.Outside.Start(async () =>
        {
            await AwaitTheEndAsync(world, store, sites);
            hasEnded = true;
        });
        try
        {
            world.Loop.RunUntil(() => hasEnded);
            return new RunResult(seed, world, null);
        }
        catch (Exception error)
        {
            return new RunResult(seed, world, error as Violation ?? new Violation(Rule.NoError, error.ToString()));
        }
    }

    private static Site Open(World world, Cluster cluster, FakeBroker? broker, string id)
    {
        var portfolio = RandomPortfolio.Draw(world.Dice, id);
        List<FakeLab> labs = [.. portfolio.Labs.Select(lab => new FakeLab(world, cluster, broker, id, lab))];
        var person = new FakePerson(world, cluster, id, labs);
        labs.ForEach(lab => lab.Open());
        world.Outside.Start(() => person.WorkAsync(portfolio.File));
        return new Site(id, labs, person);
    }

    private static async Task AwaitTheEndAsync(World world, FakeStore store, Site[] sites)
    {
        await world.Outside.SleepAsync(Faults.StopAt);
        world.Loop.Note("the faults stop");
        TimeSpan tidiedAt = world.Loop.Now;
        while (sites.Select(site => Unfinished(world, site)).OfType<string>().FirstOrDefault() is { } unfinished)
        {
            if (world.Loop.Now > Faults.StopAt + LongestCalm)
            {
                throw new Violation(Rule.NoStall, $"{unfinished} The faults stopped {LongestCalm} ago.");
            }

            if (world.Loop.Now > new[] { tidiedAt, store.LastAppendAt }.Max() + LongestSilence)
            {
                tidiedAt = world.Loop.Now;
                world.Checker.FellSilent();
                foreach (Site site in sites)
                {
                    await site.Person.TidyAsync();
                }
            }

            await world.SleepAsync(1, 1);
        }
    }

    private static string? Unfinished(World world, Site site)
    {
        bool isWaiting = site.Labs.Exists(lab => lab.IsWaitingForAnswers);
        return world.Checker.Unfinished(site.Id) ?? (isWaiting ? $"A report for {site.Id} is not acknowledged." : null);
    }

    private sealed record Site(string Id, List<FakeLab> Labs, FakePerson Person);
}

using Amsaa.Scheduler.Core.Tests.Simulation.Checking;

namespace Amsaa.Scheduler.Core.Tests.Simulation.Engine;

/// <summary>A bug planted in one of the fakes, to show that the checker would notice it.</summary>
public enum Bug
{
    None,
    ReportAcknowledgedBeforeStored,
    StoreIgnoresExpectedVersion,
    BrokerConfirmsWhatItDropped,
    ResentCommandGetsNewId,
    DeletedQueueLooksIntact,
    RefillMarksAnyQueue,
    PlannerIgnoresResources,
    PlannerLeavesTheThread,
    SweepNeverRuns,
}

/// <summary>What all the parts of one run share.</summary>
internal sealed class World
{
    private static readonly DateTimeOffset Beginning = new(2027, 1, 4, 8, 0, 0, TimeSpan.Zero);

    public World(int seed, Bug bug)
    {
        Dice = new Dice(seed);
        Bug = bug;
        Loop = new Loop(Dice);
        Faults = new Faults(Loop);
        Outside = new Node(Loop, "outside");
    }

    public Dice Dice { get; }

    public Bug Bug { get; }

    public Loop Loop { get; }

    public Faults Faults { get; }

    /// <summary>Where the store, the broker, the labs and the people run. It never dies.</summary>
    public Node Outside { get; }

    public Checker Checker { get; } = new();

    /// <summary>What has happened, besides faults. A run proves nothing about what it never reached.</summary>
    public HashSet<string> Reached { get; } = [];

    public DateTimeOffset TrueTime => Beginning + Loop.Now;

    public Task SleepAsync(double leastSeconds, double mostSeconds) =>
        Outside.SleepAsync(Dice.Seconds(leastSeconds, mostSeconds));
}

using Amsaa.Scheduler.Core.Tests.Simulation.Engine;
using Amsaa.Scheduler.Core.Tests.Simulation.Fakes;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Core.Tests.Simulation;

/// <summary>The machines that replicas run on, and a load balancer in front of them.</summary>
internal sealed class Cluster(World world, FakeStore store) : IDisposable
{
    // Two clocks are then never further apart than the five minutes that the daemon allows a lab.
    private const double WorstClockSeconds = 100;

    private readonly List<Replica> _alive = [];
    private readonly List<(Replica Replica, TaskCompletionSource<bool> Answer)> _calls = [];
    private readonly TimeSpan _deadline = TimeSpan.FromMilliseconds(world.Dice.Any([15, 20, 300, 2000]));

    public void Start(int machines, FakeBroker? broker)
    {
        broker?.Server.WentOrCame += () =>
        {
            if (broker.Server.IsUp)
            {
                _alive.ForEach(replica => replica.Node.After(world.Dice.Seconds(0, 1), replica.Dispatcher.Reconnected));
            }
        };
        foreach (int machine in Enumerable.Range(1, machines))
        {
            string name = $"replica-{machine}";
            bool isSkewed = world.Faults.Strikes(Fault.ClockSkew, 0.3, name);
            Boot(name, isSkewed ? world.Dice.Seconds(-5, 5) : TimeSpan.Zero, broker);
        }
    }

    public async Task CallAsync(Func<Replica, Task> request)
    {
        while (!await TryCallAsync(request))
        {
            await world.SleepAsync(0.2, 2);
        }
    }

    /// <summary>Asks any replica. False if none is up, or it answers 503, or it dies first.</summary>
    public Task<bool> TryCallAsync(Func<Replica, Task> request)
    {
        if (_alive.Count == 0)
        {
            return Task.FromResult(false);
        }

        (Replica Replica, TaskCompletionSource<bool> Answer) call = (world.Dice.Any(_alive), new());
        _calls.Add(call);
        call.Replica.Node.Start(async () =>
        {
            try
            {
                await request(call.Replica);
                call.Answer.SetResult(true);
            }
            catch (StoreUnavailableException)
            {
                call.Answer.SetResult(false);
            }

            _calls.Remove(call);
        });
        return call.Answer.Task;
    }

    public void Dispose() => _alive.ForEach(replica => replica.Dispose());

    private void Boot(string name, TimeSpan clockError, FakeBroker? broker)
    {
        var replica = new Replica(world, name, _deadline, store, broker);
        replica.Clock.Error = clockError;
        world.Loop.Note($"{name} starts");
        replica.Node.Start(async () =>
        {
            // Like the host, it takes no request until its workers have started.
            Task running = replica.RunAsync();
            _alive.Add(replica);
            replica.Node.BeforeStep = () => InjectFault(replica, broker);
            await running;
        });
    }

    private void InjectFault(Replica replica, FakeBroker? broker)
    {
        // Most steps are idle, and the ones that matter come soon after an append.
        double chance = world.Loop.Now - store.LastAppendAt < TimeSpan.FromMilliseconds(200) ? 0.002 : 0.0005;
        string name = replica.Node.Name;
        if (world.Faults.Strikes(Fault.Crash, chance, name))
        {
            Kill(replica);
            world.Outside.After(world.Dice.Seconds(0.1, 6), () => Boot(name, replica.Clock.Error, broker));
        }
        else if (world.Faults.Strikes(Fault.Freeze, chance, name))
        {
            replica.Node.Freeze(world.Dice.Seconds(0.05, world.Dice.Any([1, 12])));
        }
        else if (world.Faults.Strikes(Fault.ClockStep, chance / 2, name))
        {
            replica.Clock.Error = world.Dice.Seconds(-1, 1) * world.Dice.Any([3, 3, WorstClockSeconds]);
        }
    }

    private void Kill(Replica replica)
    {
        replica.Node.Kill();
        replica.Dispose();
        _alive.Remove(replica);
        _calls.FindAll(call => call.Replica == replica).ForEach(call => call.Answer.SetResult(false));
        _calls.RemoveAll(call => call.Replica == replica);
    }
}

using Amsaa.Scheduler.Core.Tests.Simulation.Engine;

namespace Amsaa.Scheduler.Core.Tests.Simulation.Fakes;

/// <summary>The network to the store or the broker. A request under way arrives even if its caller has died.</summary>
/// <param name="unavailable">Makes what a caller is thrown.</param>
internal sealed class FakeServer(World world, string name, Fault outage, Func<string, Exception> unavailable)
{
    // Slow servers widen every race.
    private readonly double _slowestTripSeconds = world.Dice.Any([0.002, 0.02, 0.15]);

    public event Action? WentOrCame;

    public bool IsUp { get; private set; } = true;

    public async Task ComeAndGoAsync()
    {
        for (; !world.Faults.HaveStopped; await world.SleepAsync(0.5, 1.5))
        {
            if (world.Faults.Strikes(outage, 0.02, name))
            {
                Become(up: false);
                await world.SleepAsync(0.1, 12);
                Become(up: true);
            }
        }
    }

    public Task<T> ReadAsync<T>(Node caller, Func<T> read) => CallAsync(caller, read, risk: 0.003);

    public Task<T> WriteAsync<T>(Node caller, Func<T> write) => CallAsync(caller, write, risk: 0.02);

    public Task WriteAsync(Node caller, Action write) => WriteAsync(caller, () =>
    {
        write();
        return true;
    });

    private Task<T> CallAsync<T>(Node caller, Func<T> effect, double risk)
    {
        var answer = new TaskCompletionSource<T>();
        void GiveUp() => caller.After(Trip(), () => answer.SetException(unavailable($"The {name} did not answer.")));
        world.Outside.After(Trip(), () =>
        {
            if (!IsUp || world.Faults.Strikes(Fault.LostRequest, risk, $"{caller.Name} to the {name}"))
            {
                GiveUp();
            }
            else if (world.Faults.Strikes(Fault.LateRequest, risk, $"{caller.Name} to the {name}"))
            {
                GiveUp();
                world.Outside.After(world.Dice.Seconds(0, 3), () => effect());
            }
            else
            {
                T result = effect();
                if (world.Faults.Strikes(Fault.LostAnswer, risk, $"the {name} to {caller.Name}"))
                {
                    GiveUp();
                    return;
                }

                caller.After(Trip(), () => answer.SetResult(result));
            }
        });
        return answer.Task;
    }

    private TimeSpan Trip() => world.Dice.Seconds(0.0001, _slowestTripSeconds);

    private void Become(bool up)
    {
        IsUp = up;
        world.Loop.Note($"the {name} is {(up ? "back" : "away")}");
        WentOrCame?.Invoke();
    }
}

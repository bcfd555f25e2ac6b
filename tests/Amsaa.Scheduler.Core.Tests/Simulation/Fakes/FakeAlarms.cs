using Amsaa.Scheduler.Core.Tests.Simulation.Engine;
using Amsaa.Scheduler.Core.Workers;

namespace Amsaa.Scheduler.Core.Tests.Simulation.Fakes;

/// <summary>Like the real alarms, these die with their replica, and one that is set for sooner will do.</summary>
internal sealed class FakeAlarms(Node node, TimeProvider clock, Action<string> wake) : IAlarms
{
    private readonly Dictionary<string, DateTimeOffset> _set = [];

    public Task WakeAtAsync(string portfolio, DateTimeOffset time, CancellationToken cancellation)
    {
        DateTimeOffset now = clock.GetUtcNow();
        if (!(_set.TryGetValue(portfolio, out DateTimeOffset set) && set <= time && set > now))
        {
            _set[portfolio] = time;
            node.After(time > now ? time - now : TimeSpan.Zero, () =>
            {
                if (_set.GetValueOrDefault(portfolio) == time)
                {
                    _set.Remove(portfolio);
                    wake(portfolio);
                }
            });
        }

        return Task.CompletedTask;
    }
}

using Amsaa.Scheduler.Core.Tests.Simulation.Engine;

namespace Amsaa.Scheduler.Core.Tests.Simulation.Fakes;

/// <summary>One node's clocks. The wall clock may be wrong and may jump, and the steady clock never does.</summary>
internal sealed class FakeClock(World world, Node node) : TimeProvider
{
    public TimeSpan Error { get; set; }

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override DateTimeOffset GetUtcNow() => world.TrueTime + Error;

    public override long GetTimestamp() => world.Loop.Now.Ticks;

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = new FakeTimer(node, () => callback(state));
        timer.Change(dueTime, period);
        return timer;
    }

    private sealed class FakeTimer(Node node, Action ring) : ITimer
    {
        private int _setting;

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            int setting = ++_setting;
            if (dueTime != Timeout.InfiniteTimeSpan)
            {
                node.After(dueTime, () =>
                {
                    if (setting == _setting)
                    {
                        Change(period > TimeSpan.Zero ? period : Timeout.InfiniteTimeSpan, period);
                        ring();
                    }
                });
            }

            return true;
        }

        public void Dispose() => _setting++;

        public ValueTask DisposeAsync()
        {
            Dispose();
            return ValueTask.CompletedTask;
        }
    }
}

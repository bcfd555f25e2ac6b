namespace Amsaa.Scheduler.Core.Tests.Simulation.Engine;

/// <summary>A simulated process. Every await returns through the loop, so it can die or freeze at any one.</summary>
internal sealed class Node(Loop loop, string name) : SynchronizationContext
{
    private TimeSpan _frozenUntil;

    public string Name => name;

    public bool IsDead { get; private set; }

    public Action? BeforeStep { get; set; }

    /// <summary>As with SIGKILL, no finally block runs.</summary>
    public void Kill() => IsDead = true;

    public void Freeze(TimeSpan length) => _frozenUntil = loop.Now + length;

    public override void Post(SendOrPostCallback d, object? state) => After(TimeSpan.Zero, () => d(state));

    public void After(TimeSpan delay, Action work) => loop.Schedule(this, delay, work);

    public Task SleepAsync(TimeSpan length)
    {
        var woken = new TaskCompletionSource();
        After(length, woken.SetResult);
        return woken.Task;
    }

    /// <summary>Nobody awaits the work, so whatever it throws fails the run.</summary>
    public void Start(Func<Task> work) => After(TimeSpan.Zero, () => _ = FailRunOnErrorAsync(work));

    public void Take(Action step)
    {
        if (!IsDead && _frozenUntil <= loop.Now)
        {
            BeforeStep?.Invoke();
        }

        if (IsDead)
        {
            return;
        }

        if (_frozenUntil > loop.Now)
        {
            After(_frozenUntil - loop.Now, step);
            return;
        }

        step();
    }

    private async Task FailRunOnErrorAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception error)
        {
            loop.Fail(error);
        }
    }
}

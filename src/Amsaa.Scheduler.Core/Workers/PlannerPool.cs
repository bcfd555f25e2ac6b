using System.Collections.Concurrent;
using Amsaa.Planning;
using Amsaa.Planning.Decisions;

namespace Amsaa.Scheduler.Core.Workers;

public interface IPlannerPool
{
    /// <summary>Waits for room, then runs <paramref name="plan"/> with the settings cut down to its share of the machine.</summary>
    Task<T> RunAsync<T>(PlanSettings wanted, Func<PlanSettings, T> plan, CancellationToken cancellation);

    /// <summary>Blocks until the deadline at most.</summary>
    Decision Decide(Situation situation, PlanSettings settings, CancellationToken cancellation);
}

/// <summary>Shares the machine among portfolios that plan at once, and keeps them off the threads that serve requests.</summary>
public sealed class PlannerPool : IPlannerPool, IDisposable
{
    // More than the cores, so that a few slow plans keep no quick one waiting.
    public static readonly int Slots = Math.Clamp(2 * Environment.ProcessorCount, 4, 8);

    // All searches together stay within half of the memory, a container's limit included.
    private static readonly long MemoryPerSlot = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2 / Slots;

    private readonly BlockingCollection<Task> _plans = [];
    private int _wanting;

    // The threads are kept, since making one costs as much as a quick plan.
    public PlannerPool()
    {
        for (int slot = 0; slot < Slots; slot++)
        {
            new Thread(Work) { IsBackground = true, Name = "Planner" }.UnsafeStart();
        }
    }

    public async Task<T> RunAsync<T>(PlanSettings wanted, Func<PlanSettings, T> plan, CancellationToken cancellation)
    {
        Interlocked.Increment(ref _wanting);
        try
        {
            var planning = new Task<T>(
                () =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    return plan(ShareOf(wanted, Volatile.Read(ref _wanting)));
                },
                TaskCreationOptions.RunContinuationsAsynchronously);
            _plans.Add(planning, CancellationToken.None);
            return await planning;
        }
        finally
        {
            Interlocked.Decrement(ref _wanting);
        }
    }

    public Decision Decide(Situation situation, PlanSettings settings, CancellationToken cancellation) => Planners.Decide(situation, settings, cancellation);

    public void Dispose() => _plans.CompleteAdding();

    private void Work()
    {
        foreach (Task plan in _plans.GetConsumingEnumerable())
        {
            plan.RunSynchronously(TaskScheduler.Default);
        }
    }

    /// <summary>With a queue, each search is cut short, so that a hundred portfolios do not wait a hundred deadlines.</summary>
    private static PlanSettings ShareOf(PlanSettings wanted, int wanting) => wanted with
    {
        Deadline = wanted.Deadline * Math.Min(1, (double)Slots / wanting),
        Threads = Math.Max(1, (Environment.ProcessorCount - 1) / wanting),
        MemoryCapBytes = Math.Min(wanted.MemoryCapBytes, MemoryPerSlot),
    };
}

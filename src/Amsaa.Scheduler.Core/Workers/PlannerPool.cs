using System.Collections.Concurrent;
using Amsaa.Planning;
using Amsaa.Planning.Decisions;

namespace Amsaa.Scheduler.Core.Workers;

/// <summary>Shares the machine among portfolios that plan at once, on threads that serve no requests.</summary>
public sealed class PlannerPool : IPlannerPool, IDisposable
{
    // More than the cores, so that a few slow plans keep no quick one waiting.
    public static readonly int Slots = Math.Clamp(2 * Environment.ProcessorCount, 4, 8);

    // All searches together stay within half of the memory, a container's limit included.
    private static readonly long MemoryPerSlot = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2 / Slots;

    private readonly BlockingCollection<Task> _plans = [];
    private int _unfinished;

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
        Interlocked.Increment(ref _unfinished);
        try
        {
            var planning = new Task<T>(
                () =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    return plan(ShareOf(wanted, Volatile.Read(ref _unfinished)));
                },
                TaskCreationOptions.RunContinuationsAsynchronously);
            _plans.Add(planning, CancellationToken.None);
            return await planning;
        }
        finally
        {
            Interlocked.Decrement(ref _unfinished);
        }
    }

    public Decision Decide(Situation situation, PlanSettings settings, CancellationToken cancellation) =>
        Planners.Decide(situation, settings, cancellation);

    public void Dispose() => _plans.CompleteAdding();

    private void Work()
    {
        foreach (Task plan in _plans.GetConsumingEnumerable())
        {
            plan.RunSynchronously(TaskScheduler.Default);
        }
    }

    /// <summary>When plans queue, each is cut short, so that 100 portfolios do not wait for 100 deadlines.</summary>
    private static PlanSettings ShareOf(PlanSettings wanted, int plans) => wanted with
    {
        Deadline = wanted.Deadline * Math.Min(1, (double)Slots / plans),
        Threads = Math.Max(1, (Environment.ProcessorCount - 1) / plans),
        MemoryCapBytes = Math.Min(wanted.MemoryCapBytes, MemoryPerSlot),
    };
}

using Amsaa.Planning.Decisions;

namespace Amsaa.Scheduler.Core.Workers;

public interface IPlannerPool
{
    /// <summary>Waits for room, then runs <paramref name="plan"/> with its share of the machine.</summary>
    Task<T> RunAsync<T>(PlanSettings wanted, Func<PlanSettings, T> plan, CancellationToken cancellation);

    /// <summary>Blocks until the deadline at most.</summary>
    Decision Decide(Situation situation, PlanSettings settings, CancellationToken cancellation);
}

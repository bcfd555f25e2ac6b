namespace Amsaa.Scheduler.Core.Workers;

/// <summary>Shares planning among replicas. If a request is lost, the <see cref="Sweep"/> finds the work.</summary>
public interface IPlanRequests
{
    /// <summary>Asks any one replica to call <see cref="Decider.TakeAsync"/>. False if the broker is away.</summary>
    Task<bool> TryHandOverAsync(string portfolio, CancellationToken cancellation);
}

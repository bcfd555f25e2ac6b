namespace Amsaa.Scheduler.Core.Workers;

/// <summary>Shares planning among replicas. A message is only a hint: if it is lost, the <see cref="Sweep"/> finds the work.</summary>
public interface IPlanRequests
{
    /// <summary>Asks any one replica to call <see cref="Decider.TakeAsync"/>. False if the broker has not taken the request.</summary>
    Task<bool> TryHandOverAsync(string portfolio, CancellationToken cancellation);
}

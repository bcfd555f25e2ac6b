namespace Amsaa.Scheduler.Core.Workers;

public interface IAlarms
{
    /// <summary>Wakes the <see cref="Decider"/> for the portfolio then, or sooner.</summary>
    Task WakeAtAsync(string portfolio, DateTimeOffset time, CancellationToken cancellation);
}

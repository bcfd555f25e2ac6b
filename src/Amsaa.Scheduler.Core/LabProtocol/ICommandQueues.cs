namespace Amsaa.Scheduler.Core.LabProtocol;

/// <summary>The labs' queues. Calls throw <see cref="BrokerUnavailableException"/> while the broker is away.</summary>
public interface ICommandQueues
{
    bool IsConnected { get; }

    Task DeclareAsync(string queue, CancellationToken cancellation);

    /// <summary>True if the queue has not been deleted since a refill, even to be declared again.</summary>
    Task<bool> IsIntactAsync(string queue, CancellationToken cancellation);

    /// <summary>
    /// Declares the queue if need be, and runs <paramref name="fill"/>. Then it marks the queue as intact, unless it
    /// was deleted meanwhile.
    /// </summary>
    Task RefillAsync(string queue, Func<Task> fill, CancellationToken cancellation);

    /// <summary>Declares the queue if need be, and returns once the broker has confirmed the message.</summary>
    Task SendAsync(string queue, IMessageToLab message, CancellationToken cancellation);
}

public sealed class BrokerUnavailableException(string message, Exception? cause = null) : Exception(message, cause);

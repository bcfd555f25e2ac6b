namespace Amsaa.Scheduler.Messaging.Connection;

/// <summary>What the daemon logs about the broker. Event ids are unique across projects.</summary>
internal static partial class BrokerLog
{
    [LoggerMessage(11, LogLevel.Information, "Connected to the broker at {Broker}")]
    public static partial void BrokerConnected(this ILogger logger, string broker);

    [LoggerMessage(12, LogLevel.Warning, "Waiting for the broker at {Broker}: {Reason}")]
    public static partial void BrokerAway(this ILogger logger, string broker, string reason);

    [LoggerMessage(
        13,
        LogLevel.Warning,
        "The queue {Queue} was declared by someone else with other settings, and is used as it is")]
    public static partial void QueueDiffers(this ILogger logger, string queue);
}

namespace Amsaa.Scheduler.Messaging.Reports;

/// <summary>What the daemon logs about parked messages. Event ids are unique across projects.</summary>
internal static partial class ParkedLog
{
    [LoggerMessage(10, LogLevel.Warning, "A message is parked in {Queue}: {Reason}")]
    public static partial void MessageParked(this ILogger logger, string queue, string reason);

    [LoggerMessage(20, LogLevel.Information, "The parked message {Id} was retried, with the result {Result}")]
    public static partial void ParkedRetried(this ILogger logger, string id, RetryResult result);

    [LoggerMessage(
        21,
        LogLevel.Warning,
        "The parked message {Id} from {Sender} is discarded. Its reason was: {Reason} Its body began: {Body}")]
    public static partial void ParkedDiscarded(
        this ILogger logger, string id, string sender, string reason, string body);

    [LoggerMessage(14, LogLevel.Warning, "A message could not be parked, and goes back to its queue: {Reason}")]
    public static partial void NotParked(this ILogger logger, string reason);
}

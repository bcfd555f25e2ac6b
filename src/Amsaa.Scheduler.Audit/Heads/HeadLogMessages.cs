using Amsaa.Scheduler.Core.Telemetry;

namespace Amsaa.Scheduler.Audit.Heads;

/// <summary>What the daemon logs about the published heads. Event ids are unique across projects.</summary>
internal static partial class HeadLogMessages
{
    [LoggerMessage(
        30, LogLevel.Error, "Heads are not being published to {Path}, and this will be tried again: {Reason}")]
    public static partial void HeadsNotPublished(this ILogger logger, string path, string reason);

    [LoggerMessage(
        31,
        LogLevel.Critical,
        "The log of portfolio {Portfolio} was cut, rewritten or removed after its version {Version} was published "
        + "in {Path}. No more of its heads go there. Run amsaa verify")]
    public static partial void HeadContradicted(this ILogger logger, LoggedId portfolio, long version, string path);
}

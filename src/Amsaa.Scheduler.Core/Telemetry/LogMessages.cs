namespace Amsaa.Scheduler.Core.Telemetry;

/// <summary>What the daemon logs about portfolios and the store. Event ids are unique across projects.</summary>
internal static partial class LogMessages
{
    [LoggerMessage(
        1, LogLevel.Information, "Portfolio {Portfolio} is defined, with {Projects} projects and {Labs} labs")]
    public static partial void PortfolioDefined(this ILogger logger, LoggedId portfolio, int projects, int labs);

    [LoggerMessage(2, LogLevel.Information, "Portfolio {Portfolio} accepted report {ReportId} at version {Version}")]
    public static partial void ReportAccepted(this ILogger logger, LoggedId portfolio, LoggedId reportId, long version);

    [LoggerMessage(3, LogLevel.Warning, "Portfolio {Portfolio} rejected report {ReportId}: {Reason}")]
    public static partial void ReportRejected(
        this ILogger logger, LoggedId portfolio, LoggedId reportId, string reason);

    [LoggerMessage(25, LogLevel.Debug, "Portfolio {Portfolio} is being planned on version {Version}")]
    public static partial void Planning(this ILogger logger, LoggedId portfolio, long version);

    [LoggerMessage(
        4,
        LogLevel.Information,
        "Portfolio {Portfolio} decided at version {Version} to start {Starts} tasks, in {ElapsedMs} ms "
        + "(fallback: {Fallback})")]
    public static partial void Decided(
        this ILogger logger, LoggedId portfolio, long version, int starts, double elapsedMs, string fallback);

    [LoggerMessage(5, LogLevel.Error, "The planner {Planner} failed, so the priority rule decided")]
    public static partial void PlannerFailed(this ILogger logger, string planner, Exception error);

    [LoggerMessage(6, LogLevel.Warning, "Work on portfolio {Portfolio} is put off, and will be tried again: {Reason}")]
    public static partial void WorkPutOff(this ILogger logger, LoggedId portfolio, string reason, Exception? error);

    [LoggerMessage(7, LogLevel.Critical, "Portfolio {Portfolio} has stopped. {Reason}")]
    public static partial void PortfolioStopped(this ILogger logger, LoggedId portfolio, string reason);

    [LoggerMessage(8, LogLevel.Information, "The log of portfolio {Portfolio} is whole again")]
    public static partial void LogRepaired(this ILogger logger, LoggedId portfolio);

    [LoggerMessage(9, LogLevel.Warning, "Waiting for the store. {Reason}")]
    public static partial void StoreAway(this ILogger logger, string reason);

    [LoggerMessage(
        15,
        LogLevel.Warning,
        "Portfolio {Portfolio} has the flag {Flag} on task {Task} of project {Project}, in lab {Lab}")]
    public static partial void Flagged(
        this ILogger logger, LoggedId portfolio, string flag, LoggedId task, LoggedId project, LoggedId lab);

    [LoggerMessage(16, LogLevel.Information, "Portfolio {Portfolio} stored {Event} at version {Version}, for {Actor}")]
    public static partial void Acted(
        this ILogger logger, LoggedId portfolio, string @event, long version, LoggedId actor);

    [LoggerMessage(17, LogLevel.Warning, "The queue {Queue} had been deleted, so message {MessageId} is sent again")]
    public static partial void SentAgain(this ILogger logger, string queue, LoggedId messageId);
}

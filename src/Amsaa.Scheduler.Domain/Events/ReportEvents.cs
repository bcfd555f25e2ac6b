using System.Text.Json.Serialization;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Reports;

namespace Amsaa.Scheduler.Domain.Events;

/// <summary>An accepted report: the values that were booked, beside what the lab said.</summary>
public interface IReportEvent
{
    Report Report { get; }
}

public sealed record TaskStarted(
    [property: JsonPropertyOrder(-2)] string ReportId, DateTimeOffset StartedAt, Report Report)
    : TaskEvent, IReportEvent
{
    public override DateTimeOffset? OccurredAt() => StartedAt;
}

public sealed record TaskCompleted : TaskEvent, IReportEvent
{
    [JsonPropertyOrder(-2)]
    public required string ReportId { get; init; }

    public required bool Success { get; init; }

    /// <summary>Null when the model has no outcome with this result.</summary>
    public string? Outcome { get; init; }

    public required DateTimeOffset FinishedAt { get; init; }

    /// <summary>Not discounted.</summary>
    public required decimal Cost { get; init; }

    /// <summary>Not discounted. Null unless this is the success of the project's last task.</summary>
    public decimal? Revenue { get; init; }

    /// <summary>The fields that the lab left out and the daemon filled in.</summary>
    public required IReadOnlyList<string> Inferred { get; init; }

    public required Report Report { get; init; }

    public override DateTimeOffset? OccurredAt() => FinishedAt;
}

/// <summary>The lab will not run the task, which is free to go to another.</summary>
public sealed record TaskDeclined([property: JsonPropertyOrder(-2)] string ReportId, DateTimeOffset At, Report Report)
    : TaskEvent, IReportEvent
{
    public override DateTimeOffset? OccurredAt() => At;
}

public sealed record FinishRevised(
    [property: JsonPropertyOrder(-2)] string ReportId,
    DateTimeOffset At,
    DateTimeOffset ExpectedFinishAt,
    Report Report) : TaskEvent, IReportEvent
{
    public override DateTimeOffset? OccurredAt() => At;
}

/// <param name="Until">Null when nobody knows.</param>
/// <param name="Lost">The attempt that ended with the lab.</param>
public sealed record LabDown(
    string ReportId,
    LabId Lab,
    DateTimeOffset At,
    Report Report,
    DateTimeOffset? Until = null,
    LostAttempt? Lost = null) : PortfolioEvent, IReportEvent
{
    public override DateTimeOffset? OccurredAt() => At;
}

/// <param name="Cost">What had been spent on it, not discounted.</param>
public sealed record LostAttempt(CommandId CommandId, ProjectId Project, TaskId Task, decimal Cost);

public sealed record LabUp(string ReportId, LabId Lab, DateTimeOffset At, Report Report) : PortfolioEvent, IReportEvent
{
    public override DateTimeOffset? OccurredAt() => At;
}

/// <summary>A well-formed report that does not fit the state. It changes nothing, and does not use up its id.</summary>
/// <param name="Tell">The lab to tell, for a report that came through the broker.</param>
public sealed record ReportRejected(
    string ReportId, RejectionCode Code, string Reason, Report Report, LabId? Tell = null) : PortfolioEvent;

/// <summary>Why a report or an action is refused.</summary>
public enum RejectionCode
{
    ReportIdReused,
    UnknownTask,
    NotRunning,
    AlreadyReported,
    UnknownOutcome,
    Inconsistent,
    ImpossibleTime,
    UnclearTime,
    UnknownLab,
    Archived,
    NotAllowed,
    StaleProposal,
}

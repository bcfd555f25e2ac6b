namespace Amsaa.Scheduler.Domain.Events;

/// <summary>All that the books hold of one attempt. Only the start is known while it runs.</summary>
public sealed record Booking(
    DateTimeOffset StartedAt,
    AttemptResult? Result = null,
    DateTimeOffset? FinishedAt = null,
    string? Outcome = null,
    decimal? Cost = null,
    decimal? Revenue = null);

/// <summary>How an attempt ended. Only a success or a failure gives its task a result.</summary>
public enum AttemptResult
{
    Success,
    Failure,
    Declined,
    Lost,
    Withdrawn,
    Aborted,

    /// <summary>A correction struck out its result.</summary>
    Annulled,
}

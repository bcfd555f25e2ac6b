using System.Text.Json.Serialization;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Reports;

namespace Amsaa.Scheduler.Domain.Events;

/// <summary>
/// A fact in a portfolio's log. Logs are kept for ever, so a property is never renamed or removed, and a new one is
/// optional. Events name things by id, because a revised portfolio may number them differently.
/// </summary>
public abstract record PortfolioEvent
{
    /// <summary>When it happened, for an event that is recorded afterwards.</summary>
    public virtual DateTimeOffset? OccurredAt() => null;
}

/// <summary>About one attempt at a task. <c>Attempt.Stamp</c> fills these in.</summary>
public abstract record TaskEvent : PortfolioEvent
{
    [JsonRequired, JsonPropertyOrder(-1)]
    public CommandId CommandId { get; init; } = "";

    [JsonRequired, JsonPropertyOrder(-1)]
    public ProjectId Project { get; init; } = "";

    [JsonRequired, JsonPropertyOrder(-1)]
    public TaskId Task { get; init; } = "";

    [JsonRequired, JsonPropertyOrder(-1)]
    public LabId Lab { get; init; } = "";
}

/// <param name="Start">The portfolio's own start, or else the moment when it was defined.</param>
public sealed record PortfolioDefined(DateTimeOffset Start, Portfolio Portfolio) : PortfolioEvent;

/// <summary>The broker has confirmed that it holds the command.</summary>
public sealed record CommandDispatched(CommandId CommandId, string Queue) : PortfolioEvent;

/// <summary>The broker has confirmed that it holds a <c>LabNotice</c>.</summary>
/// <param name="About">The version of the event that the lab is told of.</param>
public sealed record LabNotified(long About, string Queue) : PortfolioEvent;

/// <summary>A lab that confirms its starts has not confirmed this one in time.</summary>
public sealed record CommandUnclaimed(DateTimeOffset DueAt) : TaskEvent;

/// <param name="DueAt">The lab's expected finish, or else the end of the longest modelled duration.</param>
public sealed record TaskOverdue(DateTimeOffset DueAt) : TaskEvent;

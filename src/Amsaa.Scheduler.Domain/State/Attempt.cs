using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;

namespace Amsaa.Scheduler.Domain.State;

/// <summary>One go at a task, from its command to its end.</summary>
public sealed record Attempt(CommandId CommandId, ProjectId Project, TaskId Task, LabId Lab, DateTimeOffset IssuedAt)
{
    /// <summary>The trace of the decision, which sending the command continues.</summary>
    public string Trace { get; init; } = "";

    /// <summary>It was running when the portfolio was defined, so no lab is told to start it.</summary>
    public bool IsAdopted { get; init; }

    public DateTimeOffset? DispatchedAt { get; init; }

    public TaskStarted? Started { get; init; }

    public DateTimeOffset? CorrectedStart { get; init; }

    /// <summary>The lab's latest estimate of when it will end.</summary>
    public FinishRevised? Estimate { get; init; }

    /// <summary>As the lab reported it. <see cref="End"/> has any corrections.</summary>
    public TaskCompleted? Completed { get; init; }

    /// <summary>Null while it runs.</summary>
    public AttemptEnd? End { get; init; }

    public bool WasFlaggedUnclaimed { get; init; }

    /// <summary>The expected end that it was last flagged for missing.</summary>
    public DateTimeOffset? FlaggedOverdueFor { get; init; }

    /// <summary>The lab is known to have begun it.</summary>
    public bool IsClaimed => IsAdopted || Started is not null || Estimate is not null || CorrectedStart is not null;

    /// <summary>Unless its lab says otherwise, a task runs from its command.</summary>
    public DateTimeOffset StartedAt => StartIfEndedAt(End?.At);

    public Booking Booking => new(StartedAt, End?.Result, End?.At, End?.Outcome, End?.Cost, End?.Revenue);

    /// <summary>A task cannot start before its command. An adopted one had none, so it has no such limit.</summary>
    internal DateTimeOffset? EarliestStart => IsAdopted ? null : IssuedAt;

    /// <summary>Fills in which attempt the event is about.</summary>
    public T Stamp<T>(T fact)
        where T : TaskEvent => fact with { CommandId = CommandId, Project = Project, Task = Task, Lab = Lab };

    internal DateTimeOffset StartIfEndedAt(DateTimeOffset? end)
    {
        if (CorrectedStart is not null || Started is null)
        {
            return CorrectedStart ?? IssuedAt;
        }

        // A start with no time is booked as of its arrival. If the task ended before that, the report was delayed.
        bool wasDelayed = Started.Report is StartReport { StartedAt: null } && end < Started.StartedAt;
        return wasDelayed ? IssuedAt : Started.StartedAt;
    }
}

/// <summary>Money is not discounted.</summary>
public sealed record AttemptEnd(
    AttemptResult Result, DateTimeOffset At, decimal Cost = 0, string? Outcome = null, decimal? Revenue = null)
{
    public bool HasResult => Result is AttemptResult.Success or AttemptResult.Failure;
}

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

    /// <summary>The lab's latest word on when it will end.</summary>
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
    public DateTimeOffset StartedAt => StartIfEnded(End?.At);

    public Booking Booking => new(StartedAt, End?.Result, End?.At, End?.Outcome, End?.Cost, End?.Revenue);

    /// <summary>A start with no time is booked when it is heard. An earlier end shows that it was delayed, and it then says nothing.</summary>
    public DateTimeOffset StartIfEnded(DateTimeOffset? end) => CorrectedStart
        ?? (Started is null || (Started.Report is StartReport { StartedAt: null } && end < Started.StartedAt) ? IssuedAt : Started.StartedAt);

    public T Stamp<T>(T fact)
        where T : TaskEvent => fact with { CommandId = CommandId, Project = Project, Task = Task, Lab = Lab };
}

/// <summary>Money is not discounted.</summary>
public sealed record AttemptEnd(AttemptResult Result, DateTimeOffset At, decimal Cost = 0, string? Outcome = null, decimal? Revenue = null)
{
    public bool HasResult => Result is AttemptResult.Success or AttemptResult.Failure;
}

using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>As booked, with any corrections.</summary>
/// <param name="Result">Null while it runs.</param>
/// <param name="Success">Null unless it has a result that stands.</param>
/// <param name="Revenue">Null unless it earned the project's revenue.</param>
/// <param name="DueAt">When a running task should have ended.</param>
public sealed record AttemptView(
    CommandId CommandId,
    TaskId Task,
    LabId Lab,
    DateTimeOffset IssuedAt,
    DateTimeOffset? DispatchedAt,
    DateTimeOffset StartedAt,
    DateTimeOffset? FinishedAt,
    AttemptResult? Result,
    bool? Success,
    string? Outcome,
    decimal? Cost,
    decimal? Revenue,
    DateTimeOffset? DueAt,
    bool Unclaimed,
    bool Overdue)
{
    public static AttemptView Of(PortfolioState state, ProjectState project, Attempt attempt)
    {
        AttemptEnd? end = attempt.End;
        return new AttemptView(
            attempt.CommandId,
            attempt.Task,
            attempt.Lab,
            attempt.IssuedAt,
            attempt.DispatchedAt,
            attempt.StartedAt,
            FinishedAt: end?.At,
            end?.Result,
            Success: end is { HasResult: true } ? end.Result == AttemptResult.Success : null,
            end?.Outcome,
            end?.Cost,
            Revenue: ReferenceEquals(end, project.Final) ? end?.Revenue : null,
            DueAt: end is null ? Flags.DueAt(state, attempt) : null,
            Flags.IsUnclaimed(attempt),
            Flags.IsOverdue(state, attempt));
    }
}

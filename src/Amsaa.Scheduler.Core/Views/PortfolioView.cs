using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>The state as the API and <c>replay</c> show it. It depends on the log alone, so the two always agree.</summary>
/// <param name="Revision">The version that defined or last revised the portfolio.</param>
/// <param name="Attention">What a person should look at, in sentences.</param>
public sealed record PortfolioView(
    string Id,
    string Name,
    long Version,
    long Revision,
    DateTimeOffset RecordedAt,
    DateTimeOffset Start,
    string Tick,
    string? TimeZone,
    bool RequireApproval,
    PortfolioStatus Status,
    decimal Profit,
    double? ExpectedProfit,
    long? LastDecisionVersion,
    ProposalView? Proposal,
    IReadOnlyList<string> Attention,
    IReadOnlyList<LabView> Labs,
    IReadOnlyList<ProjectView> Projects)
{
    public static PortfolioView Of(string id, PortfolioState state)
    {
        ILookup<LabId, CommandId> commands = state.Running.ToLookup(attempt => attempt.Lab, attempt => attempt.CommandId);
        LabView ViewOf(Lab lab, bool isDown) =>
            new(lab.Id, lab.Kind, QueueNames.Commands(id, lab.Id), commands[lab.Id].FirstOrDefault(), isDown, isDown ? state.Labs[lab.Id].Until : null);
        return new PortfolioView(
            id,
            state.Portfolio.Name,
            state.Version,
            state.Revision,
            state.RecordedAt,
            state.Start,
            Durations.Format(state.Portfolio.Tick),
            state.Portfolio.TimeZone,
            state.Portfolio.RequireApproval,
            Statuses.Of(state),
            Books.ProfitOf(state).Amount,
            state.LastDecision?.ExpectedProfit,
            state.LastDecision is null ? null : state.LastDecisionVersion,
            state.Proposal is { } open
                ? new ProposalView(state.LastDecisionVersion, [.. open.Start.Select(start => new PossibleStart(start.Project, start.Task, start.Lab))], open.Alternatives)
                : null,
            [.. Domain.Rules.Attention.For(state)],
            [.. state.Portfolio.Labs.Select(lab => ViewOf(lab, state.IsDown(lab.Id, state.RecordedAt)))],
            [.. state.ProjectsInOrder.Select(project => ProjectView.Of(state, project))]);
    }
}

/// <summary>A line in the list of portfolios. One whose log is damaged has only its id, and the damage under attention.</summary>
public sealed record PortfolioSummary(
    string Id, string? Name, long? Version, PortfolioStatus? Status, decimal? Profit, double? ExpectedProfit, int? Running, IReadOnlyList<string> Attention)
{
    public static PortfolioSummary Of(string id, PortfolioState state) => new(
        id, state.Portfolio.Name, state.Version, Statuses.Of(state), Books.ProfitOf(state).Amount, state.LastDecision?.ExpectedProfit, state.Running.Count(), [.. Domain.Rules.Attention.For(state)]);
}

/// <param name="Version">What an answer must name.</param>
public sealed record ProposalView(long Version, IReadOnlyList<PossibleStart> Start, IReadOnlyList<RunnerUp> Alternatives);

/// <param name="CommandId">Null while the lab is free.</param>
/// <param name="Until">When a lab that is down is expected back, if that is known.</param>
public sealed record LabView(LabId Id, string Kind, string Queue, CommandId? CommandId, bool Down, DateTimeOffset? Until);

/// <param name="CurrentTask">Running or next. Null once the project has failed or succeeded.</param>
/// <param name="DeclinedBy">The labs that will not be asked to run the current task.</param>
public sealed record ProjectView(
    ProjectId Id, ProjectStatus Status, DateTimeOffset Release, TaskId? CurrentTask, decimal Profit, PinView? Pin, IReadOnlyList<LabId> DeclinedBy, IReadOnlyList<AttemptView> Attempts)
{
    public static ProjectView Of(PortfolioState state, ProjectState project) => new(
        project.Project.Id,
        Statuses.Of(state, project),
        state.ReleaseOf(project.Project),
        project.CurrentTask?.Id,
        Books.ProfitOf(state, project).Amount,
        project.CurrentTask is not null && state.PinOn(project.Project.Id) is { } pin ? new PinView(pin.Task, pin.Lab, pin.ExpectedCost) : null,
        [.. state.Declines.Where(decline => (decline.Project, decline.Task) == (project.Project.Id, project.CurrentTask?.Id)).Select(decline => decline.Lab)],
        [.. project.Attempts.Select(attempt => AttemptView.Of(state, project, attempt))]);
}

public sealed record PinView(TaskId Task, LabId? Lab, OverrideCost? ExpectedCost);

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
            attempt.CommandId, attempt.Task, attempt.Lab, attempt.IssuedAt, attempt.DispatchedAt, attempt.StartedAt,
            end?.At, end?.Result, end is { HasResult: true } ? end.Result == AttemptResult.Success : null, end?.Outcome, end?.Cost, ReferenceEquals(end, project.Final) ? end?.Revenue : null,
            end is null ? Flags.DueAt(state, attempt) : null, Flags.IsUnclaimed(attempt), Flags.IsOverdue(state, attempt));
    }
}

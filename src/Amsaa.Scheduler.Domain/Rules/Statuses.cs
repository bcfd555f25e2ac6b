using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>One word for where things stand. It depends on the log alone, and not on the clock.</summary>
public static class Statuses
{
    public static PortfolioStatus Of(PortfolioState state) => state switch
    {
        { ManualStatus: ManualStatus.Closed } => PortfolioStatus.Archived,
        { ManualStatus: ManualStatus.Suspended } => PortfolioStatus.Paused,
        _ when state.RecordedAt < state.Start => PortfolioStatus.Waiting,
        _ when DecisionRules.HasNews(state) => PortfolioStatus.Deciding,
        { Proposal.Start.Count: > 0 } => PortfolioStatus.AwaitingApproval,
        _ when state.Running.Any() => PortfolioStatus.Running,
        _ when !HasProjectsLeft(state) => PortfolioStatus.Finished,
        _ when DecisionRules.DueAt(state) is not null || IsAnyLabDown(state) => PortfolioStatus.Waiting,
        _ => PortfolioStatus.Idle,
    };

    public static ProjectStatus Of(PortfolioState state, ProjectState project) => project switch
    {
        { HasFailed: true } => ProjectStatus.Failed,
        { CurrentTask: null } => ProjectStatus.Succeeded,
        { ManualStatus: ManualStatus.Suspended } => ProjectStatus.Held,
        { ManualStatus: ManualStatus.Closed } => ProjectStatus.Dropped,
        { Running: not null } => ProjectStatus.Running,
        { CurrentTask: var task } when !IsAnyLabAllowed(state, project, task) => ProjectStatus.Blocked,
        _ => ProjectStatus.Waiting,
    };

    /// <summary>Idle only because a person turned down all that was proposed.</summary>
    public static bool IsStalled(PortfolioState state) =>
        state.LastDecision is { Proposal: true, Start.Count: > 0 } && Of(state) == PortfolioStatus.Idle;

    public static bool HasProjectsLeft(PortfolioState state) => state.Projects.Values
        .Any(project => project is { CurrentTask: not null, ManualStatus: not ManualStatus.Closed });

    private static bool IsAnyLabDown(PortfolioState state) =>
        state.Portfolio.Labs.Any(lab => state.IsDown(lab.Id, state.RecordedAt));

    private static bool IsAnyLabAllowed(PortfolioState state, ProjectState project, ProjectTask task) =>
        state.Portfolio.Labs.Any(lab => lab.Kind == task.LabKind && LabChoice.Allows(state, project, lab.Id));
}

public enum PortfolioStatus
{
    /// <summary>For the start, a release or a lab.</summary>
    Waiting,
    Deciding,
    Running,

    /// <summary>Projects remain, but none is to start.</summary>
    Idle,
    Finished,
    AwaitingApproval,
    Paused,
    Archived,
}

public enum ProjectStatus
{
    Waiting,
    Running,
    Succeeded,
    Failed,
    Held,
    Dropped,

    /// <summary>Every lab that could run its next task has declined it.</summary>
    Blocked,
}

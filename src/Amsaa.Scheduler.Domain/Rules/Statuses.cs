using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>One word for where things stand. It depends on the log alone, and not on the clock.</summary>
public static class Statuses
{
    public static PortfolioStatus Of(PortfolioState state) =>
        state.ManualStatus != ManualStatus.Active ? (state.ManualStatus == ManualStatus.Closed ? PortfolioStatus.Archived : PortfolioStatus.Paused)
        : state.RecordedAt < state.Start ? PortfolioStatus.Waiting
        : DecisionRules.HasNews(state) ? PortfolioStatus.Deciding
        : state.Proposal is { Start.Count: > 0 } ? PortfolioStatus.AwaitingApproval
        : state.Running.Any() ? PortfolioStatus.Running
        : !HasProjectsLeft(state) ? PortfolioStatus.Finished
        : DecisionRules.DueAt(state) is not null || state.Portfolio.Labs.Any(lab => state.IsDown(lab.Id, state.RecordedAt)) ? PortfolioStatus.Waiting
        : PortfolioStatus.Idle;

    public static ProjectStatus Of(PortfolioState state, ProjectState project) => project switch
    {
        { HasFailed: true } => ProjectStatus.Failed,
        { CurrentTask: null } => ProjectStatus.Succeeded,
        { ManualStatus: ManualStatus.Suspended } => ProjectStatus.Held,
        { ManualStatus: ManualStatus.Closed } => ProjectStatus.Dropped,
        { Running: not null } => ProjectStatus.Running,
        { CurrentTask: var task } when !state.Portfolio.Labs.Any(lab => lab.Kind == task.LabKind && LabChoice.Allows(state, project, lab.Id)) => ProjectStatus.Blocked,
        _ => ProjectStatus.Waiting,
    };

    /// <summary>Idle only because a person turned down all that was proposed.</summary>
    public static bool IsStalled(PortfolioState state) => state.LastDecision is { Proposal: true, Start.Count: > 0 } && Of(state) == PortfolioStatus.Idle;

    public static bool HasProjectsLeft(PortfolioState state) => state.Projects.Values.Any(project => project is { CurrentTask: not null, ManualStatus: not ManualStatus.Closed });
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

using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using static Amsaa.Portfolios.Text.UserText;

namespace Amsaa.Scheduler.Domain.Actions;

/// <summary>Whether people may change the plan as they ask. Each rule is an <see cref="ActionKind.Judge"/>.</summary>
public static class ActionRules
{
    /// <exception cref="RefusedException">The action does not fit the state.</exception>
    public static PortfolioEvent? Judge(PortfolioState state, ActionKind kind, ActionRequest request, DateTimeOffset now)
    {
        if (kind.Name != "archive" && (kind.Name != "resume" || request.Project is not null))
        {
            state.RefuseIfArchived();
        }

        return kind.Judge(state, request, now);
    }

    public static PortfolioEvent? Hold(PortfolioState state, ActionRequest request, DateTimeOffset now) =>
        Unfinished(state, request) is { ManualStatus: not ManualStatus.Suspended } project ? new ProjectHeld(project.Project.Id, request.Reason) : null;

    public static PortfolioEvent? Drop(PortfolioState state, ActionRequest request, DateTimeOffset now) =>
        Unfinished(state, request) is { ManualStatus: not ManualStatus.Closed } project ? new ProjectDropped(project.Project.Id, request.Reason) : null;

    public static PortfolioEvent? Resume(PortfolioState state, ActionRequest request, DateTimeOffset now) =>
        request.Project is not { } id ? (state.ManualStatus == ManualStatus.Active ? null : new PortfolioResumed(request.Reason))
        : state.ProjectNamed(id).ManualStatus != ManualStatus.Active || state.Declines.Exists(decline => decline.Project == id) ? new ProjectResumed(id, request.Reason)
        : null;

    public static PortfolioEvent? Pin(PortfolioState state, ActionRequest request, DateTimeOffset now)
    {
        ProjectState project = Open(state.ProjectNamed(request.Project ?? ""));
        ImmutableArray<ProjectTask> ahead = project.TasksAhead;
        ProjectTask task = (request.Task is { } id ? project.RequireTask(id) : ahead.FirstOrDefault()) is { } named && ahead.Any(next => next.Id == named.Id)
            ? named
            : throw RefusedException.NotAllowed($"That task of project {Quote(project.Project.Id)} is running or done. Only one that has not started can be pinned.");
        if (request.Lab is { } lab && state.LabNamed(lab).Kind != task.LabKind)
        {
            throw RefusedException.NotAllowed($"Lab {Quote(lab)} is not of the kind that task {Quote(task.Id)} needs.");
        }

        bool isSo = state.PinOn(project.Project.Id) is { } pin && (pin.Task, pin.Lab) == (task.Id, request.Lab)
            && !state.Declines.Contains(new PossibleStart(pin.Project, pin.Task, pin.Lab ?? ""));
        return isSo ? null : new TaskPinned(project.Project.Id, task.Id, request.Reason, request.Lab);
    }

    public static PortfolioEvent? Unpin(PortfolioState state, ActionRequest request, DateTimeOffset now) =>
        state.PinOn(state.ProjectNamed(request.Project ?? "").Project.Id) is { } pin ? new TaskUnpinned(pin.Project, pin.Task, request.Reason) : null;

    public static PortfolioEvent? Abort(PortfolioState state, ActionRequest request, DateTimeOffset now) =>
        AttemptIn(state, request) is { End.Result: AttemptResult.Aborted } ? null : AttemptIn(state, request).StillRunning().Stamp(new TaskAborted(request.Cost ?? 0, request.Reason));

    public static PortfolioEvent? Withdraw(PortfolioState state, ActionRequest request, DateTimeOffset now) => AttemptIn(state, request) switch
    {
        { End.Result: AttemptResult.Withdrawn } => null,
        { End: null, IsClaimed: true } started => throw RefusedException.NotAllowed($"The {started.Name()} has started, so its command cannot be withdrawn. Abort it instead."),
        var attempt => attempt.StillRunning().Stamp(new CommandWithdrawn(request.Reason)),
    };

    public static PortfolioEvent? Replan(PortfolioState state, ActionRequest request, DateTimeOffset now) =>
        state.ManualStatus == ManualStatus.Active ? new DecisionRequested(request.Reason) : throw RefusedException.NotAllowed("The portfolio is paused. Resume it, and it decides again.");

    public static PortfolioEvent? Pause(PortfolioState state, ActionRequest request, DateTimeOffset now) =>
        state.ManualStatus == ManualStatus.Suspended ? null : new PortfolioPaused(request.Reason);

    /// <summary>Projects may remain if the planner has given them up, or if a person has paused the portfolio.</summary>
    public static PortfolioEvent? Archive(PortfolioState state, ActionRequest request, DateTimeOffset now) =>
        state.ManualStatus == ManualStatus.Closed ? null
        : state.Running.FirstOrDefault() is { } running ? throw RefusedException.NotAllowed($"The {running.Name()} is still running. Wait for it, or abort it.")
        : Statuses.Of(state) is PortfolioStatus.Finished or PortfolioStatus.Idle or PortfolioStatus.Paused || !Statuses.HasProjectsLeft(state) ? new PortfolioArchived(request.Reason)
        : throw RefusedException.NotAllowed("The portfolio still has work to come. Drop its projects or pause it first.");

    public static Attempt AttemptIn(PortfolioState state, ActionRequest request) => state.AttemptNamed(request.CommandId, request.Project, request.Task);

    public static ProjectState Open(ProjectState project) => Unfinished(project).IsOpen
        ? project
        : throw RefusedException.NotAllowed($"Project {Quote(project.Project.Id)} is {(project.ManualStatus == ManualStatus.Closed ? "dropped" : "on hold")}. Resume it first.");

    private static ProjectState Unfinished(PortfolioState state, ActionRequest request) => Unfinished(state.ProjectNamed(request.Project ?? ""));

    private static ProjectState Unfinished(ProjectState project) => project.CurrentTask is not null
        ? project
        : throw RefusedException.NotAllowed($"Project {Quote(project.Project.Id)} has already {(project.HasFailed ? "failed" : "succeeded")}.");
}

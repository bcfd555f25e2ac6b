using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using static Amsaa.Portfolios.Text.UserText;
using static Amsaa.Scheduler.Domain.Rules.RefusedException;

namespace Amsaa.Scheduler.Domain.Actions;

/// <summary>Whether people may change the plan as they ask.</summary>
public static class ActionRules
{
    /// <returns>The event to store, or null if things are already as asked.</returns>
    /// <exception cref="RefusedException">The action does not fit the state.</exception>
    public static PortfolioEvent? Judge(PortfolioState state, PortfolioAction action, DateTimeOffset now)
    {
        if (action is not (ArchivePortfolio or ResumePortfolio))
        {
            state.RefuseIfArchived();
        }

        return action switch
        {
            HoldProject hold => Hold(state, hold),
            DropProject drop => Drop(state, drop),
            ResumeProject resume => Resume(state, resume),
            PinTask pin => Pin(state, pin),
            UnpinTask unpin => Unpin(state, unpin),
            AbortTask abort => Abort(state.AttemptNamed(abort.Attempt), abort),
            WithdrawCommand withdraw => Withdraw(state.AttemptNamed(withdraw.Attempt), withdraw),
            CorrectAttempt correct => Corrections.Judge(state, state.AttemptNamed(correct.Attempt), correct, now),
            AcceptProposal accept => Proposals.Accept(state, accept, now),
            RejectProposal reject => Proposals.Reject(state, reject, now),
            RequestDecision request => Replan(state, request),
            PausePortfolio => state.ManualStatus == ManualStatus.Suspended ? null : new PortfolioPaused(action.Reason),
            ResumePortfolio => state.ManualStatus == ManualStatus.Active ? null : new PortfolioResumed(action.Reason),
            ArchivePortfolio archive => Archive(state, archive),
            _ => throw new ArgumentOutOfRangeException(nameof(action)),
        };
    }

    private static ProjectHeld? Hold(PortfolioState state, HoldProject hold)
    {
        ProjectState project = state.ProjectNamed(hold.Project).StillUnfinished();
        return project.ManualStatus == ManualStatus.Suspended ? null : new ProjectHeld(hold.Project, hold.Reason);
    }

    private static ProjectDropped? Drop(PortfolioState state, DropProject drop)
    {
        ProjectState project = state.ProjectNamed(drop.Project).StillUnfinished();
        return project.ManualStatus == ManualStatus.Closed ? null : new ProjectDropped(drop.Project, drop.Reason);
    }

    private static ProjectResumed? Resume(PortfolioState state, ResumeProject resume)
    {
        bool isStopped = state.ProjectNamed(resume.Project).ManualStatus != ManualStatus.Active;
        bool isDeclined = state.Declines.Exists(decline => decline.Project == resume.Project);
        return isStopped || isDeclined ? new ProjectResumed(resume.Project, resume.Reason) : null;
    }

    private static TaskPinned? Pin(PortfolioState state, PinTask pin)
    {
        ProjectState project = state.ProjectNamed(pin.Project).StillOpen();
        ProjectTask? task = pin.Task is null ? project.TasksAhead.FirstOrDefault() : project.RequireTask(pin.Task);
        if (task is null || !project.TasksAhead.Any(ahead => ahead.Id == task.Id))
        {
            throw NotAllowed($"That task of project {Quote(pin.Project)} is running or done. "
                + "Only one that has not started can be pinned.");
        }

        if (pin.Lab is { } lab && state.LabNamed(lab).Kind != task.LabKind)
        {
            throw NotAllowed($"Lab {Quote(lab)} is not of the kind that task {Quote(task.Id)} needs.");
        }

        bool isAlreadyPinned = state.PinOn(pin.Project) is { } old && old.Task == task.Id && old.Lab == pin.Lab;
        bool overrulesDecline = state.Declines.Contains(new PossibleStart(pin.Project, task.Id, pin.Lab ?? ""));
        return isAlreadyPinned && !overrulesDecline ? null : new TaskPinned(pin.Project, task.Id, pin.Reason, pin.Lab);
    }

    private static TaskUnpinned? Unpin(PortfolioState state, UnpinTask unpin)
    {
        ProjectState project = state.ProjectNamed(unpin.Project);
        return state.PinOn(project.Project.Id) is { } pin ? new(pin.Project, pin.Task, unpin.Reason) : null;
    }

    private static TaskAborted? Abort(Attempt attempt, AbortTask abort) => attempt.End?.Result == AttemptResult.Aborted
        ? null
        : attempt.StillRunning().Stamp(new TaskAborted(abort.Cost ?? 0, abort.Reason));

    private static CommandWithdrawn? Withdraw(Attempt attempt, WithdrawCommand withdraw) => attempt switch
    {
        { End.Result: AttemptResult.Withdrawn } => null,
        { End: null, IsClaimed: true } => throw NotAllowed(
            $"The {attempt.Name()} has started, so its command cannot be withdrawn. Abort it instead."),
        _ => attempt.StillRunning().Stamp(new CommandWithdrawn(withdraw.Reason)),
    };

    private static DecisionRequested Replan(PortfolioState state, RequestDecision request) =>
        state.ManualStatus == ManualStatus.Active
            ? new DecisionRequested(request.Reason)
            : throw NotAllowed("The portfolio is paused. Resume it, and it decides again.");

    /// <summary>Projects may remain if the planner has given them up, or if the portfolio is paused.</summary>
    private static PortfolioArchived? Archive(PortfolioState state, ArchivePortfolio archive)
    {
        if (state.ManualStatus == ManualStatus.Closed)
        {
            return null;
        }

        if (state.Running.FirstOrDefault() is { } running)
        {
            throw NotAllowed($"The {running.Name()} is still running. Wait for it, or abort it.");
        }

        PortfolioStatus status = Statuses.Of(state);
        bool isAtRest = status is PortfolioStatus.Finished or PortfolioStatus.Idle or PortfolioStatus.Paused;
        return isAtRest || !Statuses.HasProjectsLeft(state)
            ? new PortfolioArchived(archive.Reason)
            : throw NotAllowed("The portfolio still has work to come. Drop its projects or pause it first.");
    }

    private static Attempt AttemptNamed(this PortfolioState state, AttemptReference attempt) =>
        state.AttemptNamed(attempt.CommandId, attempt.Project, attempt.Task);
}

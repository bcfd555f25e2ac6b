using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using static Amsaa.Portfolios.Text.UserText;

namespace Amsaa.Scheduler.Domain.State;

/// <summary>
/// Turns events into state. It never runs the rules, so a change to them cannot change an old log's meaning.
/// It only refuses an event that could not have followed the ones before it.
/// </summary>
public static class Fold
{
    /// <param name="state">Null before the first event.</param>
    /// <exception cref="InvalidDataException">The event makes no sense in this state.</exception>
    public static PortfolioState Apply(
        PortfolioState? state, PortfolioEvent fact, DateTimeOffset recordedAt, string trace = "")
    {
        if (state is null)
        {
            return fact is PortfolioDefined defined
                ? Define(defined, recordedAt, trace)
                : throw new InvalidDataException("the log does not begin with the portfolio");
        }

        state = Advance(state, fact, recordedAt, trace);
        return fact switch
        {
            DecisionMade decision => Decide(state, decision, trace),
            ProposalAccepted accepted => AttemptFold.Begin(Answer(state, accepted.Proposal), accepted.Start, trace),
            ProposalRejected rejected => Answer(state, rejected.Proposal),
            CommandDispatched dispatched => Dispatch(state, dispatched),
            TaskEvent taskEvent => AttemptFold.Apply(state, taskEvent),
            LabDown down => TakeLabDown(state, down),
            LabUp up => BringLabUp(state, up),
            ReportRejected rejected => QueueNotice(state, rejected),
            LabNotified notified => state with { Notices = state.Notices.Remove(notified.About) },
            PortfolioRevised revised => Revise(state, revised.Portfolio),
            PortfolioPaused => state with { ManualStatus = ManualStatus.Suspended },
            PortfolioArchived => state with { ManualStatus = ManualStatus.Closed },
            PortfolioResumed => state with { ManualStatus = ManualStatus.Active },
            DecisionRequested => state,
            ProjectHeld held => SetManualStatus(state, held.Project, ManualStatus.Suspended),
            ProjectDropped dropped => SetManualStatus(state, dropped.Project, ManualStatus.Closed),
            ProjectResumed resumed => Resume(state, resumed.Project),
            TaskPinned pin => Pin(state, pin),
            TaskUnpinned unpinned => state with { Pins = PinsWithout(state, unpinned.Project) },
            _ => throw new InvalidDataException($"{EventJson.NameOf(fact)} cannot come here"),
        };
    }

    internal static PortfolioState SetManualStatus(PortfolioState state, ProjectId project, ManualStatus status) =>
        state with
        {
            Projects = state.Projects.SetItem(project, Find(state, project) with { ManualStatus = status }),
            Pins = status == ManualStatus.Closed ? PinsWithout(state, project) : state.Pins,
        };

    /// <summary>The changes that events of every kind make.</summary>
    private static PortfolioState Advance(
        PortfolioState state, PortfolioEvent fact, DateTimeOffset recordedAt, string trace)
    {
        long version = state.Version + 1;
        bool isNews = IsNews(state, fact);
        return state with
        {
            Version = version,
            RecordedAt = recordedAt,
            NewsVersion = isNews ? version : state.NewsVersion,
            NewsTrace = isNews ? trace : state.NewsTrace,
            Reports = fact is IReportEvent { Report: var report }
                ? state.Reports.SetItem(report.ReportId, new AcceptedReport(report, version))
                : state.Reports,
        };
    }

    /// <summary>Whether the event changes what a planner would be told, or whether it may plan.</summary>
    private static bool IsNews(PortfolioState state, PortfolioEvent fact) => fact switch
    {
        DecisionMade or ProposalAccepted or ProposalRejected => false,
        CommandDispatched or LabNotified or ReportRejected => false,
        TaskStarted started => IsLateStart(state, started),
        _ => true,
    };

    /// <summary>Planners see whole ticks, so a start within a tick of its command tells them nothing.</summary>
    private static bool IsLateStart(PortfolioState state, TaskStarted started)
    {
        Attempt attempt = AttemptFold.Find(state, started.CommandId);
        bool isLate = attempt.WasFlaggedUnclaimed || started.StartedAt - attempt.StartedAt >= state.Portfolio.Tick;
        return attempt.End is null && isLate;
    }

    private static PortfolioState Define(PortfolioDefined defined, DateTimeOffset recordedAt, string trace)
    {
        ImmutableArray<Project> projects = defined.Portfolio.Projects;
        var state = new PortfolioState
        {
            Portfolio = defined.Portfolio,
            Start = defined.Start,
            Version = 1,
            RecordedAt = recordedAt,
            NewsVersion = 1,
            NewsTrace = trace,
            Projects = projects.ToImmutableDictionary(project => project.Id, project => new ProjectState(project, [])),
        };
        return projects.Aggregate(state, AttemptFold.Adopt);
    }

    private static PortfolioState Revise(PortfolioState state, Portfolio revised)
    {
        ImmutableDictionary<ProjectId, ProjectState> projects =
            revised.Projects.ToImmutableDictionary(project => project.Id, CarryOver);
        HashSet<LabId> labs = [.. revised.Labs.Select(lab => lab.Id)];
        bool losesProject = state.Projects.Values
            .Any(project => !project.Attempts.IsEmpty && !projects.ContainsKey(project.Project.Id));
        if (losesProject || state.Running.Any(LosesLabOrTask))
        {
            throw new InvalidDataException("the revision leaves out work that was done or is running");
        }

        return state with
        {
            Portfolio = revised,
            Revision = state.Version,
            Projects = projects,
            Labs = state.Labs.RemoveRange(state.Labs.Keys.Where(lab => !labs.Contains(lab))),
            Pins = state.Pins.FindAll(pin => IsStillPossible(pin.Project, pin.Task, pin.Lab)),
            Declines = state.Declines.FindAll(decline => IsStillPossible(decline.Project, decline.Task, decline.Lab)),
        };

        ProjectState CarryOver(Project project) => state.Projects.TryGetValue(project.Id, out ProjectState? old)
            ? old.With(project, old.Attempts)
            : new ProjectState(project, []);

        bool LosesLabOrTask(Attempt attempt) =>
            !labs.Contains(attempt.Lab) || projects[attempt.Project].TaskNamed(attempt.Task) is null;

        bool IsStillPossible(ProjectId projectId, TaskId taskId, LabId? labId) =>
            projects.GetValueOrDefault(projectId)?.TaskNamed(taskId) is { } task
            && (labId is null || revised.Labs.Any(lab => lab.Id == labId && lab.Kind == task.LabKind));
    }

    private static PortfolioState Decide(PortfolioState state, DecisionMade decision, string trace)
    {
        if (decision.Proposal is not true)
        {
            state = AttemptFold.Begin(state, decision.Start, trace);
        }

        return state with { LastDecision = decision, LastDecisionVersion = state.Version };
    }

    private static PortfolioState Answer(PortfolioState state, long proposal) =>
        state.Proposal is not null && state.LastDecisionVersion == proposal
            ? state with { AnsweredProposal = proposal }
            : throw new InvalidDataException($"version {proposal} is not an open proposal");

    private static PortfolioState Dispatch(PortfolioState state, CommandDispatched dispatched)
    {
        Attempt attempt = AttemptFold.Find(state, dispatched.CommandId);
        return AttemptFold.Replace(state, attempt with { DispatchedAt = state.RecordedAt });
    }

    private static PortfolioState QueueNotice(PortfolioState state, ReportRejected rejected)
    {
        if (rejected.Tell is not { } lab)
        {
            return state;
        }

        var notice = new LabNotice(lab, state.RecordedAt, CancelledCommand: null, rejected);
        return state with { Notices = state.Notices.Add(state.Version, notice) };
    }

    private static PortfolioState TakeLabDown(PortfolioState state, LabDown down)
    {
        if (down.Lost is { } lost)
        {
            state = AttemptFold.Lose(state, lost, down.At);
        }

        return SetLabState(state, down.Lab, new LabState(down.At, WentDown: true, down.Until));
    }

    /// <summary>A lab that says it is up may be asked again for the tasks that it declined.</summary>
    private static PortfolioState BringLabUp(PortfolioState state, LabUp up)
    {
        state = SetLabState(state, up.Lab, new LabState(up.At, WentDown: false, Until: null));
        return state with { Declines = state.Declines.RemoveAll(decline => decline.Lab == up.Lab) };
    }

    /// <summary>Reports can arrive out of order, so an older one does not replace a newer one.</summary>
    private static PortfolioState SetLabState(PortfolioState state, LabId lab, LabState reported)
    {
        bool isOutdated = reported.At < state.Labs.GetValueOrDefault(lab)?.At;
        return isOutdated ? state : state with { Labs = state.Labs.SetItem(lab, reported) };
    }

    private static PortfolioState Resume(PortfolioState state, ProjectId project)
    {
        state = SetManualStatus(state, project, ManualStatus.Active);
        return state with { Declines = state.Declines.RemoveAll(decline => decline.Project == project) };
    }

    /// <summary>A pin that names a lab overrules that lab's decline of the task.</summary>
    private static PortfolioState Pin(PortfolioState state, TaskPinned pin)
    {
        if (Find(state, pin.Project).TaskNamed(pin.Task) is null)
        {
            throw new InvalidDataException($"there is no task {Quote(pin.Task)} to pin");
        }

        return state with
        {
            Pins = PinsWithout(state, pin.Project).Add(pin),
            Declines = pin.Lab is { } lab
                ? state.Declines.Remove(new PossibleStart(pin.Project, pin.Task, lab))
                : state.Declines,
        };
    }

    private static ImmutableList<TaskPinned> PinsWithout(PortfolioState state, ProjectId project) =>
        state.Pins.RemoveAll(pin => pin.Project == project);

    private static ProjectState Find(PortfolioState state, ProjectId project) =>
        state.Projects.GetValueOrDefault(project)
        ?? throw new InvalidDataException($"there is no project {Quote(project)}");
}

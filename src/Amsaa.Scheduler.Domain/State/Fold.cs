using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Events;

namespace Amsaa.Scheduler.Domain.State;

/// <summary>
/// Turns events into state. It judges nothing again, so a later change to the rules cannot change an old log's meaning.
/// It only refuses an event that could not have followed the ones before it.
/// </summary>
public static class Fold
{
    /// <param name="state">Null before the first event.</param>
    /// <exception cref="InvalidDataException">The event makes no sense in this state.</exception>
    public static PortfolioState Apply(PortfolioState? state, PortfolioEvent fact, DateTimeOffset recordedAt, string trace = "")
    {
        if (state is null)
        {
            return fact is PortfolioDefined defined ? Define(defined, recordedAt, trace) : throw new InvalidDataException("the log does not begin with the portfolio");
        }

        long version = state.Version + 1;
        bool isNews = IsNews(state, fact);
        state = state with
        {
            Version = version,
            RecordedAt = recordedAt,
            NewsVersion = isNews ? version : state.NewsVersion,
            NewsTrace = isNews ? trace : state.NewsTrace,
            Reports = fact is IReportEvent { Report: var report } ? state.Reports.SetItem(report.ReportId, new AcceptedReport(report, version)) : state.Reports,
        };
        return fact switch
        {
            DecisionMade decision => AttemptFold.Command(state, decision.Proposal is true ? [] : decision.Start, trace) with { LastDecision = decision, LastDecisionVersion = version },
            ProposalAccepted accepted => AttemptFold.Command(Answer(state, accepted.Proposal), accepted.Start, trace),
            ProposalRejected rejected => Answer(state, rejected.Proposal),
            CommandDispatched sent => AttemptFold.Replace(state, AttemptFold.Find(state, sent.CommandId) with { DispatchedAt = recordedAt }),
            TaskEvent aboutTask => AttemptFold.Apply(state, aboutTask),
            LabDown down => Hear(down.Lost is { } lost ? AttemptFold.Cancel(state, lost.CommandId, new AttemptEnd(AttemptResult.Lost, down.At, lost.Cost)) : state, down.Lab, new(down.At, true, down.Until)),
            LabUp up => Hear(state, up.Lab, new(up.At, false, null)) with { Declines = state.Declines.RemoveAll(decline => decline.Lab == up.Lab) },
            ReportRejected rejected => rejected.Tell is { } lab ? state with { Notices = state.Notices.Add(version, new LabNotice(lab, recordedAt, null, rejected)) } : state,
            LabNotified told => state with { Notices = state.Notices.Remove(told.About) },
            PortfolioRevised revised => Revise(state, revised.Portfolio),
            PortfolioPaused => state with { ManualStatus = ManualStatus.Suspended },
            PortfolioArchived => state with { ManualStatus = ManualStatus.Closed },
            PortfolioResumed => state with { ManualStatus = ManualStatus.Active },
            DecisionRequested => state,
            ProjectHeld held => SetManualStatus(state, held.Project, ManualStatus.Suspended),
            ProjectDropped dropped => SetManualStatus(state, dropped.Project, ManualStatus.Closed),
            ProjectResumed resumed => SetManualStatus(state, resumed.Project, ManualStatus.Active) with { Declines = state.Declines.RemoveAll(decline => decline.Project == resumed.Project) },
            TaskPinned pin => Pin(state, pin),
            TaskUnpinned unpinned => state with { Pins = state.Pins.RemoveAll(pin => pin.Project == unpinned.Project) },
            _ => throw new InvalidDataException($"{EventJson.NameOf(fact)} cannot come here"),
        };
    }

    public static PortfolioState SetManualStatus(PortfolioState state, ProjectId project, ManualStatus standing) => state with
    {
        Projects = state.Projects.SetItem(project, Find(state, project) with { ManualStatus = standing }),
        Pins = standing == ManualStatus.Closed ? state.Pins.RemoveAll(pin => pin.Project == project) : state.Pins,
    };

    /// <summary>Whether the event changes what a planner would be told, or whether it may plan.</summary>
    private static bool IsNews(PortfolioState state, PortfolioEvent fact) => fact switch
    {
        DecisionMade or CommandDispatched or LabNotified or ReportRejected or ProposalAccepted or ProposalRejected => false,

        // Planners see whole ticks, so a lab that confirms promptly tells them nothing.
        TaskStarted started => AttemptFold.Find(state, started.CommandId) is { End: null } attempt
            && (attempt.WasFlaggedUnclaimed || started.StartedAt - attempt.StartedAt >= state.Portfolio.Tick),
        _ => true,
    };

    private static PortfolioState Define(PortfolioDefined defined, DateTimeOffset recordedAt, string trace)
    {
        var state = new PortfolioState
        {
            Portfolio = defined.Portfolio,
            Start = defined.Start,
            Version = 1,
            RecordedAt = recordedAt,
            NewsVersion = 1,
            NewsTrace = trace,
            Projects = defined.Portfolio.Projects.ToImmutableDictionary(project => project.Id, project => new ProjectState(project, [])),
        };
        return defined.Portfolio.Projects.Aggregate(state, AttemptFold.Adopt);
    }

    private static PortfolioState Revise(PortfolioState state, Portfolio revised)
    {
        var projects = revised.Projects.ToImmutableDictionary(
            project => project.Id, project => state.Projects.TryGetValue(project.Id, out ProjectState? old) ? old.With(project, old.Attempts) : new ProjectState(project, []));
        HashSet<LabId> labs = [.. revised.Labs.Select(lab => lab.Id)];
        if (state.Projects.Values.Any(project => !project.Attempts.IsEmpty && !projects.ContainsKey(project.Project.Id))
            || state.Running.Any(attempt => !labs.Contains(attempt.Lab) || projects[attempt.Project].TaskNamed(attempt.Task) is null))
        {
            throw new InvalidDataException("the revision leaves out work that was done or is running");
        }

        bool IsPossible(ProjectId project, TaskId task, LabId? lab) =>
            projects.GetValueOrDefault(project)?.TaskNamed(task) is { } found && (lab is null || revised.Labs.Any(known => known.Id == lab && known.Kind == found.LabKind));
        return state with
        {
            Portfolio = revised,
            Revision = state.Version,
            Projects = projects,
            Labs = state.Labs.RemoveRange(state.Labs.Keys.Where(lab => !labs.Contains(lab))),
            Pins = state.Pins.FindAll(pin => IsPossible(pin.Project, pin.Task, pin.Lab)),
            Declines = state.Declines.FindAll(decline => IsPossible(decline.Project, decline.Task, decline.Lab)),
        };
    }

    private static PortfolioState Answer(PortfolioState state, long proposal) => state.Proposal is not null && state.LastDecisionVersion == proposal
        ? state with { AnsweredProposal = proposal }
        : throw new InvalidDataException($"version {proposal} is not an open proposal");

    /// <summary>Reports come out of order, so one that happened before the lab's latest word does not replace it.</summary>
    private static PortfolioState Hear(PortfolioState state, LabId lab, LabState said) =>
        state.Labs.GetValueOrDefault(lab)?.At > said.At ? state : state with { Labs = state.Labs.SetItem(lab, said) };

    /// <summary>To name a lab is to overrule its decline.</summary>
    private static PortfolioState Pin(PortfolioState state, TaskPinned pin) => Find(state, pin.Project).TaskNamed(pin.Task) is null
        ? throw new InvalidDataException($"there is no task {UserText.Quote(pin.Task)} to pin")
        : state with
        {
            Pins = state.Pins.RemoveAll(other => other.Project == pin.Project).Add(pin),
            Declines = pin.Lab is { } lab ? state.Declines.Remove(new PossibleStart(pin.Project, pin.Task, lab)) : state.Declines,
        };

    private static ProjectState Find(PortfolioState state, ProjectId project) =>
        state.Projects.GetValueOrDefault(project) ?? throw new InvalidDataException($"there is no project {UserText.Quote(project)}");
}

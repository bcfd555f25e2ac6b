using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using static Amsaa.Portfolios.Text.UserText;
using static Amsaa.Scheduler.Domain.Rules.RefusedException;

namespace Amsaa.Scheduler.Domain.Actions;

/// <summary>Judges a person's answer to a proposal.</summary>
internal static class Proposals
{
    public static ProposalAccepted Accept(PortfolioState state, AcceptProposal request, DateTimeOffset now)
    {
        DecisionMade proposal = RequireOpen(state, request.Proposal, now);
        IReadOnlyList<CommandedStart> starts =
            request.Start is { } chosen ? StartsFor(state, proposal, chosen, now) : proposal.Start;
        bool isChanged = !starts.ToHashSet().SetEquals(proposal.Start);
        if (isChanged && request.Reason.Length == 0)
        {
            throw NotAllowed("These are not the starts that were proposed. Give a reason for the change.");
        }

        return new ProposalAccepted(state.LastDecisionVersion, starts, isChanged, request.Reason);
    }

    public static ProposalRejected Reject(PortfolioState state, RejectProposal request, DateTimeOffset now)
    {
        RequireOpen(state, request.Proposal, now);
        return new ProposalRejected(state.LastDecisionVersion, request.Reason);
    }

    /// <summary>A proposal is stale as soon as the next decision is due, even before that is made.</summary>
    private static DecisionMade RequireOpen(PortfolioState state, long version, DateTimeOffset now)
    {
        DecisionMade? open = DecisionRules.DueAt(state) <= now ? null : state.Proposal;
        if (open is not null && version == state.LastDecisionVersion)
        {
            return open;
        }

        string why = version == state.AnsweredProposal
            ? "has already been answered"
            : "is not an open proposal: newer information may have superseded it";
        string advice = open is null ? "None is open now." : $"The open one is version {state.LastDecisionVersion}.";
        throw new RefusedException(RejectionCode.StaleProposal, $"Version {version} {why}. {advice}");
    }

    /// <summary>A start keeps the lab and the command id that were proposed for it, where it can.</summary>
    private static List<CommandedStart> StartsFor(
        PortfolioState state, DecisionMade proposal, ImmutableArray<ChosenStart> chosen, DateTimeOffset now)
    {
        var free = new FreeCapacity(state, now);
        Dictionary<ProjectId, CommandedStart> proposed = proposal.Start.ToDictionary(start => start.Project);

        // Labs go first to the starts that name one, and then to those that were proposed.
        IEnumerable<ChosenStart> inTurn = chosen
            .OrderBy(choice => choice.Lab is null)
            .ThenBy(choice => !proposed.ContainsKey(choice.Project));
        List<CommandedStart> starts = [];
        foreach (ChosenStart choice in inTurn)
        {
            ProjectState project = state.ProjectNamed(choice.Project).StillOpen();
            if (starts.Exists(start => start.Project == choice.Project))
            {
                throw NotAllowed($"Project {Quote(choice.Project)} is listed twice.");
            }

            ProjectTask task = RequireReadyTask(state, project, choice.Task, now);
            CommandedStart? asProposed = proposed.GetValueOrDefault(choice.Project);
            LabId? wanted = choice.Lab is { } named
                ? state.LabNamed(named).Id
                : free.LabsFor(task).FirstOrDefault(lab => lab == asProposed?.Lab);
            LabId lab = RequireRoom(free, choice.Project, task, wanted ?? LabChoice.Pick(state, project, free));
            free.Take(task, lab);
            starts.Add(asProposed?.Lab == lab ? asProposed : new(CommandId.New(), choice.Project, task.Id, lab));
        }

        return starts;
    }

    private static ProjectTask RequireReadyTask(
        PortfolioState state, ProjectState project, TaskId? named, DateTimeOffset now)
    {
        string subject = $"Project {Quote(project.Project.Id)}";
        if (project.Running is not null)
        {
            throw NotAllowed($"{subject} already has a task running.");
        }

        ProjectTask next = project.Project.Tasks[project.TasksPassed];
        if (named is not null && project.RequireTask(named).Id != next.Id)
        {
            throw NotAllowed($"{subject} must run task {Quote(next.Id)} next.");
        }

        DateTimeOffset release = state.ReleaseOf(project.Project);
        if (release > now)
        {
            throw NotAllowed($"{subject} is not released until {ReportedTimes.Show(release)}.");
        }

        return next;
    }

    private static LabId RequireRoom(FreeCapacity free, ProjectId project, ProjectTask task, LabId? lab)
    {
        string name = $"task {Quote(task.Id)} of project {Quote(project)}";
        if (!free.HasResourcesFor(task))
        {
            throw NotAllowed($"Too few resources are left for {name}.");
        }

        if (lab is null)
        {
            throw NotAllowed($"No free lab will take {name}.");
        }

        if (!free.LabsFor(task).Contains(lab))
        {
            throw NotAllowed($"Lab {Quote(lab)} is busy, down or of the wrong kind for {name}.");
        }

        return lab;
    }
}

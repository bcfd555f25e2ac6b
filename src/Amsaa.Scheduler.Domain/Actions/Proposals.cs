using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;
using static Amsaa.Portfolios.Text.UserText;

namespace Amsaa.Scheduler.Domain.Actions;

/// <summary>A planner's answer to a decision, in approval mode.</summary>
internal static class Proposals
{
    public static PortfolioEvent? Accept(PortfolioState state, AcceptProposal request, DateTimeOffset now)
    {
        DecisionMade proposal = Open(state, request.Proposal, now);
        IReadOnlyList<CommandedStart> starts = request.Start is { } chosen ? Choose(state, proposal, chosen, now) : proposal.Start;
        bool isChanged = !starts.ToHashSet().SetEquals(proposal.Start);
        return isChanged && request.Reason.Length == 0
            ? throw RefusedException.NotAllowed("These are not the starts that were proposed. Give a reason for the change.")
            : new ProposalAccepted(state.LastDecisionVersion, starts, isChanged, request.Reason);
    }

    public static PortfolioEvent? Reject(PortfolioState state, RejectProposal request, DateTimeOffset now)
    {
        Open(state, request.Proposal, now);
        return new ProposalRejected(state.LastDecisionVersion, request.Reason);
    }

    private static DecisionMade Open(PortfolioState state, long version, DateTimeOffset now)
    {
        DecisionMade? open = DecisionRules.DueAt(state) <= now ? null : state.Proposal;
        string why = version == state.AnsweredProposal ? "has already been answered" : "is not an open proposal: newer information may have superseded it";
        return open is not null && version == state.LastDecisionVersion ? open : throw new RefusedException(
            RejectionCode.StaleProposal, $"Version {version} {why}. {(open is null ? "None is open now." : $"The open one is version {state.LastDecisionVersion}.")}");
    }

    /// <summary>A start keeps the lab and the command id that were proposed for it, where it can.</summary>
    private static List<CommandedStart> Choose(PortfolioState state, DecisionMade proposal, ImmutableArray<ChosenStart> chosen, DateTimeOffset now)
    {
        var free = new FreeCapacity(state, now);
        var proposed = proposal.Start.ToDictionary(start => start.Project);
        List<CommandedStart> starts = [];
        foreach (ChosenStart choice in chosen.OrderBy(choice => choice.Lab is null).ThenBy(choice => !proposed.ContainsKey(choice.Project)))
        {
            ProjectState project = state.ProjectNamed(choice.Project).StillOpen();
            ProjectTask task = ReadyTask(state, project, choice, now, isChosen: starts.Exists(start => start.Project == choice.Project));
            CommandedStart? same = proposed.GetValueOrDefault(choice.Project);
            string name = $"task {Quote(task.Id)} of project {Quote(choice.Project)}";
            LabId? lab = choice.Lab is { } named ? state.LabNamed(named).Id : free.LabsFor(task).FirstOrDefault(other => other == same?.Lab) ?? LabChoice.Pick(state, project, free);
            if (!free.HasResourcesFor(task) || lab is null || !free.LabsFor(task).Contains(lab))
            {
                throw RefusedException.NotAllowed(!free.HasResourcesFor(task) ? $"Too few resources are left for {name}."
                    : lab is null ? $"No free lab will take {name}."
                    : $"Lab {Quote(lab)} is busy, down or of the wrong kind for {name}.");
            }

            free.Take(task, lab);
            starts.Add(same?.Lab == lab ? same : new CommandedStart(CommandId.New(), choice.Project, task.Id, lab));
        }

        return starts;
    }

    private static ProjectTask ReadyTask(PortfolioState state, ProjectState project, ChosenStart choice, DateTimeOffset now, bool isChosen)
    {
        ProjectTask task = project.Project.Tasks[project.TasksPassed];
        string? fault = isChosen ? "is listed twice"
            : project.Running is not null ? "already has a task running"
            : choice.Task is { } id && project.RequireTask(id).Id != task.Id ? $"must run task {Quote(task.Id)} next"
            : state.ReleaseOf(project.Project) > now ? $"is not released until {ReportedTimes.Show(state.ReleaseOf(project.Project))}"
            : null;
        return fault is null ? task : throw RefusedException.NotAllowed($"Project {Quote(choice.Project)} {fault}.");
    }
}

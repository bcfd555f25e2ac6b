using Amsaa.Scheduler.Domain.State;
using static Amsaa.Portfolios.Text.UserText;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>What will not put itself right without a person.</summary>
public static class Attention
{
    /// <param name="show">Writes a time. By default it is in UTC.</param>
    public static IEnumerable<string> For(PortfolioState state, Func<DateTimeOffset, string>? show = null) =>
    [
        .. state is { ManualStatus: not ManualStatus.Closed, Proposal.Start.Count: > 0 } ? [$"The proposal at version {state.LastDecisionVersion} awaits approval."] : (string[])[],
        .. BesidesProposal(state, show ?? ReportedTimes.Show),
    ];

    public static IEnumerable<string> BesidesProposal(PortfolioState state, Func<DateTimeOffset, string> show) => state.ManualStatus == ManualStatus.Closed ? [] :
    [
        .. Statuses.IsStalled(state) ? ["The last proposal was turned down and nothing is running, so no other will come until a planner asks for a decision."] : (string[])[],
        .. state.Portfolio.Labs.Where(lab => state.IsDown(lab.Id, state.RecordedAt) && state.Labs[lab.Id].Until is null)
            .Select(lab => $"Lab {Quote(lab.Id)} is down, with no return date."),
        .. state.Running.Select(attempt => For(state, attempt, show)).OfType<string>(),
        .. state.ProjectsInOrder.Where(project => Statuses.Of(state, project) == ProjectStatus.Blocked)
            .Select(project => $"No lab will take the next task of project {Quote(project.Project.Id)}. Resume the project to ask again."),
    ];

    private static string? For(PortfolioState state, Attempt attempt, Func<DateTimeOffset, string> show) =>
        state.Projects[attempt.Project].Running?.CommandId != attempt.CommandId ? $"Lab {Quote(attempt.Lab)} is running {attempt.Name()}, whose result no longer counts. It could be aborted."
        : Flags.IsUnclaimed(attempt) ? $"Lab {Quote(attempt.Lab)} has not picked up {attempt.Name()}, commanded at {show(attempt.IssuedAt)}."
        : Flags.IsOverdue(state, attempt) ? $"The {attempt.Name()} is overdue in lab {Quote(attempt.Lab)}: it was due at {show(Flags.DueAt(state, attempt))}."
        : null;
}

using Amsaa.Scheduler.Domain.State;
using static Amsaa.Portfolios.Text.UserText;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>Lists, in sentences, the problems that need a person.</summary>
public static class Attention
{
    /// <param name="show">Writes a time. By default it is in UTC.</param>
    public static IEnumerable<string> For(PortfolioState state, Func<DateTimeOffset, string>? show = null)
    {
        IEnumerable<string> others = BesidesProposal(state, show ?? ReportedTimes.Show);
        bool awaitsApproval = state is { ManualStatus: not ManualStatus.Closed, Proposal.Start.Count: > 0 };
        return awaitsApproval
            ? [$"The proposal at version {state.LastDecisionVersion} awaits approval.", .. others]
            : others;
    }

    public static IEnumerable<string> BesidesProposal(PortfolioState state, Func<DateTimeOffset, string> show)
    {
        List<string> problems = [];
        if (state.ManualStatus == ManualStatus.Closed)
        {
            return problems;
        }

        if (Statuses.IsStalled(state))
        {
            problems.Add("The last proposal was turned down and nothing is running, "
                + "so no other will come until a planner asks for a decision.");
        }

        problems.AddRange(state.Portfolio.Labs
            .Where(lab => state.IsDown(lab.Id, state.RecordedAt) && state.Labs[lab.Id].Until is null)
            .Select(lab => $"Lab {Quote(lab.Id)} is down, with no return date."));
        problems.AddRange(state.Running.Select(attempt => ProblemWith(state, attempt, show)).OfType<string>());
        problems.AddRange(state.ProjectsInOrder
            .Where(project => Statuses.Of(state, project) == ProjectStatus.Blocked)
            .Select(project => $"No lab will take the next task of project {Quote(project.Project.Id)}. "
                + "Resume the project to ask again."));
        return problems;
    }

    private static string? ProblemWith(PortfolioState state, Attempt attempt, Func<DateTimeOffset, string> show)
    {
        if (!state.Projects[attempt.Project].IsCurrent(attempt))
        {
            return $"Lab {Quote(attempt.Lab)} is running {attempt.Name()}, whose result no longer counts. "
                + "It could be aborted.";
        }

        if (Flags.IsUnclaimed(attempt))
        {
            string commandedAt = show(attempt.IssuedAt);
            return $"Lab {Quote(attempt.Lab)} has not picked up {attempt.Name()}, commanded at {commandedAt}.";
        }

        if (Flags.IsOverdue(state, attempt))
        {
            string dueAt = show(Flags.DueAt(state, attempt));
            return $"The {attempt.Name()} is overdue in lab {Quote(attempt.Lab)}: it was due at {dueAt}.";
        }

        return null;
    }
}

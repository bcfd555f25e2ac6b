using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>When to decide.</summary>
public static class DecisionRules
{
    /// <summary>A time that has passed means at once. Null means not until there is news.</summary>
    public static DateTimeOffset? DueAt(PortfolioState state)
    {
        if (state.ManualStatus != ManualStatus.Active)
        {
            return null;
        }

        if (state.LastDecision is not { } last || HasNews(state))
        {
            return state.Start;
        }

        IEnumerable<DateTimeOffset?> releases = state.Projects.Values
            .Where(project => project.IsOpen)
            .Select(project => (DateTimeOffset?)state.ReleaseOf(project.Project));
        IEnumerable<DateTimeOffset?> labReturns = state.Labs.Values.Select(lab => lab.Until);
        return releases.Concat(labReturns).Where(time => time > last.PlannedFor).Min();
    }

    public static bool HasNews(PortfolioState state) => state.NewsVersion > state.LastDecisionVersion;

    /// <summary>A plan is stale once there has been news, another decision or an answer to a proposal.</summary>
    public static bool IsStale(PortfolioState plannedOn, PortfolioState latest) =>
        latest.NewsVersion > plannedOn.Version
        || latest.LastDecisionVersion > plannedOn.Version
        || latest.AnsweredProposal != plannedOn.AnsweredProposal;
}

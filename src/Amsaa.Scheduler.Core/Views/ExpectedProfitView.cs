using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>The expected profit as every view shows it. It is the last decision's, so it can be out of date.</summary>
/// <param name="Caveat">Null when the amount can be taken as it is.</param>
public sealed record ExpectedProfitView(string Amount, string? Caveat)
{
    public static ExpectedProfitView Of(PortfolioState state, PortfolioFormat format)
    {
        bool hasWorkLeft = Statuses.HasProjectsLeft(state) || state.Running.Any();
        return state.ManualStatus == ManualStatus.Closed || !hasWorkLeft
            ? new(format.Money(Books.ProfitOf(state)), "Final: nothing more will run")
            : new(format.Money(state.LastDecision?.ExpectedProfit), CaveatFor(state));
    }

    /// <summary>The paper's planner reports the optimum of the scenarios that it happened to draw.</summary>
    public static bool RunsHigh(DecisionMade decision) =>
        decision is { Planner: "amsaa", ProvenOptimal: false, Fallback: null };

    private static string? CaveatFor(PortfolioState state) => state.LastDecision switch
    {
        null => "No decision yet",
        { ExpectedProfit: null } => "The last decision put no value on its plan",
        _ when state.ManualStatus == ManualStatus.Suspended => "From before the pause",
        { Proposal: true } proposal when WasOverruled(state, proposal) => "For a proposal that was not followed",
        var decision when RunsHigh(decision) => "The best for a sample, so it runs high",
        _ => null,
    };

    private static bool WasOverruled(PortfolioState state, DecisionMade proposal)
    {
        if (state.AnsweredProposal != state.LastDecisionVersion)
        {
            return false;
        }

        HashSet<CommandId> proposed = [.. proposal.Start.Select(start => start.CommandId)];
        IEnumerable<Attempt> startedSince = state.Running.Where(attempt => attempt.IssuedAt > proposal.PlannedFor);
        return !proposed.All(state.ProjectOfCommand.ContainsKey)
            || startedSince.Any(attempt => !proposed.Contains(attempt.CommandId));
    }
}

using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>The expected profit as every view shows it. It comes from the last decision, which events can overtake.</summary>
/// <param name="Caveat">Null when the amount can be taken as it is.</param>
public sealed record ExpectedProfitView(string Amount, string? Caveat)
{
    public static ExpectedProfitView Of(PortfolioState state, PortfolioFormat say)
    {
        if (state.ManualStatus == ManualStatus.Closed || (!Statuses.HasProjectsLeft(state) && !state.Running.Any()))
        {
            return new(say.Money(Books.ProfitOf(state)), "Final: nothing more will run");
        }

        return new(say.Money(state.LastDecision?.ExpectedProfit), state.LastDecision switch
        {
            null => "No decision yet",
            { ExpectedProfit: null } => "The last decision put no value on its plan",
            _ when state.ManualStatus == ManualStatus.Suspended => "From before the pause",
            { Proposal: true } proposal when state.AnsweredProposal == state.LastDecisionVersion && !WasFollowed(state, proposal) => "For a proposal that was not followed",
            var decision when RunsHigh(decision) => "The best for a sample, so it runs high",
            _ => null,
        });
    }

    /// <summary>The paper's planner reports the optimum of the futures that it happened to draw.</summary>
    public static bool RunsHigh(DecisionMade decision) => decision is { Planner: "amsaa", ProvenOptimal: false, Fallback: null };

    private static bool WasFollowed(PortfolioState state, DecisionMade proposal) =>
        proposal.Start.All(start => state.ProjectOfCommand.ContainsKey(start.CommandId))
        && state.Running.All(attempt => attempt.IssuedAt <= proposal.PlannedFor || proposal.Start.Any(start => start.CommandId == attempt.CommandId));
}

using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>The state as the API and <c>replay</c> show it. It depends on the log alone, so the two agree.</summary>
/// <param name="Revision">The version that defined or last revised the portfolio.</param>
/// <param name="Attention">What a person should look at, in sentences.</param>
public sealed record PortfolioView(
    string Id,
    string Name,
    long Version,
    long Revision,
    DateTimeOffset RecordedAt,
    DateTimeOffset Start,
    string Tick,
    string? TimeZone,
    bool RequireApproval,
    PortfolioStatus Status,
    decimal Profit,
    double? ExpectedProfit,
    long? LastDecisionVersion,
    ProposalView? Proposal,
    IReadOnlyList<string> Attention,
    IReadOnlyList<LabView> Labs,
    IReadOnlyList<ProjectView> Projects)
{
    public static PortfolioView Of(string id, PortfolioState state)
    {
        ILookup<LabId, CommandId> commands =
            state.Running.ToLookup(attempt => attempt.Lab, attempt => attempt.CommandId);
        return new PortfolioView(
            id,
            state.Portfolio.Name,
            state.Version,
            state.Revision,
            state.RecordedAt,
            state.Start,
            Durations.Format(state.Portfolio.Tick),
            state.Portfolio.TimeZone,
            state.Portfolio.RequireApproval,
            Statuses.Of(state),
            Books.ProfitOf(state).Amount,
            state.LastDecision?.ExpectedProfit,
            state.LastDecision is null ? null : state.LastDecisionVersion,
            state.Proposal is { } open ? ProposalView.Of(state.LastDecisionVersion, open) : null,
            [.. Domain.Rules.Attention.For(state)],
            [.. state.Portfolio.Labs.Select(ViewOf)],
            [.. state.ProjectsInOrder.Select(project => ProjectView.Of(state, project))]);

        LabView ViewOf(Lab lab)
        {
            string queue = QueueNames.Commands(id, lab.Id);
            bool isDown = state.IsDown(lab.Id, state.RecordedAt);
            DateTimeOffset? until = isDown ? state.Labs[lab.Id].Until : null;
            return new LabView(lab.Id, lab.Kind, queue, commands[lab.Id].FirstOrDefault(), isDown, until);
        }
    }
}

/// <param name="Version">What an answer must name.</param>
public sealed record ProposalView(
    long Version, IReadOnlyList<PossibleStart> Start, IReadOnlyList<RunnerUp> Alternatives)
{
    internal static ProposalView Of(long version, DecisionMade proposal) => new(
        version,
        [.. proposal.Start.Select(start => new PossibleStart(start.Project, start.Task, start.Lab))],
        proposal.Alternatives);
}

/// <param name="CommandId">Null while the lab is free.</param>
/// <param name="Until">When a lab that is down is expected back, if that is known.</param>
public sealed record LabView(
    LabId Id, string Kind, string Queue, CommandId? CommandId, bool Down, DateTimeOffset? Until);

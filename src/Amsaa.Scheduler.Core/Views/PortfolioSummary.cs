using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>A line in the list of portfolios. A damaged log has only its id, and the damage under attention.</summary>
public sealed record PortfolioSummary(
    string Id,
    string? Name,
    long? Version,
    PortfolioStatus? Status,
    decimal? Profit,
    double? ExpectedProfit,
    int? Running,
    IReadOnlyList<string> Attention)
{
    public static PortfolioSummary Of(string id, PortfolioState state) => new(
        id,
        state.Portfolio.Name,
        state.Version,
        Statuses.Of(state),
        Books.ProfitOf(state).Amount,
        state.LastDecision?.ExpectedProfit,
        state.Running.Count(),
        [.. Domain.Rules.Attention.For(state)]);
}

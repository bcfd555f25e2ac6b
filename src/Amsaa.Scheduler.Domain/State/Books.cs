using System.Runtime.CompilerServices;
using Amsaa.Portfolios.Model;

namespace Amsaa.Scheduler.Domain.State;

/// <summary>Money realised so far. A task is booked when it ends, at its reported times and not at whole ticks.</summary>
public static class Books
{
    // Each entry is rounded, so that totals do not depend on the order of adding.
    private const int Decimals = 6;

    // The cost of a task that began before the start grows with interest. This keeps any total within a decimal.
    private const double MostInterest = 1e9;

    // Every decision needs the total, and most of a long history is in projects that have ended. No revision changes their sums.
    private static readonly ConditionalWeakTable<ProjectState, StrongBox<decimal>> Ended = [];

    public static decimal ProfitOf(PortfolioState state) => state.Projects.Values.Sum(project => ProfitOf(state, project));

    /// <summary>Discounted to the portfolio's start: a cost from when its task started, and revenue from when it was earned.</summary>
    public static decimal ProfitOf(PortfolioState state, ProjectState project) =>
        project.CurrentTask is null ? Ended.GetOrAdd(project, static (ended, known) => new StrongBox<decimal>(Sum(known, ended)), state).Value : Sum(state, project);

    /// <summary>What the task's success earns. Null unless it is the project's last.</summary>
    public static decimal? RevenueFor(PortfolioState state, Project project, ProjectTask task, DateTimeOffset instant) =>
        task.Id == project.Tasks[^1].Id ? Math.Round((decimal)project.RevenueAt(state.TicksAt(instant)), Decimals) : null;

    private static decimal Sum(PortfolioState state, ProjectState project) =>
        (project.Final is { Revenue: { } revenue } final ? Discounted(state, revenue, final.At) : 0)
        - project.Attempts.Sum(attempt => attempt.End is { } end ? Discounted(state, end.Cost, attempt.StartedAt) : 0);

    private static decimal Discounted(PortfolioState state, decimal amount, DateTimeOffset instant) =>
        Math.Round(amount * (decimal)Math.Min(MostInterest, state.Portfolio.DiscountAt(state.TicksAt(instant))), Decimals);
}

using System.Runtime.CompilerServices;
using Amsaa.Portfolios.Model;

namespace Amsaa.Scheduler.Domain.State;

/// <summary>Money realised so far. A task is booked when it ends, at its reported times, not at whole ticks.</summary>
public static class Books
{
    // Each entry is rounded, so that totals do not depend on the order of adding.
    private const int Decimals = 6;

    // The cost of a task that began before the start grows with interest. This keeps any total within a decimal.
    private const double MostInterest = 1e9;

    // Every decision needs the total, and most of a long history is in projects that have ended. Their profits are
    // cached, since no revision changes them.
    private static readonly ConditionalWeakTable<ProjectState, StrongBox<PresentValue>> Ended = [];

    public static PresentValue ProfitOf(PortfolioState state) =>
        state.Projects.Values.Aggregate(default(PresentValue), (total, project) => total + ProfitOf(state, project));

    /// <summary>A cost is discounted from when its task started, and revenue from when it was earned.</summary>
    public static PresentValue ProfitOf(PortfolioState state, ProjectState project) => project.CurrentTask is null
        ? Ended.GetOrAdd(project, static (ended, known) => new(Sum(known, ended)), state).Value
        : Sum(state, project);

    /// <summary>What the task's success earns. Null unless it is the project's last.</summary>
    internal static decimal? RevenueFor(PortfolioState state, Project project, ProjectTask task, DateTimeOffset instant)
    {
        bool isLast = task.Id == project.Tasks[^1].Id;
        return isLast ? Math.Round((decimal)project.RevenueAt(state.TicksAt(instant)), Decimals) : null;
    }

    private static PresentValue Sum(PortfolioState state, ProjectState project)
    {
        PresentValue costs = default;
        foreach (Attempt attempt in project.Attempts)
        {
            costs += attempt.End is { } end ? Discounted(state, end.Cost, attempt.StartedAt) : default;
        }

        PresentValue revenue = project.Final is { Revenue: { } paid } last ? Discounted(state, paid, last.At) : default;
        return revenue - costs;
    }

    private static PresentValue Discounted(PortfolioState state, decimal amount, DateTimeOffset instant)
    {
        double factor = Math.Min(MostInterest, state.Portfolio.DiscountAt(state.TicksAt(instant)));
        return new PresentValue(Math.Round(amount * (decimal)factor, Decimals));
    }
}

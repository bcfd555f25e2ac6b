using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.Workers;

/// <summary>The little that the <see cref="Sweep"/> and the gauges need of a state. It outlasts the state in memory.</summary>
/// <param name="NextAt">When a decision or a flag is next due. A time that has passed means at once.</param>
/// <param name="Unsent">Commands and notices that no broker has confirmed.</param>
/// <param name="Projects">How many have each <see cref="ProjectStatus"/>.</param>
public sealed record PortfolioCounts(
    long Version, PortfolioStatus Status, DateTimeOffset? NextAt, int Unsent, int Overdue, int Unclaimed, int BusyLabs, int DownLabs, int FreeLabs, ImmutableArray<int> Projects)
{
    public static PortfolioCounts Of(PortfolioState state)
    {
        Attempt[] running = [.. state.Running];
        HashSet<LabId> busy = [.. running.Select(attempt => attempt.Lab)];
        int down = state.Labs.Keys.Count(lab => !busy.Contains(lab) && state.IsDown(lab, state.RecordedAt));
        ProjectStatus[] projects = [.. state.Projects.Values.Select(project => Statuses.Of(state, project))];
        return new PortfolioCounts(
            state.Version,
            Statuses.Of(state),
            Flags.Coming(state).Select(flag => (DateTimeOffset?)flag.At).Append(DecisionRules.DueAt(state)).Min(),
            state.Notices.Count + running.Count(attempt => attempt is { DispatchedAt: null, IsAdopted: false }),
            running.Count(attempt => Flags.IsOverdue(state, attempt)),
            running.Count(Flags.IsUnclaimed),
            busy.Count,
            down,
            state.Portfolio.Labs.Length - busy.Count - down,
            [.. Enum.GetValues<ProjectStatus>().Select(status => projects.Count(other => other == status))]);
    }
}

using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.Workers;

/// <summary>What the <see cref="Sweep"/> and the gauges need of a state. It is kept after an unload.</summary>
/// <param name="NextAt">When a decision or a flag is next due. A time that has passed means at once.</param>
/// <param name="Unsent">Commands and notices that no broker has confirmed.</param>
/// <param name="Projects">How many have each <see cref="ProjectStatus"/>.</param>
internal sealed record PortfolioCounts(
    long Version,
    PortfolioStatus Status,
    DateTimeOffset? NextAt,
    int Unsent,
    int Overdue,
    int Unclaimed,
    int BusyLabs,
    int DownLabs,
    int FreeLabs,
    ImmutableArray<int> Projects)
{
    public static PortfolioCounts Of(PortfolioState state)
    {
        Attempt[] running = [.. state.Running];
        HashSet<LabId> busy = [.. running.Select(attempt => attempt.Lab)];
        int down = state.Labs.Keys.Count(lab => !busy.Contains(lab) && state.IsDown(lab, state.RecordedAt));
        ProjectStatus[] projects = [.. state.Projects.Values.Select(project => Statuses.Of(state, project))];
        IEnumerable<DateTimeOffset?> flagTimes = Flags.Upcoming(state).Select(flag => (DateTimeOffset?)flag.At);
        return new PortfolioCounts(
            state.Version,
            Statuses.Of(state),
            NextAt: flagTimes.Append(DecisionRules.DueAt(state)).Min(),
            Unsent: state.Notices.Count + running.Count(attempt => attempt is { DispatchedAt: null, IsAdopted: false }),
            Overdue: running.Count(attempt => Flags.IsOverdue(state, attempt)),
            Unclaimed: running.Count(Flags.IsUnclaimed),
            BusyLabs: busy.Count,
            DownLabs: down,
            FreeLabs: state.Portfolio.Labs.Length - busy.Count - down,
            Projects: [.. Enum.GetValues<ProjectStatus>().Select(status => projects.Count(other => other == status))]);
    }
}

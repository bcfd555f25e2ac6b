using System.Collections.Concurrent;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.Workers;

/// <summary>Looks in every portfolio for work that nobody is doing. So a crash needs no recovery of its own.</summary>
public sealed class Sweep(
    Journal journal,
    Decider decider,
    Dispatcher dispatcher,
    IAlarms alarms,
    DamagedLogs damaged,
    DeciderSettings daemon,
    TimeProvider clock)
{
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private readonly ConcurrentDictionary<string, PortfolioCounts> _counts = new();
    private readonly ConcurrentDictionary<string, DueDecision> _due = new();

    /// <summary>As of the last run.</summary>
    internal IEnumerable<PortfolioCounts> Counts => _counts.Values;

    /// <summary>The longest that a decision now due has been seen to wait.</summary>
    internal TimeSpan LongestWait => _due.Values.Select(due => clock.GetElapsedTime(due.SeenAt)).DefaultIfEmpty().Max();

    /// <summary>Runs must not overlap. It reads only states in memory, which the subscriber keeps current.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        foreach ((string portfolio, PortfolioState state) in
            journal.Loaded.OrderBy(loaded => loaded.Portfolio, StringComparer.Ordinal))
        {
            PortfolioCounts counts = UpdateCounts(portfolio, state);
            if (counts.NextAt <= journal.NowFor(state))
            {
                TakeOverIfStuck(portfolio, state);
            }
            else
            {
                _due.TryRemove(portfolio, out _);
                if (counts.NextAt is { } next)
                {
                    await alarms.WakeAtAsync(portfolio, next, cancellation);
                }
            }

            if (dispatcher.HasBroker && (counts.Unsent > 0 || counts.BusyLabs > 0))
            {
                dispatcher.Wake(portfolio);
            }
            else if (counts is { NextAt: null, BusyLabs: 0 })
            {
                journal.Unload(portfolio);
            }
        }

        // Reading a damaged log again is how its repair is noticed.
        foreach (string portfolio in damaged.Portfolios)
        {
            decider.Wake(portfolio);
        }
    }

    private PortfolioCounts UpdateCounts(string portfolio, PortfolioState state)
    {
        if (!_counts.TryGetValue(portfolio, out PortfolioCounts? counts) || counts.Version != state.Version)
        {
            counts = PortfolioCounts.Of(state);
            _counts[portfolio] = counts;
        }

        return counts;
    }

    /// <summary>Another replica may be planning, so it is given a whole deadline first.</summary>
    private void TakeOverIfStuck(string portfolio, PortfolioState state)
    {
        if (!_due.TryGetValue(portfolio, out DueDecision due) || due.LastDecisionVersion != state.LastDecisionVersion)
        {
            _due[portfolio] = new DueDecision(state.LastDecisionVersion, clock.GetTimestamp());
        }
        else if (clock.GetElapsedTime(due.SeenAt) >= daemon.Deadline)
        {
            _ = decider.TakeAsync(portfolio);
        }
    }

    /// <param name="SeenAt">The timestamp at which a sweep first found it due.</param>
    private readonly record struct DueDecision(long LastDecisionVersion, long SeenAt);
}

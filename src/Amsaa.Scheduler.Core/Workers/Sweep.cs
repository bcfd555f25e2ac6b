using System.Collections.Concurrent;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.Workers;

/// <summary>Asks every portfolio whether it has work that nobody is doing, so recovery from a crash or an outage is the normal path.</summary>
public sealed class Sweep(Journal journal, Decider decider, Dispatcher dispatcher, IAlarms alarms, DamagedLogs damaged, DeciderSettings daemon, TimeProvider clock)
{
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private readonly ConcurrentDictionary<string, PortfolioCounts> _digests = new();

    // By portfolio: the decision that a due one is to follow, and when that was first seen.
    private readonly ConcurrentDictionary<string, (long After, long Since)> _waiting = new();

    /// <summary>As of the last run.</summary>
    public IEnumerable<PortfolioCounts> Digests => _digests.Values;

    /// <summary>How long the decision that has been due the longest has been seen to wait.</summary>
    public TimeSpan LongestWait => _waiting.Values.Select(wait => clock.GetElapsedTime(wait.Since)).DefaultIfEmpty().Max();

    /// <summary>One at a time. It reads only memory, which the <see cref="StoreSubscriber"/> keeps current.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        foreach ((string portfolio, PortfolioState state) in journal.Loaded.OrderBy(loaded => loaded.Portfolio, StringComparer.Ordinal))
        {
            PortfolioCounts digest = _digests[portfolio] = _digests.GetValueOrDefault(portfolio) is { } known && known.Version == state.Version ? known : PortfolioCounts.Of(state);
            if (digest.NextAt <= journal.NowFor(state))
            {
                TakeOverIfStuck(portfolio, state);
            }
            else
            {
                _waiting.TryRemove(portfolio, out _);
                await (digest.NextAt is { } next ? alarms.WakeAtAsync(portfolio, next, cancellation) : Task.CompletedTask);
            }

            if (dispatcher.HasBroker && (digest.Unsent > 0 || digest.BusyLabs > 0))
            {
                dispatcher.Wake(portfolio);
            }
            else if (digest is { NextAt: null, BusyLabs: 0 })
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

    /// <summary>Another replica may be planning, so it is given its time first.</summary>
    private void TakeOverIfStuck(string portfolio, PortfolioState state)
    {
        if (!_waiting.TryGetValue(portfolio, out (long After, long Since) wait) || wait.After != state.LastDecisionVersion)
        {
            _waiting[portfolio] = (state.LastDecisionVersion, clock.GetTimestamp());
        }
        else if (clock.GetElapsedTime(wait.Since) >= daemon.Deadline)
        {
            _ = decider.TakeAsync(portfolio);
        }
    }
}

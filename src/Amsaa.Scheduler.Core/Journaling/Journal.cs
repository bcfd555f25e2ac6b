using System.Collections.Concurrent;
using System.Diagnostics;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Core.Journaling;

/// <summary>
/// Reads and extends portfolios' logs. It caches each state, but always catches up from the store first, since another
/// process may have written. The version that an append expects is the real lock: taking turns only saves wasted work.
/// </summary>
public sealed class Journal(IEventStore store, TimeProvider clock, DaemonMetrics metrics, DamagedLogs damaged)
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan KeptFor = TimeSpan.FromSeconds(30);

    private readonly ConcurrentDictionary<string, CachedLog> _entries = new();

    /// <summary>Says what to append, given the latest state. It is asked again if someone else appends first.</summary>
    public delegate IReadOnlyList<PortfolioEvent> Change(FoldedLog latest, DateTimeOffset now);

    /// <summary>The states in memory, as they were last read.</summary>
    public IEnumerable<(string Portfolio, PortfolioState State)> Loaded =>
        from entry in _entries
        let state = entry.Value.Log.State
        where state is not null
        select (entry.Key, state);

    /// <summary>The end of each log that is not damaged, as far as it has been read and checked.</summary>
    public IEnumerable<(string Portfolio, HashChain Chain)> Chains =>
        _entries.Select(entry => (entry.Key, entry.Value.Furthest)).ExceptBy(damaged.Portfolios, log => log.Key);

    /// <summary>The last version that has been read, or 0.</summary>
    public long VersionOf(string portfolio) =>
        _entries.TryGetValue(portfolio, out CachedLog? entry) ? entry.Furthest.Version : 0;

    /// <summary>Frees the memory of a state that has not been asked for lately. The next read folds it again.</summary>
    public void Unload(string portfolio)
    {
        if (!_entries.TryGetValue(portfolio, out CachedLog? entry) || clock.GetElapsedTime(entry.UsedAt) < KeptFor)
        {
            return;
        }

        if (entry.Turn.Wait(0))
        {
            entry.Unloaded = entry.Furthest;
            entry.Log = FoldedLog.Empty;
            entry.Turn.Release();
        }
    }

    /// <summary>Never before the log's last event, so that a clock set back cannot put the log out of order.</summary>
    public DateTimeOffset NowFor(PortfolioState? state)
    {
        DateTimeOffset now = StoredTime.Truncate(clock.GetUtcNow());
        return state?.RecordedAt > now ? state.RecordedAt : now;
    }

    public async Task<FoldedLog> ReadAsync(string portfolio, CancellationToken cancellation) =>
        (await AppendAsync(portfolio, Actors.Daemon, (_, _) => [], cancellation)).Log;

    /// <summary>Returns once the events are durably stored.</summary>
    public async Task<(FoldedLog Log, IReadOnlyList<PortfolioEvent> Appended)> AppendAsync(
        string portfolio, string actor, Change change, CancellationToken cancellation)
    {
        CachedLog entry = _entries.GetOrAdd(portfolio, _ => new CachedLog(new SemaphoreSlim(1)));
        long asked = clock.GetTimestamp();
        entry.UsedAt = asked;

        // A timed wait would leave the simulation's thread. The store's own time limits end each turn, and a caller
        // who has waited too long gives its turn up at once.
        await entry.Turn.WaitAsync(CancellationToken.None);
        try
        {
            cancellation.ThrowIfCancellationRequested();
            if (clock.GetElapsedTime(asked) > LongestWait)
            {
                throw new StoreUnavailableException("The store is not keeping up with this portfolio.");
            }

            await CatchUpAsync(portfolio, entry, cancellation);
            while (true)
            {
                DateTimeOffset now = NowFor(entry.Log.State);
                IReadOnlyList<PortfolioEvent> facts = change(entry.Log, now);
                if (facts.Count == 0 || await TryStoreAsync(portfolio, entry, facts, actor, now, cancellation))
                {
                    return (entry.Log, facts);
                }

                long expected = entry.Log.Chain.Version;
                await CatchUpAsync(portfolio, entry, cancellation);
                if (entry.Log.Chain.Version == expected)
                {
                    throw MarkLost(entry, expected);
                }
            }
        }
        catch (StoreUnavailableException)
        {
            metrics.StoreFailures.Add(1);
            throw;
        }
        catch (LogDamagedException damage)
        {
            damaged.Add(portfolio, damage);
            throw;
        }
        finally
        {
            // Asking after unknown portfolios must not fill memory.
            if (entry is { Log.State: null, Unloaded.Version: 0 })
            {
                _entries.TryRemove(KeyValuePair.Create(portfolio, entry));
            }

            entry.Turn.Release();
        }
    }

    private async Task CatchUpAsync(string portfolio, CachedLog entry, CancellationToken cancellation)
    {
        if (entry.Damage is { } damage)
        {
            throw damage;
        }

        await foreach (StoredEvent stored in store.ReadAsync(portfolio, entry.Log.Chain.Version + 1, cancellation))
        {
            entry.Log = entry.Log.Follow(stored);
            if (stored.Version == entry.Unloaded.Version && entry.Log.Chain != entry.Unloaded)
            {
                throw MarkLost(entry, stored.Version);
            }
        }

        if (entry.Log.Chain.Version < entry.Unloaded.Version)
        {
            throw MarkLost(entry, entry.Log.Chain.Version + 1);
        }

        damaged.Remove(portfolio);
    }

    /// <summary>
    /// Stops the portfolio until a restart. To fold the log afresh would hide the loss, and command the same tasks
    /// again under new ids.
    /// </summary>
    private static LogDamagedException MarkLost(CachedLog entry, long version)
    {
        entry.Damage = new LogDamagedException(
            version,
            "the event was removed or replaced while the daemon ran. "
            + "Start the daemon again once the store is restored");
        return entry.Damage;
    }

    private async Task<bool> TryStoreAsync(
        string portfolio,
        CachedLog entry,
        IReadOnlyList<PortfolioEvent> facts,
        string actor,
        DateTimeOffset now,
        CancellationToken cancellation)
    {
        FoldedLog log = entry.Log;
        List<StoredEvent> events = [];
        foreach (PortfolioEvent fact in facts)
        {
            events.Add(log.Chain.Seal(new StoredEvent
            {
                Portfolio = portfolio,
                Version = log.Chain.Version + 1,
                Type = EventJson.NameOf(fact),
                Format = EventJson.Format,
                Actor = actor,
                OccurredAt = StoredTime.Truncate(fact.OccurredAt() ?? now),
                RecordedAt = now,
                Trace = Traces.Current,
                Data = EventJson.Write(fact),
            }));
            log = FollowOwn(log, events[^1]);
        }

        using Activity? span = Traces.Start("append");
        long began = clock.GetTimestamp();
        bool stored = await store.TryAppendAsync(events, cancellation);
        metrics.Appended(clock.GetElapsedTime(began));
        if (stored)
        {
            entry.Log = log;
        }

        return stored;
    }

    /// <summary>Folds the stored form, as replay will, so that an event that cannot be read is never stored.</summary>
    private static FoldedLog FollowOwn(FoldedLog log, StoredEvent next)
    {
        try
        {
            return log.Follow(next);
        }
        catch (LogDamagedException error)
        {
            throw new InvalidOperationException(
                $"A {next.Type} event was not stored, because it could not be read back.", error);
        }
    }

    private sealed record CachedLog(SemaphoreSlim Turn)
    {
        public FoldedLog Log { get; set; } = FoldedLog.Empty;

        /// <summary>Where the log ended when its state was last unloaded.</summary>
        public HashChain Unloaded { get; set; } = HashChain.Empty;

        public HashChain Furthest
        {
            get
            {
                // Read once, since another thread may unload the log meanwhile.
                HashChain loaded = Log.Chain;
                return loaded.Version > Unloaded.Version ? loaded : Unloaded;
            }
        }

        public long UsedAt { get; set; }

        public LogDamagedException? Damage { get; set; }
    }
}

namespace Amsaa.Scheduler.Storage;

/// <summary>
/// One append-only log for each portfolio. A store keeps events exactly as it is given them, hashes included, so a log
/// can move between stores. Every member throws <see cref="StoreUnavailableException"/> during an outage.
/// </summary>
public interface IEventStore : IDisposable
{
    /// <summary>
    /// Durably stores all of one portfolio's consecutive <paramref name="events"/>, or none. After an exception either
    /// may have happened: read the log to find out.
    /// </summary>
    /// <returns>False when the log does not end at the version just before the first event.</returns>
    Task<bool> TryAppendAsync(IReadOnlyList<StoredEvent> events, CancellationToken cancellation);

    /// <summary>Streams events in order of version. An unknown portfolio has none.</summary>
    IAsyncEnumerable<StoredEvent> ReadAsync(string portfolio, long fromVersion, CancellationToken cancellation);

    Task<IReadOnlyList<string>> ListPortfoliosAsync(CancellationToken cancellation);

    /// <summary>
    /// Gives the last version of every log, then the new one whenever any process has appended. It may skip versions
    /// or repeat them. It never ends: after <see cref="StoreUnavailableException"/>, start it again.
    /// </summary>
    IAsyncEnumerable<LogGrowth> SubscribeAsync(CancellationToken cancellation);

    /// <summary>Returns only if the store would take an append now.</summary>
    Task ProbeAsync(CancellationToken cancellation);
}

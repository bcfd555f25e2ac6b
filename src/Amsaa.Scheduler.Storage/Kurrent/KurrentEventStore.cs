using System.Buffers;
using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Amsaa.Scheduler.Storage.Kurrent.Client;

namespace Amsaa.Scheduler.Storage.Kurrent;

/// <summary>The store for replicas on several machines. It connects on first use, so it can be made while the server is away.</summary>
public sealed class KurrentEventStore : IEventStore
{
    /// <summary>How often an append is sent again while the rival that it lost to cannot be read yet, each time after a longer pause.</summary>
    private const int MostContests = 12;

    private const int EventsAtOnce = 256, PartsAtOnce = 8;

    private readonly Cluster _cluster;
    private readonly StreamLayout _layout;
    private readonly GaplessReader _streams;
    private readonly bool _readOnly;
    private readonly ConcurrentDictionary<string, bool> _begun = new();

    public KurrentEventStore(KurrentAddress address, bool readOnly = false, StreamLayout? layout = null)
    {
        _cluster = new Cluster(address);
        _layout = layout ?? new StreamLayout();
        _streams = new GaplessReader(_cluster, _layout);
        _readOnly = readOnly;
    }

    public async Task<bool> TryAppendAsync(IReadOnlyList<StoredEvent> events, CancellationToken cancellation)
    {
        if (events.Count == 0 || events.Where((e, i) => e.Portfolio != events[0].Portfolio || e.Version != events[0].Version + i).Any())
        {
            throw new ArgumentException("An append holds consecutive events of one portfolio.", nameof(events));
        }

        RequireWritable();
        string log = _layout.LogOf(events[0].Portfolio);
        long expected = events[0].Version - 2;
        (StreamEvent[] entries, List<(string Stream, StreamEvent[] Parts)> data) = _layout.Pack(events);

        // Looking first saves writing for an append that has already lost, and the server would start a deleted stream again.
        if ((expected < 0 || data.Count > 0) && await _streams.LastRevisionAsync(log, cancellation) != expected)
        {
            return false;
        }

        // What an event depends on is stored before it, so a writer may die at any point.
        try
        {
            if (expected == ClusterNode.NoStream)
            {
                await AppendAsync(_layout.Catalogue, ClusterNode.AnyRevision, WithIds(StreamLayout.Listing(events[0].Portfolio)), cancellation);
            }

            foreach ((string stream, StreamEvent[] parts) in data)
            {
                await StoreDataAsync(stream, parts, cancellation);
            }

            return await ContestAsync(log, expected, WithIds(entries), cancellation);
        }
        catch (StreamDeletedException)
        {
            throw GaplessReader.Deleted();
        }
    }

    public async IAsyncEnumerable<StoredEvent> ReadAsync(string portfolio, long fromVersion, [EnumeratorCancellation] CancellationToken cancellation)
    {
        long version = Math.Max(fromVersion, 1);
        await foreach (StreamEvent entry in _streams.ReadAsync(_layout.LogOf(portfolio), version - 1, EventsAtOnce, cancellation))
        {
            (StoredEvent stored, string? dataStream) = _layout.Unpack(portfolio, version, entry);
            ReadOnlyMemory<byte> data = dataStream is null ? entry.Data : await ReadDataAsync(dataStream, version, cancellation);
            yield return stored with { Data = StreamLayout.TextOf(data.Span, version++) };
        }
    }

    public async Task<IReadOnlyList<string>> ListPortfoliosAsync(CancellationToken cancellation)
    {
        string[] listed;
        try
        {
            listed = await _streams.ReadAsync(_layout.Catalogue, 0, EventsAtOnce, cancellation).Select(StreamLayout.PortfolioIn).OfType<string>().Distinct().ToArrayAsync(cancellation);
        }
        catch (LogDamagedException damage)
        {
            throw new StoreUnavailableException($"The stream {_layout.Catalogue}, which lists the portfolios, has been deleted or truncated. Restore the store.", damage);
        }

        // A writer may have died between listing a portfolio and storing its first event.
        await Parallel.ForEachAsync(listed.Where(id => !_begun.ContainsKey(id)), new ParallelOptions { MaxDegreeOfParallelism = 16, CancellationToken = cancellation }, NoteIfBegunAsync);
        return [.. listed.Where(_begun.ContainsKey).Order(StringComparer.Ordinal)];
    }

    public IAsyncEnumerable<LogGrowth> WatchAsync(CancellationToken cancellation) => new Subscriptions(_cluster, _layout).WatchAsync(cancellation);

    /// <summary>An append that must lose passes the login, the right to write and the leader's writer, and stores nothing.</summary>
    public Task ProbeAsync(CancellationToken cancellation)
    {
        RequireWritable();
        return _cluster.RunAsync(
            async (leadership, options) =>
            {
                await leadership.ConfirmAsync(_layout.Catalogue, options);
                return await leadership.Leader.AppendAsync(_layout.Catalogue, long.MaxValue / 2, [], options);
            },
            mostTries: 3,
            cancellation);
    }

    public void Dispose() => _cluster.Dispose();

    /// <summary>
    /// The server takes ids that it has seen at that place for a repeat, whatever their data. So ids are new for each append,
    /// and are used again only to send that same append again, when its answer was lost.
    /// </summary>
    private static (Guid, StreamEvent)[] WithIds(params StreamEvent[] entries) => [.. entries.Select(entry => (Guid.NewGuid(), entry))];

    private Task<bool> AppendAsync(string stream, long expected, (Guid, StreamEvent)[] entries, CancellationToken cancellation) =>
        _cluster.RunAsync((leadership, options) => leadership.Leader.AppendAsync(stream, expected, entries, options), cancellation);

    /// <summary>The server refuses on account of a rival that is not yet replicated, and may never be. A caller told "no" must be able to read why.</summary>
    private async Task<bool> ContestAsync(string log, long expected, (Guid, StreamEvent)[] entries, CancellationToken cancellation)
    {
        for (int contest = 0; contest < MostContests; contest++)
        {
            if (await AppendAsync(log, expected, entries, cancellation))
            {
                return true;
            }

            if (await _streams.LastRevisionAsync(log, cancellation) != expected)
            {
                return false;
            }

            await Task.Delay(1 << contest, cancellation);
        }

        throw new StoreUnavailableException("The store is not replicating another writer's append to this portfolio.");
    }

    private async Task StoreDataAsync(string stream, StreamEvent[] parts, CancellationToken cancellation)
    {
        foreach ((int index, StreamEvent part) in parts.Index())
        {
            if (!await AppendAsync(stream, index - 1, WithIds(part), cancellation))
            {
                throw new StoreUnavailableException($"The stream {stream} changed while it was being written.");
            }
        }
    }

    private async Task<ReadOnlyMemory<byte>> ReadDataAsync(string stream, long version, CancellationToken cancellation)
    {
        var data = new ArrayBufferWriter<byte>();
        int parts = 0;
        try
        {
            await foreach (StreamEvent part in _streams.ReadAsync(stream, 0, PartsAtOnce, cancellation))
            {
                data.Write(part.Data.Span);
                parts++;
            }
        }
        catch (LogDamagedException damage)
        {
            throw Missing(damage);
        }

        return parts > 0 ? data.WrittenMemory : throw Missing(null);

        LogDamagedException Missing(Exception? cause) => new(version, $"the event's data is missing from the stream {stream}", cause);
    }

    private async ValueTask NoteIfBegunAsync(string portfolio, CancellationToken cancellation)
    {
        try
        {
            if (await _streams.LastRevisionAsync(_layout.LogOf(portfolio), cancellation) == ClusterNode.NoStream)
            {
                return;
            }
        }
        catch (LogDamagedException)
        {
            // It stays in the list, so that whoever reads it finds the damage.
        }

        _begun[portfolio] = true;
    }

    private void RequireWritable()
    {
        if (_readOnly)
        {
            throw new InvalidOperationException("The store was opened only for reading.");
        }
    }
}

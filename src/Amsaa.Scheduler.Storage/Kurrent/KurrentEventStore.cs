using System.Buffers;
using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Amsaa.Scheduler.Storage.Kurrent.Client;

namespace Amsaa.Scheduler.Storage.Kurrent;

/// <summary>The store for replicas on several machines. It connects on first use, not when it is made.</summary>
public sealed class KurrentEventStore : IEventStore
{
    private const int MostAppendTries = 12;
    private const int EventsPerPage = 256;
    private const int PartsPerPage = 8;

    private readonly Cluster _cluster;
    private readonly StreamLayout _layout;
    private readonly GaplessReader _reader;
    private readonly bool _readOnly;

    // The portfolios whose logs are known to have an event.
    private readonly ConcurrentDictionary<string, bool> _begun = new();

    public KurrentEventStore(KurrentAddress address, bool readOnly = false)
        : this(address, new StreamLayout(), readOnly)
    {
    }

    internal KurrentEventStore(KurrentAddress address, StreamLayout layout, bool readOnly = false)
    {
        _cluster = new Cluster(address);
        _layout = layout;
        _reader = new GaplessReader(_cluster, layout);
        _readOnly = readOnly;
    }

    public async Task<bool> TryAppendAsync(IReadOnlyList<StoredEvent> events, CancellationToken cancellation)
    {
        AppendGuard.RequireConsecutive(events);
        AppendGuard.RequireWritable(_readOnly);
        string portfolio = events[0].Portfolio;
        string log = _layout.LogOf(portfolio);

        // Versions count from 1 and revisions from 0, so this is the revision of the event before the first.
        long expected = events[0].Version - 2;
        (StreamEvent[] entries, List<DataStream> dataStreams) = _layout.Pack(events);

        // The server would begin a deleted stream again, and large data is not worth writing for an append that has
        // already lost. So in those cases the end of the log is checked first.
        bool checksFirst = expected < 0 || dataStreams.Count > 0;
        if (checksFirst && await _reader.LastRevisionAsync(log, cancellation) != expected)
        {
            return false;
        }

        // What an event depends on is stored before it, so a writer may die at any point.
        try
        {
            if (expected == ClusterNode.NoStream)
            {
                StreamEvent listing = StreamLayout.Listing(portfolio);
                await AppendAsync(_layout.Catalogue, ClusterNode.AnyRevision, WithIds(listing), cancellation);
            }

            foreach (DataStream data in dataStreams)
            {
                await StoreDataAsync(data, cancellation);
            }

            return await AppendUntilSettledAsync(log, expected, WithIds(entries), cancellation);
        }
        catch (StreamDeletedException)
        {
            throw GaplessReader.Deleted();
        }
    }

    public async IAsyncEnumerable<StoredEvent> ReadAsync(
        string portfolio, long fromVersion, [EnumeratorCancellation] CancellationToken cancellation)
    {
        string log = _layout.LogOf(portfolio);
        long version = Math.Max(fromVersion, 1);
        await foreach (StreamEvent entry in _reader.ReadAsync(log, version - 1, EventsPerPage, cancellation))
        {
            (StoredEvent stored, string? dataStream) = _layout.Unpack(portfolio, version, entry);
            ReadOnlyMemory<byte> data =
                dataStream is null ? entry.Data : await ReadDataAsync(dataStream, version, cancellation);
            yield return stored with { Data = StreamLayout.TextOf(data.Span, version) };
            version++;
        }
    }

    public async Task<IReadOnlyList<string>> ListPortfoliosAsync(CancellationToken cancellation)
    {
        string[] listed;
        try
        {
            listed = await _reader.ReadAsync(_layout.Catalogue, 0, EventsPerPage, cancellation)
                .Select(StreamLayout.PortfolioIn)
                .OfType<string>()
                .Distinct()
                .ToArrayAsync(cancellation);
        }
        catch (LogDamagedException damage)
        {
            throw new StoreUnavailableException(
                $"The stream {_layout.Catalogue}, which lists the portfolios, has been deleted or truncated. "
                    + "Restore the store.",
                damage);
        }

        // A writer may have died between listing a portfolio and storing its first event.
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = 16, CancellationToken = cancellation };
        await Parallel.ForEachAsync(listed.Where(id => !_begun.ContainsKey(id)), parallel, NoteIfBegunAsync);
        return [.. listed.Where(_begun.ContainsKey).Order(StringComparer.Ordinal)];
    }

    public IAsyncEnumerable<LogGrowth> SubscribeAsync(CancellationToken cancellation) =>
        new GrowthSubscription(_cluster, _layout).ReadAsync(cancellation);

    /// <summary>An append that cannot match tests the login and the leader, and stores nothing.</summary>
    public Task ProbeAsync(CancellationToken cancellation)
    {
        AppendGuard.RequireWritable(_readOnly);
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
    /// The server takes ids that it has seen at that revision for a repeat, whatever their data. So each append has new
    /// ids, which are used again only to resend it when its answer was lost.
    /// </summary>
    private static (Guid, StreamEvent)[] WithIds(params StreamEvent[] entries) =>
        [.. entries.Select(entry => (Guid.NewGuid(), entry))];

    private Task<bool> AppendAsync(
        string stream, long expected, (Guid, StreamEvent)[] entries, CancellationToken cancellation) =>
        _cluster.RunAsync(
            (leadership, options) => leadership.Leader.AppendAsync(stream, expected, entries, options), cancellation);

    /// <summary>
    /// The server may refuse an append because of another writer's, which is not yet replicated and may never be. A
    /// caller that loses must be able to read the winner, so this tries again until one of the two is stored.
    /// </summary>
    private async Task<bool> AppendUntilSettledAsync(
        string log, long expected, (Guid, StreamEvent)[] entries, CancellationToken cancellation)
    {
        for (int tries = 0; tries < MostAppendTries; tries++)
        {
            if (await AppendAsync(log, expected, entries, cancellation))
            {
                return true;
            }

            if (await _reader.LastRevisionAsync(log, cancellation) != expected)
            {
                return false;
            }

            await Task.Delay(1 << tries, cancellation);
        }

        throw new StoreUnavailableException("The store is not replicating another writer's append to this portfolio.");
    }

    private async Task StoreDataAsync(DataStream data, CancellationToken cancellation)
    {
        foreach ((int index, StreamEvent part) in data.Parts.Index())
        {
            if (!await AppendAsync(data.Name, index - 1, WithIds(part), cancellation))
            {
                throw new StoreUnavailableException($"The stream {data.Name} changed while it was being written.");
            }
        }
    }

    private async Task<ReadOnlyMemory<byte>> ReadDataAsync(string stream, long version, CancellationToken cancellation)
    {
        var data = new ArrayBufferWriter<byte>();
        int parts = 0;
        try
        {
            await foreach (StreamEvent part in _reader.ReadAsync(stream, 0, PartsPerPage, cancellation))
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

        LogDamagedException Missing(Exception? cause) =>
            new(version, $"the event's data is missing from the stream {stream}", cause);
    }

    private async ValueTask NoteIfBegunAsync(string portfolio, CancellationToken cancellation)
    {
        try
        {
            if (await _reader.LastRevisionAsync(_layout.LogOf(portfolio), cancellation) == ClusterNode.NoStream)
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
}

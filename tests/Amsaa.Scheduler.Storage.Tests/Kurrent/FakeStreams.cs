using System.Text.Json.Nodes;
using Amsaa.Scheduler.Storage.Kurrent.Client;
using Grpc.Core;

namespace Amsaa.Scheduler.Storage.Tests.Kurrent;

/// <summary>The streams of <see cref="FakeKurrent"/>, which follow the rules that were seen on a real server.</summary>
internal sealed class FakeStreams
{
    private readonly Lock _lock = new();
    private ImmutableDictionary<string, ImmutableList<ProposedEvent>> _streams = [];
    private ImmutableHashSet<string> _tombstones = [];
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task Changed => _changed.Task;

    public int EventCount => _streams.Values.Sum(events => events.Count);

    public FakeStreams Snapshot() => new() { _streams = _streams, _tombstones = _tombstones };

    public bool Append(AppendOptions options, IReadOnlyList<ProposedEvent> proposed)
    {
        lock (_lock)
        {
            ImmutableList<ProposedEvent> events = Events(options.Stream.Name);
            long afterExpected = options.HasRevision ? (long)options.Revision + 1 : 0;
            if (options.Any is null && afterExpected != events.Count)
            {
                // A repeat is known by its ids alone.
                IEnumerable<EventId> ids = events.Skip((int)afterExpected).Take(proposed.Count).Select(e => e.Id);
                return afterExpected < events.Count && ids.SequenceEqual(proposed.Select(e => e.Id));
            }

            _streams = _streams.SetItem(options.Stream.Name, events.AddRange(proposed));
            Signal();
            return true;
        }
    }

    public void Tombstone(string stream)
    {
        lock (_lock)
        {
            _tombstones = _tombstones.Add(stream);
            Signal();
        }
    }

    public IEnumerable<ReadAnswer> Read(ReadOptions options)
    {
        string stream = options.Stream.Stream.Name;
        ImmutableList<ProposedEvent> events = Events(stream);
        long first = TruncatedBefore(stream);
        if (events.IsEmpty || first == long.MaxValue)
        {
            return [new ReadAnswer { StreamNotFound = new Empty() }];
        }

        long from = Math.Max(first, options.Backwards ? events.Count - 1 : (long)options.Stream.Revision);
        var end = new ReadAnswer { LastRevision = (ulong)events.Count - 1 };
        return [.. From(events, from).Take((int)options.Count), end];
    }

    public IEnumerable<ReadAnswer> From(string stream, long revision) => From(Events(stream), revision);

    private static IEnumerable<ReadAnswer> From(ImmutableList<ProposedEvent> events, long revision) =>
        events.Index().Skip((int)revision).Select(entry => Found(entry.Item, entry.Index));

    private static ReadAnswer Found(ProposedEvent proposed, int revision)
    {
        var recorded = new RecordedEvent
        {
            Revision = (ulong)revision,
            SystemMetadata = { proposed.SystemMetadata },
            Metadata = proposed.Metadata,
            Data = proposed.Data,
        };
        return new ReadAnswer { Found = new FoundEvent { Event = recorded } };
    }

    private long TruncatedBefore(string stream) =>
        Events("$$" + stream) is [.., var settings] ? JsonNode.Parse(settings.Data.Span)!["$tb"]!.GetValue<long>() : 0;

    private ImmutableList<ProposedEvent> Events(string stream)
    {
        if (_tombstones.Contains(stream))
        {
            var trailers = new Metadata { { "exception", "stream-deleted" } };
            throw new RpcException(new Status(StatusCode.FailedPrecondition, "Deleted"), trailers);
        }

        return _streams.GetValueOrDefault(stream, []);
    }

    private void Signal()
    {
        var next = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Interlocked.Exchange(ref _changed, next).SetResult();
    }
}

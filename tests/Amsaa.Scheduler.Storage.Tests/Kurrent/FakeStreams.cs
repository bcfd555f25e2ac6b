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
            long next = options.Any is not null ? events.Count : options.HasRevision ? (long)options.Revision + 1 : 0;
            if (next != events.Count)
            {
                // Only the ids are compared.
                return next < events.Count && events.Skip((int)next).Take(proposed.Count).Select(e => e.Id).SequenceEqual(proposed.Select(e => e.Id));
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
        long first = Events("$$" + stream) is [.., var settings] ? JsonNode.Parse(settings.Data.Span)!["$tb"]!.GetValue<long>() : 0;
        if (events.IsEmpty || first == long.MaxValue)
        {
            return [new ReadAnswer { StreamNotFound = new Mark() }];
        }

        long from = Math.Max(first, options.Backwards ? events.Count - 1 : (long)options.Stream.Revision);
        return [.. From(events, from).Take((int)options.Count), new ReadAnswer { LastRevision = (ulong)events.Count - 1 }];
    }

    public IEnumerable<ReadAnswer> From(string stream, long revision) => From(Events(stream), revision);

    private static IEnumerable<ReadAnswer> From(ImmutableList<ProposedEvent> events, long revision) => events.Index().Skip((int)revision).Select(e => new ReadAnswer
    {
        Found = new FoundEvent { Event = new RecordedEvent { Revision = (ulong)e.Index, SystemMetadata = { e.Item.SystemMetadata }, Metadata = e.Item.Metadata, Data = e.Item.Data } },
    });

    private ImmutableList<ProposedEvent> Events(string stream) => _tombstones.Contains(stream)
        ? throw new RpcException(new Status(StatusCode.FailedPrecondition, "Deleted"), new Metadata { { "exception", "stream-deleted" } })
        : _streams.GetValueOrDefault(stream, []);

    private void Signal() => Interlocked.Exchange(ref _changed, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
}

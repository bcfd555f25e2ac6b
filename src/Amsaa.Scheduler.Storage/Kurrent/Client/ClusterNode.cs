using System.Globalization;
using System.Runtime.CompilerServices;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Net.Client;

namespace Amsaa.Scheduler.Storage.Kurrent.Client;

/// <summary>The calls that one node takes. None is retried, and a node that is not the leader refuses all but gossip.</summary>
internal sealed class ClusterNode(NodeAddress address, GrpcChannel channel) : IDisposable
{
    public const long NoStream = -1, AnyRevision = -2;

    private const string TypeKey = "type", ContentKey = "content-type", Json = "application/json";

    private readonly Streams.StreamsClient _streams = new(channel);
    private readonly Gossip.GossipClient _gossip = new(channel);

    public NodeAddress Address => address;

    public GrpcChannel Channel => channel;

    /// <summary>The leader that a follower named as it refused a call.</summary>
    public static NodeAddress? LeaderNamedIn(RpcException refusal) =>
        refusal.Trailers.GetValue("leader-endpoint-host") is { } host && int.TryParse(refusal.Trailers.GetValue("leader-endpoint-port"), CultureInfo.InvariantCulture, out int port)
            ? new NodeAddress(host, port)
            : null;

    public async Task<IReadOnlyList<Member>> GossipAsync(CallOptions options) => (await _gossip.ReadAsync(new GossipRequest(), options)).Members;

    /// <returns>False when the stream is at another revision. True also when these very ids were stored there before.</returns>
    public async Task<bool> AppendAsync(string stream, long expected, IEnumerable<(Guid Id, StreamEvent Entry)> entries, CallOptions options)
    {
        AppendOptions place = expected switch
        {
            NoStream => new() { NoStream = new Mark() },
            AnyRevision => new() { Any = new Mark() },
            _ => new() { Revision = checked((ulong)expected) },
        };
        place.Stream = new StreamName { Name = stream };
        using AsyncClientStreamingCall<AppendRequest, AppendAnswer> call = _streams.Append(options);
        try
        {
            await call.RequestStream.WriteAsync(new AppendRequest { Options = place });
            foreach ((Guid id, StreamEvent entry) in entries)
            {
                await call.RequestStream.WriteAsync(new AppendRequest { Event = Propose(id, entry) });
            }

            await call.RequestStream.CompleteAsync();
        }
        catch (Exception error) when (error is RpcException or IOException or InvalidOperationException)
        {
            // The call ended while we wrote. Its answer says why, and has the trailers.
        }

        return (await Answer(call.ResponseAsync)).ResultCase switch
        {
            AppendAnswer.ResultOneofCase.Success => true,
            AppendAnswer.ResultOneofCase.WrongRevision => false,
            _ => throw new RpcException(new Status(StatusCode.Unknown, "An append had no result.")),
        };
    }

    public Task<StreamPage> ReadAsync(string stream, long from, int count, CallOptions options) =>
        PageAsync(Request(stream, new ReadOptions { Stream = new ReadStart { Revision = checked((ulong)from) }, Count = (ulong)count }), options);

    public Task<StreamPage> ReadLastAsync(string stream, CallOptions options) =>
        PageAsync(Request(stream, new ReadOptions { Stream = new ReadStart { End = new Mark() }, Backwards = true, Count = 1 }), options);

    /// <summary>A catch-up subscription: what the stream holds after a revision, then whatever is appended. The stream need not exist yet.</summary>
    public async IAsyncEnumerable<(long Revision, StreamEvent Entry)> SubscribeAsync(string stream, long after, [EnumeratorCancellation] CancellationToken cancellation)
    {
        ReadStart start = after == NoStream ? new() { Start = new Mark() } : new() { Revision = checked((ulong)after) };
        using AsyncServerStreamingCall<ReadAnswer> call = _streams.Read(Request(stream, new ReadOptions { Stream = start, Subscription = new Mark() }), cancellationToken: cancellation);
        while (await Answer(call.ResponseStream.MoveNext(cancellation)))
        {
            if (call.ResponseStream.Current.Found?.Event is { } recorded)
            {
                yield return Unpack(recorded);
            }
        }

        throw new RpcException(new Status(StatusCode.Unavailable, "The server ended a subscription."));
    }

    public void Dispose() => channel.Dispose();

    private async Task<StreamPage> PageAsync(ReadRequest request, CallOptions options)
    {
        using AsyncServerStreamingCall<ReadAnswer> call = _streams.Read(request, options);
        List<(long Revision, StreamEvent Entry)> entries = [];
        StreamPage? page = null;
        while (await Answer(call.ResponseStream.MoveNext(options.CancellationToken)))
        {
            switch (call.ResponseStream.Current)
            {
                case { Found.Event: { } recorded }:
                    entries.Add(Unpack(recorded));
                    break;
                case { HasLastRevision: true, LastRevision: var last }:
                    page = new StreamPage(entries, (long)last);
                    break;
                case { StreamNotFound: not null }:
                    page = new StreamPage(entries, null);
                    break;
            }
        }

        // A read that a stopping server cut short must not pass for the end of the stream.
        return page ?? throw new RpcException(new Status(StatusCode.Unavailable, "A read ended early."));
    }

    private static async Task<T> Answer<T>(Task<T> answer)
    {
        try
        {
            return await answer;
        }
        catch (RpcException error) when (error.Trailers.GetValue("exception") == "stream-deleted")
        {
            throw new StreamDeletedException();
        }
    }

    private static ReadRequest Request(string stream, ReadOptions options)
    {
        options.Stream.Stream = new StreamName { Name = stream };
        options.NoFilter = new Mark();
        options.IdForm = new IdForm { Text = new Mark() };
        options.Compatibility = new Compatibility { Level = 1 };
        return new ReadRequest { Options = options };
    }

    private static ProposedEvent Propose(Guid id, StreamEvent entry) => new()
    {
        Id = new EventId { Text = id.ToString() },
        SystemMetadata = { [TypeKey] = entry.Type, [ContentKey] = entry.IsJson ? Json : "application/octet-stream" },
        Metadata = UnsafeByteOperations.UnsafeWrap(entry.Metadata),
        Data = UnsafeByteOperations.UnsafeWrap(entry.Data),
    };

    private static (long, StreamEvent) Unpack(RecordedEvent recorded) => ((long)recorded.Revision, new StreamEvent(
        recorded.SystemMetadata.GetValueOrDefault(TypeKey, ""), recorded.Data.Memory, recorded.Metadata.Memory, recorded.SystemMetadata.GetValueOrDefault(ContentKey) == Json));
}

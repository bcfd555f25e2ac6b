using System.Globalization;
using System.Runtime.CompilerServices;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Net.Client;

namespace Amsaa.Scheduler.Storage.Kurrent.Client;

/// <summary>The gRPC calls to one node. None is retried. A node that is not the leader answers only gossip.</summary>
internal sealed class ClusterNode(NodeAddress address, GrpcChannel channel) : IDisposable
{
    public const long NoStream = -1;
    public const long AnyRevision = -2;

    private const string TypeKey = "type";
    private const string ContentKey = "content-type";
    private const string Json = "application/json";

    private readonly Streams.StreamsClient _streams = new(channel);
    private readonly Gossip.GossipClient _gossip = new(channel);

    public NodeAddress Address => address;

    public GrpcChannel Channel => channel;

    /// <summary>The leader that a follower named as it refused a call.</summary>
    public static NodeAddress? LeaderNamedIn(RpcException refusal)
    {
        string? host = refusal.Trailers.GetValue("leader-endpoint-host");
        string? port = refusal.Trailers.GetValue("leader-endpoint-port");
        return host is not null && int.TryParse(port, CultureInfo.InvariantCulture, out int number)
            ? new NodeAddress(host, number)
            : null;
    }

    public async Task<IReadOnlyList<Member>> GossipAsync(CallOptions options) =>
        (await _gossip.ReadAsync(new GossipRequest(), options)).Members;

    /// <returns>False when the stream is at another revision, unless these very ids are stored there.</returns>
    public async Task<bool> AppendAsync(
        string stream, long expected, IEnumerable<(Guid Id, StreamEvent Entry)> entries, CallOptions options)
    {
        AppendOptions target = expected switch
        {
            NoStream => new() { NoStream = new Empty() },
            AnyRevision => new() { Any = new Empty() },
            _ => new() { Revision = checked((ulong)expected) },
        };
        target.Stream = new StreamName { Name = stream };
        using AsyncClientStreamingCall<AppendRequest, AppendAnswer> call = _streams.Append(options);
        try
        {
            await call.RequestStream.WriteAsync(new AppendRequest { Options = target });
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

        return (await UnlessDeletedAsync(call.ResponseAsync)).ResultCase switch
        {
            AppendAnswer.ResultOneofCase.Success => true,
            AppendAnswer.ResultOneofCase.WrongRevision => false,
            _ => throw new RpcException(new Status(StatusCode.Unknown, "An append had no result.")),
        };
    }

    public Task<StreamPage> ReadAsync(string stream, long from, int count, CallOptions options)
    {
        var start = new ReadStart { Revision = checked((ulong)from) };
        return ReadPageAsync(Request(stream, new ReadOptions { Stream = start, Count = (ulong)count }), options);
    }

    public Task<StreamPage> ReadLastAsync(string stream, CallOptions options)
    {
        var end = new ReadStart { End = new Empty() };
        return ReadPageAsync(Request(stream, new ReadOptions { Stream = end, Backwards = true, Count = 1 }), options);
    }

    /// <summary>What the stream holds after a revision, then all that is appended. It need not exist yet.</summary>
    public async IAsyncEnumerable<(long Revision, StreamEvent Entry)> SubscribeAsync(
        string stream, long after, [EnumeratorCancellation] CancellationToken cancellation)
    {
        ReadStart start = after == NoStream
            ? new() { Start = new Empty() }
            : new() { Revision = checked((ulong)after) };
        ReadRequest request = Request(stream, new ReadOptions { Stream = start, Subscription = new Empty() });
        using AsyncServerStreamingCall<ReadAnswer> call = _streams.Read(request, cancellationToken: cancellation);
        while (await UnlessDeletedAsync(call.ResponseStream.MoveNext(cancellation)))
        {
            if (call.ResponseStream.Current.Found?.Event is { } recorded)
            {
                yield return Unpack(recorded);
            }
        }

        throw new RpcException(new Status(StatusCode.Unavailable, "The server ended a subscription."));
    }

    public void Dispose() => channel.Dispose();

    private async Task<StreamPage> ReadPageAsync(ReadRequest request, CallOptions options)
    {
        using AsyncServerStreamingCall<ReadAnswer> call = _streams.Read(request, options);
        List<(long Revision, StreamEvent Entry)> entries = [];
        StreamPage? page = null;
        while (await UnlessDeletedAsync(call.ResponseStream.MoveNext(options.CancellationToken)))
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

    private static async Task<T> UnlessDeletedAsync<T>(Task<T> answer)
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
        options.NoFilter = new Empty();
        options.IdForm = new IdForm { Text = new Empty() };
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

    private static (long Revision, StreamEvent Entry) Unpack(RecordedEvent recorded)
    {
        string type = recorded.SystemMetadata.GetValueOrDefault(TypeKey, "");
        bool isJson = recorded.SystemMetadata.GetValueOrDefault(ContentKey) == Json;
        return ((long)recorded.Revision, new StreamEvent(type, recorded.Data.Memory, recorded.Metadata.Memory, isJson));
    }
}

using System.Net;
using System.Security.Cryptography.X509Certificates;
using Amsaa.Scheduler.Storage.Kurrent.Client;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Amsaa.Scheduler.Storage.Tests.Kurrent;

/// <summary>
/// A fake KurrentDB cluster on loopback, in memory, for injecting faults. It is built from our own .proto files and our
/// own reading of the server, so it proves nothing about a real one.
/// </summary>
internal sealed class FakeKurrent : IAsyncDisposable
{
    private readonly WebApplication _app;
    private readonly List<ListenOptions> _listeners = [];
    private int _appends;

    public FakeKurrent(int nodes, X509Certificate2? certificate = null)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration().ConfigureKestrel(kestrel =>
        {
            while (_listeners.Count < nodes)
            {
                kestrel.Listen(IPAddress.Loopback, 0, listener =>
                {
                    listener.Protocols = HttpProtocols.Http2;
                    _listeners.Add(certificate is null ? listener : listener.UseHttps(certificate));
                });
            }
        });
        _app = builder.Build();
        _app.Run(call => call.AnswerAsync(AnswerAsync));
    }

    public enum Fault
    {
        None,
        NotStored,
        AnswerLost,

        /// <summary>Refused on account of an append that then never commits.</summary>
        LostToUncommitted,
    }

    public FakeStreams Streams { get; } = new();

    public int Leader { get; set; }

    public ImmutableHashSet<int> Down { get; set; } = [];

    /// <summary>A node that believes it leads, and has only these streams.</summary>
    public (int Node, FakeStreams Streams)? Deposed { get; set; }

    public int MaxAppendBytes { get; set; } = 1 << 20;

    /// <summary>The last Authorization header that came.</summary>
    public string? Authorization { get; private set; }

    public StatusCode? Refusal { get; set; }

    /// <summary>Is given the number of each append, from 1.</summary>
    public Func<int, Fault> OnAppend { get; set; } = _ => Fault.None;

    public string Node(int node) => $"127.0.0.1:{Port(node)}";

    public Task StartAsync() => _app.StartAsync();

    /// <summary>At once, as if killed.</summary>
    public Task StopAsync() => _app.StopAsync(new CancellationToken(canceled: true));

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        await _app.DisposeAsync();
    }

    private int Port(int node) => _listeners[node].IPEndPoint!.Port;

    private async Task AnswerAsync(HttpContext call)
    {
        int node = _listeners.FindIndex(listener => listener.IPEndPoint!.Port == call.Connection.LocalPort);
        (int leader, FakeStreams streams) = Deposed?.Node == node ? Deposed.Value : (Leader, Streams);
        Authorization = call.Request.Headers.Authorization;
        await (call.Request.Path.Value switch
        {
            _ when Down.Contains(node) => throw Refuse(StatusCode.Unavailable),
            _ when Refusal is { } status => throw Refuse(status),
            "/event_store.client.gossip.Gossip/Read" => call.SendAsync(Gossip(leader)),
            _ when node != leader && call.Request.Headers["requires-leader"] == "true" => throw NotLeader(leader),
            "/event_store.client.streams.Streams/Read" => ReadAsync(call, streams),
            "/event_store.client.streams.Streams/Append" when streams != Streams => throw Refuse(StatusCode.Aborted),
            "/event_store.client.streams.Streams/Append" => AppendAsync(call),
            "/event_store.client.streams.Streams/Tombstone" => TombstoneAsync(call),
            _ => throw Refuse(StatusCode.Unimplemented),
        });
    }

    private RpcException NotLeader(int leader) => new(
        new Status(StatusCode.NotFound, "Leader info available"),
        new Metadata
        {
            { "exception", "not-leader" },
            { "leader-endpoint-host", "127.0.0.1" },
            { "leader-endpoint-port", $"{Port(leader)}" },
        });

    private GossipAnswer Gossip(int leader) => new()
    {
        Members =
        {
            _listeners.Select((_, node) => new Member
            {
                State = node == leader ? MemberState.Leader : MemberState.Follower,
                Alive = !Down.Contains(node),

                // A lone node is as in a container: it does not know its port outside.
                Address = new MemberAddress { Host = "127.0.0.1", Port = _listeners.Count == 1 ? 0 : (uint)Port(node) },
            }),
        },
    };

    private static async Task ReadAsync(HttpContext call, FakeStreams streams)
    {
        ReadOptions options = (await call.ReceiveAsync(ReadRequest.Parser)).Single().Options;
        if (options.Subscription is not null)
        {
            await SubscribeAsync(call, streams, options.Stream);
            return;
        }

        foreach (ReadAnswer answer in streams.Read(options))
        {
            await call.SendAsync(answer);
        }
    }

    private static async Task SubscribeAsync(HttpContext call, FakeStreams streams, ReadStart start)
    {
        long next = start.HasRevision ? (long)start.Revision + 1 : 0;
        while (true)
        {
            Task changed = streams.Changed;
            foreach (ReadAnswer answer in streams.From(start.Stream.Name, next))
            {
                await call.SendAsync(answer);
                next++;
            }

            await changed.WaitAsync(call.RequestAborted);
        }
    }

    private async Task AppendAsync(HttpContext call)
    {
        List<AppendRequest> requests = await call.ReceiveAsync(AppendRequest.Parser);
        ProposedEvent[] events = [.. requests.Skip(1).Select(request => request.Event)];
        if (events.Sum(e => (2 * e.SystemMetadata["type"].Length) + e.Data.Length + e.Metadata.Length) > MaxAppendBytes)
        {
            string detail = $"Maximum Append Size of {MaxAppendBytes} Exceeded.";
            throw new RpcException(new Status(StatusCode.InvalidArgument, detail));
        }

        Fault fault = OnAppend(Interlocked.Increment(ref _appends));
        bool stored = fault is Fault.None or Fault.AnswerLost && Streams.Append(requests[0].Options, events);
        if (fault is Fault.NotStored or Fault.AnswerLost)
        {
            call.Abort();
            return;
        }

        AppendAnswer answer = stored ? new() { Success = new Empty() } : new() { WrongRevision = new Empty() };
        await call.SendAsync(answer);
    }

    private async Task TombstoneAsync(HttpContext call)
    {
        Streams.Tombstone((await call.ReceiveAsync(AppendRequest.Parser)).Single().Options.Stream.Name);
        await call.SendAsync(new Empty());
    }

    private static RpcException Refuse(StatusCode status) => new(new Status(status, $"{status}"));
}

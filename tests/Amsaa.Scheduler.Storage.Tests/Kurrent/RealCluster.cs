using Amsaa.Scheduler.Storage.Kurrent.Client;

namespace Amsaa.Scheduler.Storage.Tests.Kurrent;

/// <summary>Insecure nodes on loopback, run from the server's program that <c>AMSAA_TEST_KURRENTDB_PROGRAM</c> names.</summary>
internal sealed class RealCluster : IAsyncDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly int[] _ports;
    private readonly ChildProcess[] _nodes;

    public RealCluster(int size)
    {
        _ports = [.. Enumerable.Range(0, size).Select(_ => Loopback.FreePort())];
        _nodes = [.. _ports.Select(Run)];
    }

    public static string? Program => Environment.GetEnvironmentVariable("AMSAA_TEST_KURRENTDB_PROGRAM") is [_, ..] path ? path : null;

    public string ConnectionString => $"esdb://{Nodes(_ports)}?tls=false";

    /// <summary>Starts the nodes that are down, and waits until all agree on a leader.</summary>
    public async Task<int> LeaderAsync()
    {
        using var channels = new GrpcChannels(KurrentAddress.Parse(ConnectionString));
        Member[] settled = [];
        await Eventually.HoldsAsync(
            async () =>
            {
                // A former leader also exits by itself, to cut off what it never replicated.
                foreach ((int node, ChildProcess exited) in _nodes.Index().Where(node => node.Item.HasExited))
                {
                    await exited.DisposeAsync();
                    _nodes[node] = Run(_ports[node]);
                }

                try
                {
                    settled = [.. (await channels[new NodeAddress("127.0.0.1", _ports[0])].GossipAsync(default)).Where(member => member is { Alive: true, State: MemberState.Leader or MemberState.Follower })];
                    return settled.Length == _ports.Length && settled.Count(member => member.State == MemberState.Leader) == 1;
                }
                catch (Grpc.Core.RpcException)
                {
                    return false;
                }
            },
            () => $"the nodes to settle on a leader, after:\n{string.Concat(_nodes[0].Output.TakeLast(5000))}{_nodes[0].Error}");
        return Array.IndexOf(_ports, (int)settled.Single(member => member.State == MemberState.Leader).Address.Port);
    }

    public Task KillAsync(int node) => _nodes[node].KillAsync();

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_nodes.Select(node => node.DisposeAsync().AsTask()));
        _folder.Dispose();
    }

    private static string Nodes(IEnumerable<int> ports) => string.Join(',', ports.Select(port => $"127.0.0.1:{port}"));

    private ChildProcess Run(int port) => new(
        Program!,
        [
            "--insecure", $"--cluster-size={_ports.Length}", "--discover-via-dns=false", .. _ports.Length > 1 ? [$"--gossip-seed={Nodes(_ports.Except([port]))}"] : Array.Empty<string>(),
            "--node-ip=127.0.0.1", $"--node-port={port}", "--replication-ip=127.0.0.1", $"--replication-port={Loopback.FreePort()}",
            $"--db={_folder.PathOf($"db-{port}")}", $"--log={_folder.PathOf($"log-{port}")}", "--enable-unix-socket=false",

            // On a busy machine the default timeouts keep the nodes in elections. A kill is still seen at once.
            "--replication-heartbeat-timeout=20000", "--gossip-timeout-ms=20000", "--leader-election-timeout-ms=4000",
            "--prepare-timeout-ms=10000", "--commit-timeout-ms=10000",
        ],
        new Dictionary<string, string> { ["EVENTSTORE_TELEMETRY_OPTOUT"] = "true", ["KURRENTDB_TELEMETRY_OPTOUT"] = "true" });
}

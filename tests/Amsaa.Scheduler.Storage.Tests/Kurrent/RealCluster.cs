using Amsaa.Scheduler.Storage.Kurrent.Client;

namespace Amsaa.Scheduler.Storage.Tests.Kurrent;

/// <summary>Insecure nodes on loopback, run from the program in <c>AMSAA_TEST_KURRENTDB_PROGRAM</c>.</summary>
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

    public static string? Program =>
        Environment.GetEnvironmentVariable("AMSAA_TEST_KURRENTDB_PROGRAM") is [_, ..] path ? path : null;

    public string ConnectionString => $"esdb://{Nodes(_ports)}?tls=false";

    /// <summary>Starts the nodes that are down, and waits until all agree on a leader.</summary>
    public async Task<int> LeaderAsync()
    {
        using var channels = new GrpcChannels(KurrentAddress.Parse(ConnectionString));
        ClusterNode first = channels[new NodeAddress("127.0.0.1", _ports[0])];
        Member[] settled = [];
        await Eventually.HoldsAsync(
            async () =>
            {
                await RestartExitedNodesAsync();
                settled = await SettledMembersAsync(first);
                return settled.Length == _ports.Length && settled.Count(IsLeader) == 1;
            },
            () => "the nodes to settle on a leader, after:\n"
                + $"{string.Concat(_nodes[0].Output.TakeLast(5000))}{_nodes[0].Error}");
        return Array.IndexOf(_ports, (int)settled.Single(IsLeader).Address.Port);

        static bool IsLeader(Member member) => member.State == MemberState.Leader;
    }

    public Task KillAsync(int node) => _nodes[node].KillAsync();

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_nodes.Select(node => node.DisposeAsync().AsTask()));
        _folder.Dispose();
    }

    private static string Nodes(IEnumerable<int> ports) => string.Join(',', ports.Select(port => $"127.0.0.1:{port}"));

    private static async Task<Member[]> SettledMembersAsync(ClusterNode asked)
    {
        try
        {
            IEnumerable<Member> alive = (await asked.GossipAsync(default)).Where(member => member.Alive);
            return [.. alive.Where(member => member.State is MemberState.Leader or MemberState.Follower)];
        }
        catch (Grpc.Core.RpcException)
        {
            return [];
        }
    }

    /// <summary>A former leader also exits by itself, to cut off what it never replicated.</summary>
    private async Task RestartExitedNodesAsync()
    {
        foreach ((int node, ChildProcess exited) in _nodes.Index().Where(node => node.Item.HasExited))
        {
            await exited.DisposeAsync();
            _nodes[node] = Run(_ports[node]);
        }
    }

    private ChildProcess Run(int port)
    {
        string[] seeds = _ports.Length > 1 ? [$"--gossip-seed={Nodes(_ports.Except([port]))}"] : [];
        string[] arguments =
        [
            "--insecure", $"--cluster-size={_ports.Length}", "--discover-via-dns=false", .. seeds,
            "--node-ip=127.0.0.1", $"--node-port={port}",
            "--replication-ip=127.0.0.1", $"--replication-port={Loopback.FreePort()}",
            $"--db={_folder.PathOf($"db-{port}")}", $"--log={_folder.PathOf($"log-{port}")}",
            "--enable-unix-socket=false",

            // On a busy machine the default timeouts keep the nodes in elections. A kill is still seen at once.
            "--replication-heartbeat-timeout=20000", "--gossip-timeout-ms=20000", "--leader-election-timeout-ms=4000",
            "--prepare-timeout-ms=10000", "--commit-timeout-ms=10000",
        ];
        var environment = new Dictionary<string, string>
        {
            ["EVENTSTORE_TELEMETRY_OPTOUT"] = "true",
            ["KURRENTDB_TELEMETRY_OPTOUT"] = "true",
        };
        return new ChildProcess(Program!, arguments, environment);
    }
}

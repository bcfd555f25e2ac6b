using Grpc.Core;

namespace Amsaa.Scheduler.Storage.Kurrent.Client;

/// <summary>Finds the leader by gossip, and remembers it until a call fails. Callers that arrive during a search share it.</summary>
internal sealed class Discovery(KurrentAddress address, GrpcChannels channels)
{
    /// <summary>Nodes join and leave, which changes what a majority is.</summary>
    private static readonly TimeSpan LongestMemory = TimeSpan.FromSeconds(30);

    private readonly Lock _lock = new();
    private Task<Leadership>? _search;
    private Leadership? _last;

    /// <exception cref="RpcException">No node answered.</exception>
    /// <exception cref="NoLeaderException">Some did, but know of no leader.</exception>
    public Task<Leadership> FindAsync()
    {
        lock (_lock)
        {
            bool stale = _search is null or { IsFaulted: true } || (_search.IsCompletedSuccessfully && _search.Result.Age > LongestMemory);
            return _search = stale ? SearchAsync(null) : _search!;
        }
    }

    /// <param name="rival">Asked before the others, since a deposed leader would name itself again.</param>
    public void Forget(Leadership failed, NodeAddress? rival)
    {
        lock (_lock)
        {
            if (_search is { IsCompletedSuccessfully: true } && ReferenceEquals(_search.Result, failed))
            {
                _search = rival is null ? null : SearchAsync(rival);
            }
        }
    }

    private async Task<Leadership> SearchAsync(NodeAddress? rival)
    {
        // The members that were last seen count as seeds, since the only seed given may be the node that died.
        IEnumerable<ClusterNode> known = _last is { } last ? [last.Leader, .. last.Voters] : [];
        IEnumerable<ClusterNode> nodes = rival is null ? address.Seeds.Select(seed => channels[seed]).Union(known) : [channels[rival]];
        Exception? failure = null;
        await foreach (Task<(Leadership?, Exception?)> answer in Task.WhenEach([.. nodes.Select(AskAsync)]))
        {
            (Leadership? found, Exception? error) = await answer;
            if (found is not null)
            {
                return _last = found;
            }

            failure = failure is NoLeaderException ? failure : error;
        }

        throw failure!;
    }

    private async Task<(Leadership?, Exception?)> AskAsync(ClusterNode node)
    {
        try
        {
            IReadOnlyList<Member> gossip = await node.GossipAsync(new CallOptions(deadline: DateTime.UtcNow + address.GossipTimeout));
            return Leadership.From(gossip, node, channels) is { } found ? (found, null) : (null, new NoLeaderException("The cluster has no leader."));
        }
        catch (RpcException error)
        {
            return (null, error);
        }
    }
}

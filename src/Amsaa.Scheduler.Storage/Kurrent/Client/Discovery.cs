using Grpc.Core;

namespace Amsaa.Scheduler.Storage.Kurrent.Client;

/// <summary>Finds the leader by gossip, and remembers it until a call fails. Callers share a search.</summary>
internal sealed class Discovery(KurrentAddress address, GrpcChannels channels)
{
    /// <summary>Nodes join and leave, which changes what a majority is.</summary>
    private static readonly TimeSpan RefreshInterval = TimeSpan.FromSeconds(30);

    private readonly Lock _lock = new();
    private Task<Leadership>? _search;
    private Leadership? _last;

    /// <exception cref="RpcException">No node answered.</exception>
    /// <exception cref="NoLeaderException">Some did, but know of no leader.</exception>
    public Task<Leadership> FindAsync()
    {
        lock (_lock)
        {
            if (_search is null || IsStale(_search))
            {
                _search = SearchAsync(otherLeader: null);
            }

            return _search;
        }
    }

    /// <param name="otherLeader">The one to ask next, since a deposed leader would name itself again.</param>
    public void Forget(Leadership failed, NodeAddress? otherLeader)
    {
        lock (_lock)
        {
            if (_search is { IsCompletedSuccessfully: true } && ReferenceEquals(_search.Result, failed))
            {
                _search = otherLeader is null ? null : SearchAsync(otherLeader);
            }
        }
    }

    private static bool IsStale(Task<Leadership> search) =>
        search.IsFaulted || (search.IsCompletedSuccessfully && search.Result.Age > RefreshInterval);

    private async Task<Leadership> SearchAsync(NodeAddress? otherLeader)
    {
        IEnumerable<ClusterNode> nodes = otherLeader is null ? KnownNodes() : [channels[otherLeader]];
        Exception? failure = null;
        await foreach (Task<(Leadership?, Exception?)> answer in Task.WhenEach([.. nodes.Select(AskAsync)]))
        {
            (Leadership? found, Exception? error) = await answer;
            if (found is not null)
            {
                _last = found;
                return found;
            }

            // A node that answered says more than one that did not.
            failure = failure is NoLeaderException ? failure : error;
        }

        throw failure!;
    }

    /// <summary>The members that were last seen count as seeds, since the only seed given may have died.</summary>
    private IEnumerable<ClusterNode> KnownNodes()
    {
        IEnumerable<ClusterNode> lastSeen = _last is { } last ? [last.Leader, .. last.Voters] : [];
        return address.Seeds.Select(seed => channels[seed]).Union(lastSeen);
    }

    private async Task<(Leadership? Found, Exception? Error)> AskAsync(ClusterNode node)
    {
        try
        {
            var options = new CallOptions(deadline: DateTime.UtcNow + address.GossipTimeout);
            Leadership? found = Leadership.From(await node.GossipAsync(options), node, channels);
            return (found, found is null ? new NoLeaderException("The cluster has no leader.") : null);
        }
        catch (RpcException error)
        {
            return (null, error);
        }
    }
}

using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Amsaa.Scheduler.Storage.Kurrent.Client;
using Grpc.Core;

namespace Amsaa.Scheduler.Storage.Kurrent;

/// <summary>
/// One watch: a catch-up subscription to the catalogue, and one to each log in it. A single subscription to $all would need
/// the right to read everything on the server, its users' password hashes included.
/// </summary>
internal sealed class Subscriptions(Cluster cluster, StreamLayout layout)
{
    private static readonly TimeSpan LeaderCheckInterval = TimeSpan.FromSeconds(2);

    private readonly Channel<LogGrowth> _growth = Channel.CreateBounded<LogGrowth>(1024);

    public async IAsyncEnumerable<LogGrowth> WatchAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        ClusterNode leader = await ConfirmedLeaderAsync(cancellation);
        try
        {
            Start(() => FollowCatalogueAsync(leader, stop.Token));
            Start(() => CheckLeaderAsync(leader, stop.Token));
            while (await _growth.Reader.WaitToReadAsync(cancellation))
            {
                while (_growth.Reader.TryRead(out LogGrowth growth))
                {
                    yield return growth;
                }
            }
        }
        finally
        {
            await stop.CancelAsync();
        }

        void Start(Func<Task> follow) => _ = EndOnFailureAsync(follow(), cancellation);
    }

    /// <summary>The first failure ends the watch. Those that come of ending it are dropped.</summary>
    private async Task EndOnFailureAsync(Task following, CancellationToken cancellation)
    {
        try
        {
            await following;
        }
        catch (Exception error)
        {
            _growth.Writer.TryComplete(
                cancellation.IsCancellationRequested ? new OperationCanceledException(cancellation)
                : error is RpcException or NoLeaderException or StreamDeletedException ? cluster.Explain(error)
                : error);
        }
    }

    private async Task FollowCatalogueAsync(ClusterNode leader, CancellationToken stop)
    {
        HashSet<string> followed = [];
        await foreach ((_, StreamEvent listing) in leader.SubscribeAsync(layout.Catalogue, ClusterNode.NoStream, stop))
        {
            if (StreamLayout.PortfolioIn(listing) is { } portfolio && followed.Add(portfolio))
            {
                _ = EndOnFailureAsync(FollowLogAsync(leader, portfolio, stop), stop);
            }
        }
    }

    private async Task FollowLogAsync(ClusterNode leader, string portfolio, CancellationToken stop)
    {
        string log = layout.LogOf(portfolio);
        try
        {
            long head = (await leader.ReadLastAsync(log, new CallOptions(cancellationToken: stop))).LastRevision ?? ClusterNode.NoStream;
            if (head != ClusterNode.NoStream)
            {
                await _growth.Writer.WriteAsync(new LogGrowth(portfolio, head + 1), stop);
            }

            await foreach ((long revision, _) in leader.SubscribeAsync(log, head, stop))
            {
                await _growth.Writer.WriteAsync(new LogGrowth(portfolio, revision + 1), stop);
            }
        }
        catch (StreamDeletedException)
        {
            // It can never grow again, and the other logs go on. Reading it shows the damage.
        }
    }

    /// <summary>A node that is cut off from its cluster keeps its subscriptions open, and silent.</summary>
    private async Task CheckLeaderAsync(ClusterNode leader, CancellationToken stop)
    {
        do
        {
            await Task.Delay(LeaderCheckInterval, stop);
        }
        while (await ConfirmedLeaderAsync(stop) == leader);

        throw new NoLeaderException("Its leader has changed.");
    }

    private Task<ClusterNode> ConfirmedLeaderAsync(CancellationToken cancellation) => cluster.RunAsync(
        async (leadership, options) =>
        {
            await leadership.ConfirmAsync(layout.Catalogue, options);
            return leadership.Leader;
        },
        cancellation);
}

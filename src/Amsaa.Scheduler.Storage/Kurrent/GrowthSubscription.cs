using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Amsaa.Scheduler.Storage.Kurrent.Client;
using Grpc.Core;

namespace Amsaa.Scheduler.Storage.Kurrent;

/// <summary>
/// Tells when logs grow, by a catch-up subscription to the catalogue and one to each log in it. A single subscription
/// to $all would need the right to read everything on the server, its users' password hashes included.
/// </summary>
internal sealed class GrowthSubscription(Cluster cluster, StreamLayout layout)
{
    private static readonly TimeSpan LeaderCheckInterval = TimeSpan.FromSeconds(2);

    private readonly Channel<LogGrowth> _growth = Channel.CreateBounded<LogGrowth>(1024);

    public async IAsyncEnumerable<LogGrowth> ReadAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        ClusterNode leader = await ConfirmedLeaderAsync(cancellation);
        try
        {
            _ = EndOnFailureAsync(FollowCatalogueAsync(leader, stop.Token), cancellation);
            _ = EndOnFailureAsync(CheckLeaderAsync(leader, stop.Token), cancellation);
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
    }

    /// <summary>The first failure ends the subscription. Those that its ending causes are dropped.</summary>
    private async Task EndOnFailureAsync(Task following, CancellationToken cancellation)
    {
        try
        {
            await following;
        }
        catch (Exception error)
        {
            _growth.Writer.TryComplete(error switch
            {
                _ when cancellation.IsCancellationRequested => new OperationCanceledException(cancellation),
                RpcException or NoLeaderException or StreamDeletedException => cluster.Explain(error),
                _ => error,
            });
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
            StreamPage end = await leader.ReadLastAsync(log, new CallOptions(cancellationToken: stop));
            if (end.LastRevision is { } last)
            {
                await _growth.Writer.WriteAsync(new LogGrowth(portfolio, last + 1), stop);
            }

            long after = end.LastRevision ?? ClusterNode.NoStream;
            await foreach ((long revision, _) in leader.SubscribeAsync(log, after, stop))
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

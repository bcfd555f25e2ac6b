using System.Diagnostics;
using Grpc.Core;

namespace Amsaa.Scheduler.Storage.Kurrent.Client;

/// <summary>A cluster's leader, with the other nodes that have a vote.</summary>
internal sealed record Leadership(ClusterNode Leader, ImmutableArray<ClusterNode> Voters)
{
    private readonly long _learnt = Stopwatch.GetTimestamp();

    public TimeSpan Age => Stopwatch.GetElapsedTime(_learnt);

    /// <returns>Null when the node that was asked knows of no leader.</returns>
    public static Leadership? From(IReadOnlyList<Member> gossip, ClusterNode asked, GrpcChannels channels)
    {
        Member[] voters = [.. gossip.Where(member => member.Address is not null && member.State is not (
            MemberState.Manager or MemberState.ReadOnlyLeaderless or MemberState.PreReadOnlyReplica or MemberState.ReadOnlyReplica))];
        if (Array.Find(voters, member => member is { Alive: true, State: MemberState.Leader }) is not { } leader)
        {
            return null;
        }

        // A lone node often does not know the address by which it is reached, as in a container.
        return gossip.Count == 1
            ? new Leadership(asked, [])
            : new Leadership(NodeOf(leader), [.. voters.Select(NodeOf).Where(node => node != NodeOf(leader)).Distinct()]);

        ClusterNode NodeOf(Member member) => channels[new NodeAddress(member.Address.Host, (int)member.Address.Port)];
    }

    /// <summary>
    /// Returns once a majority follows this leader. A leader that is cut off goes on answering reads for some seconds, while its
    /// successor acknowledges appends. But a successor needs a majority too, so after this a read misses nothing. It writes nothing.
    /// </summary>
    /// <param name="stream">Any stream that the user may read. A follower refuses, and names its leader.</param>
    public async Task ConfirmAsync(string stream, CallOptions options)
    {
        int needed = (Voters.Length + 1) / 2;
        if (needed == 0)
        {
            return;
        }

        NodeAddress? rival = null;
        await foreach (Task<NodeAddress?> vote in Task.WhenEach([.. Voters.Select(voter => LeaderOfAsync(voter, stream, options))]))
        {
            if (await vote != Leader.Address)
            {
                rival = await vote ?? rival;
            }
            else if (--needed == 0)
            {
                return;
            }

            // The nodes that have yet to answer may be stalled, and the rival can be checked in its turn.
            if (rival is not null)
            {
                break;
            }
        }

        throw new NoLeaderException($"No majority of the nodes follows {Leader.Address}.", rival);
    }

    private static async Task<NodeAddress?> LeaderOfAsync(ClusterNode voter, string stream, CallOptions options)
    {
        try
        {
            await voter.ReadLastAsync(stream, options);
            return voter.Address;
        }
        catch (RpcException refusal)
        {
            return ClusterNode.LeaderNamedIn(refusal);
        }
        catch (Exception error) when (error is StreamDeletedException or ObjectDisposedException)
        {
            return null;
        }
    }
}

/// <param name="rival">The leader that some node named instead.</param>
internal sealed class NoLeaderException(string message, NodeAddress? rival = null) : Exception(message)
{
    public NodeAddress? Rival => rival;
}

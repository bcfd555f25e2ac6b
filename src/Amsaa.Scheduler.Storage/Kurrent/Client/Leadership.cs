using System.Diagnostics;
using Grpc.Core;

namespace Amsaa.Scheduler.Storage.Kurrent.Client;

/// <summary>A cluster's leader, with the other nodes that have a vote.</summary>
internal sealed record Leadership(ClusterNode Leader, ImmutableArray<ClusterNode> Voters)
{
    private readonly long _foundAt = Stopwatch.GetTimestamp();

    public TimeSpan Age => Stopwatch.GetElapsedTime(_foundAt);

    /// <returns>Null when the node that was asked knows of no leader.</returns>
    public static Leadership? From(IReadOnlyList<Member> gossip, ClusterNode asked, GrpcChannels channels)
    {
        Member[] voters = [.. gossip.Where(member => member.Address is not null && HasVote(member.State))];
        if (Array.Find(voters, member => member is { Alive: true, State: MemberState.Leader }) is not { } elected)
        {
            return null;
        }

        // A lone node often does not know the address by which it is reached, as in a container.
        if (gossip.Count == 1)
        {
            return new Leadership(asked, []);
        }

        ClusterNode leader = NodeOf(elected);
        return new Leadership(leader, [.. voters.Select(NodeOf).Where(node => node != leader).Distinct()]);

        ClusterNode NodeOf(Member member) => channels[new NodeAddress(member.Address.Host, (int)member.Address.Port)];
    }

    /// <summary>
    /// Returns once a majority follows this leader, and writes nothing. A leader that is cut off goes on answering
    /// reads for some seconds, while its successor takes appends. But a successor needs a majority too, so a read that
    /// comes after this misses nothing.
    /// </summary>
    /// <param name="stream">Any stream that the user may read. A follower refuses, and names its leader.</param>
    public async Task ConfirmAsync(string stream, CallOptions options)
    {
        int votesNeeded = (Voters.Length + 1) / 2;
        if (votesNeeded == 0)
        {
            return;
        }

        Task<NodeAddress?>[] votes = [.. Voters.Select(voter => LeaderOfAsync(voter, stream, options))];
        await foreach (Task<NodeAddress?> vote in Task.WhenEach(votes))
        {
            NodeAddress? followed = await vote;
            if (followed is null)
            {
                continue;
            }

            // The other nodes may be stalled, so the leader that this one names is tried without waiting for them.
            if (followed != Leader.Address)
            {
                throw NoMajority(otherLeader: followed);
            }

            votesNeeded--;
            if (votesNeeded == 0)
            {
                return;
            }
        }

        throw NoMajority(otherLeader: null);
    }

    private NoLeaderException NoMajority(NodeAddress? otherLeader) =>
        new($"No majority of the nodes follows {Leader.Address}.", otherLeader);

    private static bool HasVote(MemberState state) => state is not (
        MemberState.Manager
        or MemberState.ReadOnlyLeaderless
        or MemberState.PreReadOnlyReplica
        or MemberState.ReadOnlyReplica);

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

internal sealed class NoLeaderException(string message, NodeAddress? otherLeader = null) : Exception(message)
{
    /// <summary>The leader that some node named instead.</summary>
    public NodeAddress? OtherLeader => otherLeader;
}

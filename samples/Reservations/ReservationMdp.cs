using Amsaa.Search;

namespace Reservations;

/// <summary>
/// Online reservations as an X-MDP. A scenario is the kind of party behind each request. Decision <c>c</c> seats the
/// waiting party on coach <c>c</c>, and <see cref="Refuse"/> turns it away. Either reveals the next request.
/// </summary>
/// <remarks>A state is the count of requests answered, each coach's free seats, and each request seen.</remarks>
internal sealed class ReservationMdp(Coaches coaches) : IExogenousMdp<int[]>
{
    private const int AnsweredAt = 0;
    private const int FreeAt = 1;

    private readonly int _seenAt = FreeAt + coaches.Seats.Length;

    public int Refuse => coaches.Seats.Length;

    /// <summary>No trip can earn more.</summary>
    public double Scale => coaches.Requests * coaches.Parties.Max(party => party.Fare);

    public int[] Start(int firstParty) => [0, .. coaches.Seats, firstParty, .. new int[coaches.Requests - 1]];

    /// <summary>Endless futures that begin with the requests that the state has seen.</summary>
    public IEnumerable<(int[] Scenario, double Weight)> Futures(int[] state, Random random)
    {
        while (true)
        {
            int[] requests = coaches.DrawRequests(random);
            Array.Copy(state, _seenAt, requests, 0, state[AnsweredAt] + 1);
            yield return (requests, 1);
        }
    }

    public void ListDecisions(ReadOnlySpan<int> state, List<int> decisions)
    {
        if (state[AnsweredAt] == coaches.Requests)
        {
            return;
        }

        ReadOnlySpan<int> free = state[FreeAt.._seenAt];
        for (int coach = 0; coach < free.Length; coach++)
        {
            if (Suits(free, coach, Waiting(state)))
            {
                decisions.Add(coach);
            }
        }

        decisions.Add(Refuse);
    }

    public ulong Observe(ReadOnlySpan<int> state, int decision, int[] scenario) =>
        state[AnsweredAt] + 1 < coaches.Requests ? (ulong)scenario[state[AnsweredAt] + 1] : 0;

    public double Advance(Span<int> state, int decision, int[] scenario)
    {
        Party party = Waiting(state);
        int next = ++state[AnsweredAt];
        if (next < coaches.Requests)
        {
            state[_seenAt + next] = scenario[next];
        }

        if (decision == Refuse)
        {
            return 0;
        }

        state[FreeAt + decision] -= party.Seats;
        return party.Fare;
    }

    public double OfflineValue(ReadOnlySpan<int> state, int[] scenario)
    {
        Span<int> free = stackalloc int[coaches.Seats.Length];
        state[FreeAt.._seenAt].CopyTo(free);
        return BestPacking(free, scenario.AsSpan(state[AnsweredAt]));
    }

    /// <summary>Coaches with as many free seats are alike, so only the first of them is tried.</summary>
    private static bool Suits(ReadOnlySpan<int> free, int coach, Party party) =>
        free[coach] >= party.Seats && free.IndexOf(free[coach]) == coach;

    private Party Waiting(ReadOnlySpan<int> state) => coaches.Parties[state[_seenAt + state[AnsweredAt]]];

    /// <summary>A multiple knapsack, by trying everything. A larger problem would need a faster solver.</summary>
    private double BestPacking(Span<int> free, ReadOnlySpan<int> requests)
    {
        if (requests.IsEmpty)
        {
            return 0;
        }

        Party party = coaches.Parties[requests[0]];
        double best = BestPacking(free, requests[1..]);
        for (int coach = 0; coach < free.Length; coach++)
        {
            if (Suits(free, coach, party))
            {
                free[coach] -= party.Seats;
                best = Math.Max(best, party.Fare + BestPacking(free, requests[1..]));
                free[coach] += party.Seats;
            }
        }

        return best;
    }
}

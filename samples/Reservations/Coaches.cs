namespace Reservations;

/// <summary>A kind of party that may ask for seats, all on one coach. The odds of all kinds sum to 1.</summary>
internal sealed record Party(int Seats, double Fare, double Odds);

/// <summary>A trip for sale. Parties ask one at a time, and each must be seated or turned away at once.</summary>
internal sealed record Coaches(int[] Seats, Party[] Parties, int Requests)
{
    /// <summary>The kind of party behind each request.</summary>
    public int[] DrawRequests(Random random) => [.. Enumerable.Range(0, Requests).Select(_ => DrawParty(random))];

    private int DrawParty(Random random)
    {
        int kind = 0;
        double left = random.NextDouble() - Parties[0].Odds;
        while (left >= 0 && kind + 1 < Parties.Length)
        {
            kind++;
            left -= Parties[kind].Odds;
        }

        return kind;
    }
}

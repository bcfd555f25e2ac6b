using Reservations;

namespace Amsaa.Search.Tests;

public class ReservationsTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 40)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void On_every_scenario_amsaa_equals_brute_force_and_one_step_is_no_lower(int seed)
    {
        Coaches coaches = Small(new Random(seed));
        var problem = new ReservationMdp(coaches);
        int first = seed % coaches.Parties.Length;

        // A token that could be cancelled makes the sample grow in steps, and without one it is solved at once.
        CancellationToken cancellation = seed % 2 == 0 ? TestContext.Current.CancellationToken : CancellationToken.None;
        Solution Solve(Algorithm algorithm) => Solver.Solve(
            () => new ReservationMdp(coaches),
            problem.Start(first),
            EveryScenario(coaches, [first], 1),
            new SolveOptions { Scale = problem.Scale, Algorithm = algorithm, Threads = 1 + (seed % 3) },
            cancellation)!;

        Solution amsaa = Solve(Algorithm.Amsaa);

        double[] values = ValuesOfAnswers(coaches, coaches.Seats, coaches.Parties[first], coaches.Requests - 1);
        Assert.Equal(values.Max(), amsaa.Value, 1e-7);
        Assert.Equal(values.Max(), values[amsaa.Decision], 1e-7);
        Assert.Equal(Math.Pow(coaches.Parties.Length, coaches.Requests - 1), amsaa.Scenarios);
        Assert.True(Solve(Algorithm.OneStep).Value >= amsaa.Value - 1e-7);
    }

    [Fact]
    public void Sampled_futures_agree_with_the_requests_seen()
    {
        Coaches coaches = Small(new Random(1));
        var problem = new ReservationMdp(coaches);
        int[] requests = coaches.DrawRequests(new Random(2));
        int[] state = problem.Start(requests[0]);
        problem.Advance(state, problem.Refuse, requests);

        IEnumerable<(int[] Scenario, double Weight)> futures = problem.Futures(state, new Random(3)).Take(50);

        Assert.All(futures, future => Assert.Equal(requests[..2], future.Scenario[..2]));
    }

    private static Coaches Small(Random random)
    {
        int[] weights = [.. Enumerable.Range(0, random.Next(2, 4)).Select(_ => random.Next(1, 6))];
        int[] seats = [.. Enumerable.Range(0, random.Next(1, 3)).Select(_ => random.Next(3, 7))];
        Party NewParty(int weight) => new(random.Next(1, 5), random.Next(10, 100), (double)weight / weights.Sum());
        return new Coaches(seats, [.. weights.Select(NewParty)], Requests: random.Next(3, 7));
    }

    private static IEnumerable<(int[], double)> EveryScenario(Coaches coaches, int[] seen, double odds) =>
        seen.Length == coaches.Requests
            ? [(seen, odds)]
            : coaches.Parties.SelectMany((party, kind) => EveryScenario(coaches, [.. seen, kind], odds * party.Odds));

    /// <summary>By brute force: the value of seating the party on each coach, and then of refusing it.</summary>
    private static double[] ValuesOfAnswers(Coaches coaches, int[] free, Party party, int requestsLeft)
    {
        double Later(int[] seats) => requestsLeft == 0
            ? 0
            : coaches.Parties.Sum(next => next.Odds * ValuesOfAnswers(coaches, seats, next, requestsLeft - 1).Max());

        double Seated(int coach)
        {
            int[] seats = [.. free];
            seats[coach] -= party.Seats;
            return seats[coach] < 0 ? double.NegativeInfinity : party.Fare + Later(seats);
        }

        return [.. Enumerable.Range(0, free.Length).Select(Seated), Later(free)];
    }
}

using Amsaa.Search;
using Reservations;

Party[] parties =
[
    new(Seats: 1, Fare: 20, Odds: 0.3),
    new(Seats: 2, Fare: 70, Odds: 0.3),
    new(Seats: 3, Fare: 75, Odds: 0.25),
    new(Seats: 5, Fare: 240, Odds: 0.15),
];
var coaches = new Coaches(Seats: [7, 6], parties, Requests: 9);
var problem = new ReservationMdp(coaches);
var options = new SolveOptions { Scale = problem.Scale, Deadline = TimeSpan.FromMilliseconds(100) };

// The solver never sees these: it draws futures of its own.
int[] requests = coaches.DrawRequests(new Random(1));
var sampling = new Random(2);

int[] state = problem.Start(requests[0]);
double earned = 0;
foreach (Party party in requests.Select(kind => coaches.Parties[kind]))
{
    IEnumerable<(int[], double)> futures = problem.Futures(state, sampling).Take(5000);
    Solution? best = Solver.Solve(() => new ReservationMdp(coaches), state, futures, options);
    int decision = best?.Decision ?? problem.Refuse;
    earned += problem.Advance(state, decision, requests);
    string answer = decision == problem.Refuse ? "refused" : $"coach {decision + 1}";
    Console.WriteLine($"Party of {party.Seats}, paying {party.Fare,3}: {answer} ({best?.Scenarios ?? 0} scenarios)");
}

double withHindsight = problem.OfflineValue(problem.Start(requests[0]), requests);
Console.WriteLine($"Earned {earned}. Knowing every request beforehand would have earned {withHindsight}.");

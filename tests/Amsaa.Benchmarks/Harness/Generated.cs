using Amsaa.Portfolios.Model;

namespace Amsaa.Benchmarks.Harness;

/// <summary>
/// Synthetic portfolios that the planners were not tuned on. As in the paper, a slow success makes the next task slower
/// and likelier to fail, and later tasks cost more.
/// </summary>
internal sealed record Generated(int Projects, int Labs)
{
    /// <summary>Ticks in the unit of time in which tasks take 2 to 12.</summary>
    public int Clock { get; init; } = 1;

    /// <summary>Lab kinds, a shared resource, releases and discounting.</summary>
    public bool WithFeatures { get; init; }

    /// <summary>Null for 3 or 4.</summary>
    public int? Tasks { get; init; }

    public Portfolio Draw(int seed)
    {
        var random = new Random(seed);
        return new Portfolio(
            $"generated-{Projects}{(WithFeatures ? "-features" : "")}{(Clock > 1 ? "-fine" : "")}-{seed}",
            TimeSpan.FromDays(1),
            null,
            WithFeatures ? 0.01 / Clock : 0,
            [.. Enumerable.Range(0, Labs).Select(lab => new Lab($"lab-{lab}", KindOf(lab % 3)))],
            WithFeatures ? [new Resource("staff", (2 * Labs) - 1)] : [],
            [.. Enumerable.Range(0, Projects).Select(number => DrawProject(random, number))]);
    }

    private string KindOf(int stage)
    {
        if (!WithFeatures)
        {
            return "";
        }

        return stage == 1 ? "animal" : "assay";
    }

    // The order of the random draws, here and below, decides which portfolio a seed gives.
    private Project DrawProject(Random random, int number)
    {
        int count = Tasks ?? random.Next(3, 5);
        int topRevenue = random.Next(2500, 4500) * count;
        double crowding = Math.Max(1, 0.6 * Projects / Labs);
        int plateau = (int)(count * (3 + (random.NextDouble() * 2 * crowding)));
        int fall = random.Next(3, 7) * count;
        List<ProjectTask> tasks = [];
        while (tasks.Count < count)
        {
            tasks.Add(DrawTask(random, tasks.Count, tasks.LastOrDefault(), risk: 3.5 / Math.Max(3.5, count)));
        }

        int release = WithFeatures && number % 4 == 3 ? random.Next(3, 9) * Clock : 0;
        int lateRevenue = topRevenue * random.Next(45, 66) / 100;
        ImmutableArray<RevenuePoint> revenue =
        [
            new(plateau * Clock, topRevenue),
            new((plateau + fall) * Clock, lateRevenue),
            new((plateau + (2 * fall)) * Clock, 0),
        ];
        return new Project($"P{number}", release, revenue, [.. tasks]);
    }

    private ProjectTask DrawTask(Random random, int stage, ProjectTask? before, double risk)
    {
        int successes = random.Next(2, 6);
        int failures = random.Next(1, 3);
        int shortest = random.Next(2, 7);
        int cost = random.Next(120, 260) * (1 + Math.Min(stage, 3));
        ImmutableArray<Outcome> outcomes =
            [.. Enumerable.Range(0, successes).Select(Success), .. Enumerable.Range(0, failures).Select(Failure)];
        double worstFailure = risk * (0.3 + (0.3 * random.NextDouble()));
        ImmutableArray<ResourceUse> uses = WithFeatures ? [new ResourceUse(0, random.Next(1, 4))] : [];
        ImmutableArray<ImmutableArray<double>> odds = before is null
            ? [Odds(slowness: 0.5, worstFailure / 2)]
            : [.. before.Outcomes.Select((outcome, i) => outcome.Success ? OddsAfterSuccess(i) : [])];
        return new ProjectTask($"T{stage}", KindOf(stage), uses, outcomes, odds);

        int Ticks(double units) => Math.Max(1, (int)((units + random.NextDouble() - 0.5) * Clock));

        Outcome Success(int i) => new($"s{i}", Ticks(shortest + (1.5 * i) + 0.5), cost + (cost * i / 8), true);

        Outcome Failure(int i) => new($"f{i}", Ticks(random.Next(2, 11) + 0.5), cost + (cost / 4), false);

        ImmutableArray<double> OddsAfterSuccess(int i)
        {
            int slowest = before!.Outcomes.Count(outcome => outcome.Success) - 1;
            return Odds((double)i / slowest, worstFailure * (0.12 + (0.88 * i / slowest)));
        }

        // Slowness runs from 0 after the quickest success to 1 after the slowest.
        ImmutableArray<double> Odds(double slowness, double failure)
        {
            double[] weights = new double[successes];
            for (int i = 0; i < successes; i++)
            {
                double distance = Math.Abs(((double)i / (successes - 1)) - slowness);
                weights[i] = Math.Exp(-2.5 * distance) * (0.7 + (0.6 * random.NextDouble()));
            }

            IEnumerable<double> ofSuccesses = weights.Select(weight => (1 - failure) * weight / weights.Sum());
            return [.. ofSuccesses, .. Enumerable.Repeat(failure / failures, failures)];
        }
    }
}

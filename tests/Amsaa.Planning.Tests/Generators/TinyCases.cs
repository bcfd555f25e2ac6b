using Amsaa.Planning.Decisions;
using Amsaa.Planning.Simulation;
using Amsaa.Planning.Tests.Twins;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Tests.Generators;

/// <summary>Random portfolios small enough for brute force, with every optional field and the awkward values.</summary>
internal static class TinyCases
{
    public static TheoryData<int> Batches(int count) => [.. Enumerable.Range(0, count)];

    /// <summary>Runs a check on a batch of seeded situations, and names the seed that fails.</summary>
    /// <param name="count">The size of a batch. A quick run checks only the first fifth of it.</param>
    public static void ForEach(int batch, int count, Action<Situation, int> check, int maxProjects = 4, int stretch = 1)
    {
        foreach (int seed in Enumerable.Range(batch * count, Repetition.Of(quick: (count + 4) / 5, thorough: count)))
        {
            try
            {
                check(Situation(seed, maxProjects, stretch), seed);
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"Seed {seed}: {failure.Message}", failure);
            }
        }
    }

    /// <summary>Half are at the start, and half some way into a run of random decisions.</summary>
    public static Situation Situation(int seed, int maxProjects = 4, int stretch = 1)
    {
        var random = new Random(seed);
        Portfolio portfolio = Portfolio(random, maxProjects, stretch);
        var world = new SimulatedLabs(portfolio, Future.Draw(portfolio, (ulong)seed, 0));
        for (int decisions = random.Next(2) * random.Next(1, 4); decisions > 0; decisions--)
        {
            var choices = Rules.Choices(world.Situation).ToList();
            foreach (int project in choices[Math.Max(random.Next(choices.Count), random.Next(choices.Count))])
            {
                Situation now = world.Situation;
                world.Begin(new TaskStart(project, now.Projects[project].Task, FreeLabFor(now, project)));
            }

            world.TryAdvance();
        }

        return world.Situation;
    }

    public static Portfolio Portfolio(Random random, int maxProjects = 4, int stretch = 1)
    {
        string[] kinds = random.Next(3) == 0 ? ["assay", "animal"] : [""];
        Lab[] labs = Build.Many(kinds.Length + random.Next(2), i => new Lab($"lab-{i}", kinds[i % kinds.Length]));
        Resource[] resources = Build.Many(random.Next(3), i => new Resource($"pool-{i}", random.Next(2, 5)));
        double discount = random.Next(3) switch { 0 => 0, 1 => random.Next(2) * 0.01, _ => 0.15 } / stretch;
        int count = random.Next(2, maxProjects + 1);
        Project[] projects = Build.Many(count, i => Project(random, $"P{i}", kinds, resources, stretch));
        return new Portfolio("tiny", TimeSpan.FromDays(1), null, discount, [.. labs], [.. resources], [.. projects]);
    }

    private static int FreeLabFor(Situation now, int project) => Enumerable.Range(0, now.Portfolio.Labs.Length)
        .Where(lab => now.Portfolio.Labs[lab].Kind == now.TaskOf(project).LabKind)
        .First(lab => now.ProjectIn(lab) is null);

    private static Project Project(Random random, string id, string[] kinds, Resource[] resources, int stretch)
    {
        int top = random.Next(8) == 0 ? 0 : random.Next(200, 2000);
        int fallsFrom = random.Next(8) * stretch;
        List<ProjectTask> tasks = [];
        for (int count = random.Next(1, 4); tasks.Count < count;)
        {
            Outcome[] outcomes = Build.Many(random.Next(1, 4), i => Outcome(random, i, stretch));
            string kind = kinds[random.Next(kinds.Length)];
            ImmutableArray<ResourceUse> uses = [.. resources
                .Select((resource, i) => new ResourceUse(i, random.Next(resource.Capacity + 1)))
                .Where(use => use.Amount > 0)];
            bool dependsOnLast = tasks.Count > 0 && random.Next(2) == 0;
            ImmutableArray<ImmutableArray<double>> odds = dependsOnLast
                ? [.. tasks[^1].Outcomes.Select(before => before.Success ? Row(random, outcomes.Length) : [])]
                : [Row(random, outcomes.Length)];
            tasks.Add(new ProjectTask($"T{tasks.Count}", kind, uses, [.. outcomes], odds));
        }

        int release = random.Next(4) == 0 ? random.Next(1, 6 * stretch) : 0;
        int fallsUntil = fallsFrom + (random.Next(1, 16) * stretch);
        int bottom = random.Next(3) == 0 ? top / 2 : 0;
        ImmutableArray<RevenuePoint> revenue = [new(fallsFrom, top), new(fallsUntil, bottom)];
        return new Project(id, release, revenue, [.. tasks]);
    }

    private static Outcome Outcome(Random random, int number, int stretch)
    {
        int duration = random.Next(1, (4 * stretch) + 1);
        int cost = random.Next(5) == 0 ? 0 : random.Next(1, 200);
        bool success = number == 0 || random.Next(2) == 0;
        return new Outcome($"o{number}", duration, cost, success);
    }

    private static ImmutableArray<double> Row(Random random, int length)
    {
        int[] weights = Build.Many(length, _ => random.Next(6));
        weights[random.Next(length)]++;
        return [.. weights.Select(weight => (double)weight / weights.Sum())];
    }
}

using Amsaa.Planning.Decisions;
using Amsaa.Planning.Simulation;
using Amsaa.Planning.Tests.Twins;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Tests.Generators;

/// <summary>Random portfolios small enough for brute force, with every optional field and the awkward values.</summary>
internal static class Tiny
{
    public static TheoryData<int> Batches(int count) => [.. Enumerable.Range(0, count)];

    /// <summary>Runs a check on a batch of seeded situations, and names the seed that fails.</summary>
    public static void ForEach(int batch, int count, Action<Situation, int> check, int maxProjects = 4, int stretch = 1)
    {
        for (int seed = batch * count; seed < (batch + 1) * count; seed++)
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
                int lab = Enumerable.Range(0, portfolio.Labs.Length).First(lab =>
                    portfolio.Labs[lab].Kind == now.TaskOf(project).LabKind && !now.Projects.Any(p => p.Stage == ProjectStage.Running && p.Lab == lab));
                world.Begin(new TaskStart(project, now.Projects[project].Task, lab));
            }

            world.TryAdvance();
        }

        return world.Situation;
    }

    public static Portfolio Portfolio(Random random, int maxProjects = 4, int stretch = 1)
    {
        string[] kinds = random.Next(3) == 0 ? ["assay", "animal"] : [""];
        ImmutableArray<Lab> labs = [.. Enumerable.Range(0, kinds.Length + random.Next(2)).Select(i => new Lab($"lab-{i}", kinds[i % kinds.Length]))];
        ImmutableArray<Resource> resources = [.. Enumerable.Range(0, random.Next(3)).Select(i => new Resource($"pool-{i}", random.Next(2, 5)))];
        double discount = random.Next(3) switch { 0 => 0, 1 => random.Next(2) * 0.01, _ => 0.15 } / stretch;
        return new Portfolio("tiny", TimeSpan.FromDays(1), null, discount, labs, resources,
            [.. Enumerable.Range(0, random.Next(2, maxProjects + 1)).Select(i => Project(random, $"P{i}", kinds, resources, stretch))]);
    }

    private static Project Project(Random random, string id, string[] kinds, ImmutableArray<Resource> resources, int stretch)
    {
        int top = random.Next(8) == 0 ? 0 : random.Next(200, 2000), fallsFrom = random.Next(8) * stretch;
        List<ProjectTask> tasks = [];
        for (int count = random.Next(1, 4); tasks.Count < count;)
        {
            ImmutableArray<Outcome> outcomes = [.. Enumerable.Range(0, random.Next(1, 4)).Select(i => new Outcome(
                $"o{i}", random.Next(1, (4 * stretch) + 1), random.Next(5) == 0 ? 0 : random.Next(1, 200), i == 0 || random.Next(2) == 0))];
            tasks.Add(new ProjectTask(
                $"T{tasks.Count}",
                kinds[random.Next(kinds.Length)],
                [.. resources.Select((resource, i) => new ResourceUse(i, random.Next(resource.Capacity + 1))).Where(use => use.Amount > 0)],
                outcomes,
                tasks.Count > 0 && random.Next(2) == 0
                    ? [.. tasks[^1].Outcomes.Select(before => before.Success ? Row(random, outcomes.Length) : [])]
                    : [Row(random, outcomes.Length)]));
        }

        return new Project(
            id,
            random.Next(4) == 0 ? random.Next(1, 6 * stretch) : 0,
            [new RevenuePoint(fallsFrom, top), new RevenuePoint(fallsFrom + (random.Next(1, 16) * stretch), random.Next(3) == 0 ? top / 2 : 0)],
            [.. tasks]);
    }

    private static ImmutableArray<double> Row(Random random, int length)
    {
        int[] weights = [.. Enumerable.Range(0, length).Select(_ => random.Next(6))];
        weights[random.Next(length)]++;
        return [.. weights.Select(weight => (double)weight / weights.Sum())];
    }
}

using System.Collections.Concurrent;
using System.Globalization;
using Amsaa.Scheduler.Core.Tests.Simulation.Checking;
using Amsaa.Scheduler.Core.Tests.Simulation.Engine;

namespace Amsaa.Scheduler.Core.Tests.Simulation;

public sealed class SimulationTests
{
    /// <summary>One seed, or a range such as 1-10000.</summary>
    internal const string SeedsVariable = "AMSAA_SIM_SEEDS";

    /// <summary>A folder to write each seed's story to.</summary>
    internal const string StoriesVariable = "AMSAA_SIM_STORIES";

    private static readonly int UsualSeeds = Repetition.Of(quick: 80, thorough: 200);

    private static readonly string[] MustBeReached =
    [
        .. from replicas in Enumerable.Range(1, 3)
           from broker in new[] { "with", "without" }
           select $"{replicas} replicas {broker} a broker",
        "task-started", "task-completed", "task-declined", "lab-down", "lab-up", "report-rejected",
        "command-unclaimed", "task-overdue", "project-held", "project-resumed", "command-withdrawn",
        "command-dispatched", "lab-notified",
        "a lost race to append", "a repeated report", "a plan handed over", "an instant decision after stale plans",
        "a message lost with its queue", "a cancellation before its command", "a cancellation of a started task",
    ];

    [Fact]
    public void Every_seed_keeps_the_rules()
    {
        string range = Environment.GetEnvironmentVariable(SeedsVariable) ?? $"1-{UsualSeeds}";
        int[] ends = [.. range.Split('-').Select(end => int.Parse(end, CultureInfo.InvariantCulture))];
        int seeds = ends[^1] - ends[0] + 1;
        Assert.True(seeds > 0, $"{SeedsVariable} names no seed. Give one, or a range such as 1-10000.");
        ConcurrentDictionary<int, Rule> failures = [];
        ConcurrentDictionary<string, bool> happened = [];

        var options = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
        Parallel.For(ends[0], ends[^1] + 1, options, seed =>
        {
            RunResult run = Run.Of(seed);
            foreach (string what in run.World.Reached.Concat(run.World.Faults.Struck.Select(fault => fault.ToString())))
            {
                happened[what] = true;
            }

            if (run.Violation is { } violation)
            {
                failures[seed] = violation.Rule;
            }

            if (Environment.GetEnvironmentVariable(StoriesVariable) is { } folder)
            {
                Directory.CreateDirectory(folder);
                File.WriteAllLines(Path.Combine(folder, $"{seed}.txt"), run.Story());
            }
        });

        if (!failures.IsEmpty)
        {
            IEnumerable<string> byRule = failures
                .OrderBy(failure => failure.Key)
                .GroupBy(failure => failure.Value, failure => failure.Key)
                .Select(rule => $"{rule.Count()} broke {rule.Key} (first {string.Join(", ", rule.Take(8))})");
            Assert.Fail($"Of {seeds} seeds, {string.Join("; ", byRule)}.\n{Run.Of(failures.Keys.Min()).Explain()}");
        }

        if (seeds >= UsualSeeds)
        {
            Assert.Empty(Enum.GetNames<Fault>().Concat(MustBeReached).Except(happened.Keys));
        }
    }

    [Fact]
    public async Task A_seed_gives_the_same_run_in_another_process()
    {
        int seeds = Repetition.Of(quick: 4, thorough: 12);
        using var folder = new ScratchFolder();
        await using var other = new ChildProcess(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [typeof(SimulationTests).Assembly.Location, "-method", $"*.{nameof(Every_seed_keeps_the_rules)}"],
            new Dictionary<string, string> { [SeedsVariable] = $"1-{seeds}", [StoriesVariable] = folder.Root });

        Finished finished = await other.WaitForExitAsync();

        Assert.True(finished.ExitCode == 0, finished.Output + finished.Error);
        Assert.All(
            Enumerable.Range(1, seeds),
            seed => Assert.Equal(File.ReadAllLines(folder.PathOf($"{seed}.txt")), Run.Of(seed).Story()));
        Assert.NotEqual(Run.Of(1).Story(), Run.Of(2).Story());
    }

    [Theory]
    [InlineData(Bug.ReportAcknowledgedBeforeStored, Rule.NoLostReport)]
    [InlineData(Bug.StoreIgnoresExpectedVersion, Rule.NoStalePlan)]
    [InlineData(Bug.BrokerConfirmsWhatItDropped, Rule.SentBeforeRecorded)]
    [InlineData(Bug.ResentCommandGetsNewId, Rule.StoredBeforeSent)]
    [InlineData(Bug.DeletedQueueLooksIntact, Rule.NoStall)]
    [InlineData(Bug.RefillMarksAnyQueue, Rule.NoStall)]
    [InlineData(Bug.PlannerIgnoresResources, Rule.NoOverbooking)]
    [InlineData(Bug.PlannerLeavesTheThread, Rule.OneThread)]
    [InlineData(Bug.SweepNeverRuns, Rule.NoStall)]
    public void A_planted_bug_is_caught_and_its_seed_repeats_the_failure(Bug bug, Rule rule)
    {
        RunResult? caught = Enumerable.Range(1, UsualSeeds)
            .Select(seed => Run.Of(seed, bug))
            .FirstOrDefault(run => run.Violation?.Rule == rule);

        Assert.NotNull(caught);
        Assert.Null(Run.Of(caught.Seed).Violation);
        Assert.Equal(caught.Story(), Run.Of(caught.Seed, bug).Story());
        Assert.StartsWith($"Seed {caught.Seed} broke the rule {rule}: ", caught.Explain());
        Assert.Contains($"{SeedsVariable}={caught.Seed} ", caught.Explain());
        Assert.Contains(caught.Story()[^2].Split(" s ")[0], caught.Explain());
    }
}

using System.Collections.Concurrent;
using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;
using Amsaa.Search.Engine;
using Amsaa.Search.Engine.Learning;

namespace Amsaa.Planning;

/// <summary>Runs a planner on a made-up portfolio, so that its code is compiled before a real deadline.</summary>
internal static class JitWarmUp
{
    private static readonly ConcurrentDictionary<string, bool> Done = new();

    public static void Run(string planner)
    {
        if (!Done.TryAdd(planner, true))
        {
            return;
        }

        // Any planner may fall back on this one, and compiling it then would miss the deadline.
        Run("priority");
        var settings = new PlanSettings { Planner = planner, NeverStall = true };
        Portfolio small = MadeUp(projects: 3, stretch: 1);
        Planners.Simulate(small, settings with { Scenarios = 250 }, 0, CancellationToken.None);
        Portfolio large = MadeUp(projects: 40, stretch: 900);
        if (planner == Planners.Default)
        {
            // Fixed work, since compiling would use up a deadline before the later stages were reached.
            Decide(MadeUp(projects: 4, stretch: 1), settings with { Repeat = new WorkDone(40, 3, 1) });
            Decide(large, settings with { Repeat = new WorkDone(40, 3, 0) });
            using var table = new ValueTable(settings.SearchBytes);
            table.TryGrow(Budget.Unlimited);
        }

        Decide(MadeUp(projects: 6, stretch: 1), settings with { Deadline = TimeSpan.FromMilliseconds(20) });
        Decide(large, settings with { Deadline = TimeSpan.FromMilliseconds(20) });
        Decide(Huge(), settings with { Deadline = TimeSpan.Zero });
    }

    private static void Decide(Portfolio portfolio, PlanSettings settings) =>
        Planners.Decide(Situation.AtStart(portfolio), settings, CancellationToken.None);

    /// <summary>Large enough to need the fallback for size, yet cheap to make: it repeats one task.</summary>
    private static Portfolio Huge()
    {
        Portfolio small = MadeUp(projects: 1, stretch: 1);
        Project project = small.Projects[0] with { Tasks = [.. Enumerable.Repeat(small.Projects[0].Tasks[0], 50)] };
        return small with { Projects = [.. Enumerable.Repeat(project, 1000)] };
    }

    private static Portfolio MadeUp(int projects, int stretch) => new(
        "warm-up",
        TimeSpan.FromDays(1),
        null,
        0.001 / stretch,
        [.. Enumerable.Repeat(new Lab("lab", ""), Math.Max(2, projects / 3))],
        [new Resource("staff", Math.Max(3, projects / 2))],
        [.. Enumerable.Range(0, projects).Select(p => new Project(
            "project",
            p == 1 ? 2 : 0,
            [new RevenuePoint((5 + p) * stretch, 9000), new RevenuePoint(40 * stretch, 0)],
            [.. Enumerable.Range(0, 3).Select(t => MadeUpTask(p + t, stretch))]))]);

    private static ProjectTask MadeUpTask(int number, int stretch) => new(
        "task",
        "",
        [new ResourceUse(0, 1 + (number % 2))],
        [
            new Outcome("quick", (1 + (number % 3)) * stretch, 200, true),
            new Outcome("slow", 5 * stretch, 300, true),
            new Outcome("failed", 3 * stretch, 250, false),
        ],
        [[0.5, 0.3, 0.2]]);
}

using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Tests.Generators;

/// <summary>Short ways to write a portfolio by hand.</summary>
internal static class Build
{
    public static Portfolio Portfolio(int labs, params Project[] projects) =>
        new("test", TimeSpan.FromDays(1), null, 0, [.. Enumerable.Range(1, labs).Select(i => new Lab($"lab-{i}", ""))], [], [.. projects]);

    /// <summary>Its revenue falls in a straight line from tick 0.</summary>
    public static Project Project(decimal revenue, int zeroAt, params ProjectTask[] tasks) =>
        new("project", 0, [new RevenuePoint(0, revenue), new RevenuePoint(zeroAt, 0)], [.. tasks]);

    public static ProjectTask Sure(int duration, decimal cost) => Task((duration, cost, true, 1));

    public static ProjectTask Task(params (int Duration, decimal Cost, bool Success, double Odds)[] outcomes) =>
        new("task", "", [], [.. outcomes.Select((o, i) => new Outcome($"o{i}", o.Duration, o.Cost, o.Success))], [[.. outcomes.Select(o => o.Odds)]]);

    public static Decision Decide(Situation situation, PlanSettings settings) => Planners.Decide(situation, settings, TestContext.Current.CancellationToken);

    public static int[] Projects(this ImmutableArray<TaskStart> starts) => [.. starts.Select(start => start.Project)];

    /// <summary>Everything in a decision but the time that it took.</summary>
    public static string Text(this Decision decision) => System.Text.Json.JsonSerializer.Serialize(decision with { Elapsed = default });
}

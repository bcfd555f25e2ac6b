using System.Text.Json;
using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Tests.Generators;

/// <summary>Short ways to write a portfolio by hand.</summary>
internal static class Build
{
    public static T[] Many<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];

    public static Portfolio Portfolio(int labs, params Project[] projects)
    {
        ImmutableArray<Lab> alike = [.. Many(labs, i => new Lab($"lab-{i + 1}", ""))];
        return new Portfolio("test", TimeSpan.FromDays(1), null, 0, alike, [], [.. projects]);
    }

    public static Situation AtStart(int labs, params Project[] projects) =>
        Situation.AtStart(Portfolio(labs, projects));

    /// <summary>Its revenue falls in a straight line from tick 0.</summary>
    public static Project Project(decimal revenue, int zeroAt, params ProjectTask[] tasks) =>
        new("project", 0, [new RevenuePoint(0, revenue), new RevenuePoint(zeroAt, 0)], [.. tasks]);

    public static ProjectTask Sure(int duration, decimal cost) => Task((duration, cost, true, 1));

    public static ProjectTask Task(params (int Duration, decimal Cost, bool Success, double Odds)[] rows)
    {
        ImmutableArray<Outcome> outcomes =
            [.. rows.Select((row, i) => new Outcome($"o{i}", row.Duration, row.Cost, row.Success))];
        return new ProjectTask("task", "", [], outcomes, [[.. rows.Select(row => row.Odds)]]);
    }

    public static Decision Decide(Situation situation, PlanSettings settings) =>
        Planners.Decide(situation, settings, TestContext.Current.CancellationToken);

    public static int[] Projects(this ImmutableArray<TaskStart> starts) => [.. starts.Select(start => start.Project)];

    /// <summary>Everything in a decision but the time that it took.</summary>
    public static string Text(this Decision decision) => JsonSerializer.Serialize(decision with { Elapsed = default });
}

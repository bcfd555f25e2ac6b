using Amsaa.Planning.Decisions;
using Amsaa.Planning.Tests.Generators;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Tests.Twins;

/// <summary>The contract's rules, written plainly on the portfolio itself.</summary>
internal static class Rules
{
    /// <summary>Every set of ready tasks that fits, smallest first.</summary>
    public static IEnumerable<int[]> Choices(Situation now)
    {
        IEnumerable<int[]> sets = [[]];
        foreach (int project in Enumerable.Range(0, now.Projects.Length).Where(project => IsReady(now, project)))
        {
            sets = [.. sets, .. sets.Select(set => (int[])[.. set, project]).Where(set => Fit(now, set))];
        }

        return sets.OrderBy(set => set.Length);
    }

    public static void AssertSound(Situation now, ImmutableArray<TaskStart> starts)
    {
        Assert.All(starts, start =>
        {
            Assert.True(IsReady(now, start.Project));
            Assert.Equal(now.Projects[start.Project].Task, start.Task);
            Assert.Equal(now.TaskOf(start.Project).LabKind, now.Portfolio.Labs[start.Lab].Kind);
        });
        Assert.Distinct(starts.Projects());
        IEnumerable<int> busyLabs = Running(now).Select(project => now.Projects[project].Lab);
        Assert.Distinct(starts.Select(start => start.Lab).Concat(busyLabs));
        Assert.True(Fit(now, starts.Projects()));
    }

    private static bool IsReady(Situation now, int project) =>
        now.Projects[project].Stage == ProjectStage.Ready && now.Portfolio.Projects[project].Release <= now.Now;

    private static IEnumerable<int> Running(Situation now) =>
        Enumerable.Range(0, now.Projects.Length).Where(project => now.Projects[project].Stage == ProjectStage.Running);

    private static bool Fit(Situation now, int[] starts)
    {
        ProjectTask[] tasks = [.. Running(now).Concat(starts).Select(now.TaskOf)];
        bool labsSuffice = tasks
            .GroupBy(task => task.LabKind)
            .All(kind => kind.Count() <= now.Portfolio.Labs.Count(lab => lab.Kind == kind.Key));
        return labsSuffice && tasks
            .SelectMany(task => task.Uses)
            .GroupBy(use => use.Resource)
            .All(pool => pool.Sum(use => use.Amount) <= now.Portfolio.Resources[pool.Key].Capacity);
    }
}

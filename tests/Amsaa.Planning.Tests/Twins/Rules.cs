using Amsaa.Planning.Decisions;
using Amsaa.Planning.Tests.Generators;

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
        Assert.Distinct(starts.Select(start => start.Lab).Concat(now.Projects.Where(p => p.Stage == ProjectStage.Running).Select(p => p.Lab)));
        Assert.True(Fit(now, starts.Projects()));
    }

    private static bool IsReady(Situation now, int project) => now.Projects[project].Stage == ProjectStage.Ready && now.Portfolio.Projects[project].Release <= now.Now;

    private static bool Fit(Situation now, int[] starts)
    {
        var tasks = Enumerable.Range(0, now.Projects.Length).Where(p => now.Projects[p].Stage == ProjectStage.Running).Concat(starts).Select(p => now.TaskOf(p)).ToList();
        return tasks.GroupBy(task => task.LabKind).All(kind => kind.Count() <= now.Portfolio.Labs.Count(lab => lab.Kind == kind.Key))
            && tasks.SelectMany(task => task.Uses).GroupBy(use => use.Resource).All(pool => pool.Sum(use => use.Amount) <= now.Portfolio.Resources[pool.Key].Capacity);
    }
}

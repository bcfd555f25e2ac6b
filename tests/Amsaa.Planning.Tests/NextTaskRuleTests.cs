using Amsaa.Planning.Decisions;
using Amsaa.Planning.Model;
using Amsaa.Planning.Policies;
using Amsaa.Planning.Tests.Generators;
using Amsaa.Planning.Tests.Twins;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Tests;

public class NextTaskRuleTests
{
    [Fact]
    public void Its_starts_keep_the_rules() => TinyCases.ForEach(0, 500, maxProjects: 8, check: (now, _) =>
        Rules.AssertSound(now, DecisionWriter.AssignLabs(now, NextTaskRule.Choose(now))));

    [Fact]
    public void A_daemon_is_not_left_idle_by_it()
    {
        // Fifty tasks as dear as the first could not pay, but the others are free.
        Project project = Build.Project(1000, 20_000, [Build.Sure(1, 100), .. Enumerable.Repeat(Build.Sure(1, 0), 49)]);
        var now = Situation.AtStart(Build.Portfolio(2, [.. Enumerable.Repeat(project, 1000)]));
        var settings = new PlanSettings { Deadline = TimeSpan.Zero };

        Assert.Empty(Build.Decide(now, settings).Starts);
        Assert.Equal(2, Build.Decide(now, settings with { NeverStall = true }).Starts.Length);
    }
}

using Amsaa.Planning.Comparing;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Statistics;
using Amsaa.Planning.Tests.Generators;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Tests;

public sealed class ComparisonTests : IDisposable
{
    private static readonly ProjectTask Gamble = Build.Task((2, 50, true, 0.6), (1, 40, false, 0.4));

    private static readonly Portfolio Risky = Build.Portfolio(
        1, [.. Enumerable.Range(1, 3).Select(size => Build.Project(900 * size, 30, Gamble, Build.Sure(size, 20)))]);

    // With no time the priority rule answers, the same way every time.
    private static readonly Contender Rule = new("rule", (situation, settings) =>
        Build.Decide(situation, settings with { Planner = "priority", Deadline = TimeSpan.Zero }));

    private static readonly ComparisonPlan Usual =
        new([Risky], [Rule], [TimeSpan.FromSeconds(1)], Runs: 6, new PlanSettings());

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("amsaa-test-");

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public void An_interval_uses_Students_t()
    {
        // Tables give 12.706 for one degree of freedom, 4.303 for two and 1.960 for many.
        Assert.Equal(12.706, Interval.Of([-1, 1])!.High!.Value, 1e-3);
        Assert.Equal(2 - (4.303 / Math.Sqrt(3)), Interval.Of([1, 2, 3])!.Low!.Value, 1e-3);
        Assert.Equal(1.960 / 200, Interval.Of(Build.Many(40_000, i => i % 2 == 0 ? 1.0 : -1))!.High!.Value, 1e-5);
        Assert.Equal(new Interval(5, null, null), Interval.Of([5]));
        Assert.Null(Interval.Of([]));
    }

    [Fact]
    public void Contenders_that_decide_alike_differ_by_nothing()
    {
        ContenderRuns twin = Finish(Usual with { Contenders = [Rule, Rule with { Name = "twin" }] })[1];

        Assert.True(twin.Runs.Select(run => run.Profit).Distinct().Count() > 1);
        Assert.Equal(Interval.Exactly(0), twin.LeadOver(twin.Baseline!));
    }

    [Fact]
    public void A_lead_over_an_idle_contender_is_the_whole_profit()
    {
        var idle = new Contender("idle", (_, _) => new Decision { Starts = [] });

        ContenderRuns entry = Finish(Usual with { Contenders = [idle, Rule] })[1];

        Assert.True(entry.ProfitLessLuck!.Mean > 0);
        Assert.Equal(entry.ProfitLessLuck, entry.LeadOver(entry.Baseline!));
    }

    [Theory]
    [InlineData(100, 109, false)]
    [InlineData(100, 111, true)]
    [InlineData(1000, 1049, false)]
    [InlineData(1000, 1051, true)]
    public void A_deadline_is_missed_by_over_10_ms_and_over_5_percent(int deadlineMs, int elapsedMs, bool isMissed)
    {
        var settings = new PlanSettings { Deadline = TimeSpan.FromMilliseconds(deadlineMs) };

        Assert.Equal(isMissed, settings.IsMissedBy(TimeSpan.FromMilliseconds(elapsedMs)));
    }

    [Fact]
    public void Taking_out_luck_keeps_the_mean_and_cuts_the_noise()
    {
        ContenderRuns entry = Finish(Usual with { Runs = 2000 })[0];

        var luck = Estimate.Of(entry.Runs.Select(run => run.Luck));
        var lessLuck = Estimate.Of(entry.Runs.Select(run => run.Profit - run.Luck));
        Assert.InRange(luck.Mean, -3 * luck.StandardError, 3 * luck.StandardError);
        Assert.InRange(lessLuck.StandardError, 0, luck.StandardError / 5);
    }

    [Fact]
    public void A_contender_that_throws_loses_no_other_result()
    {
        var broken = new Contender("broken", (_, _) => throw new InvalidOperationException("Out of order."));

        ImmutableArray<ContenderRuns> entries = Finish(Usual with { Contenders = [broken, Rule] });

        Assert.Contains("Out of order.", entries[0].Failure, StringComparison.Ordinal);
        Assert.Equal((0, 6, null), (entries[0].Runs.Count, entries[1].Runs.Count, entries[1].Failure));
    }

    [Fact]
    public void Closing_the_labs_lets_running_work_end_and_starts_no_more()
    {
        var late = new Contender("late", (situation, settings) =>
            Rule.Decide(situation, settings) with { Fallback = situation.Now > 0 ? FallbackCause.Deadline : null });

        ContenderRuns closed = Finish(Usual with { Contenders = [late], CloseLabs = true })[0];
        ContenderRuns open = Finish(Usual with { Contenders = [late] })[0];

        // An entry that fails has no runs, and would pass the checks below.
        Assert.Equal((6, 6), (closed.Runs.Count, open.Runs.Count));
        Assert.All(closed.Runs, run => Assert.Equal((1, 2, 1), (run.Tasks.Length, run.Decisions, run.Fallbacks)));
        Assert.All(open.Runs, run => Assert.Equal(run.Decisions - 1, run.Fallbacks));
    }

    [Fact]
    public void Kept_runs_are_reused_only_under_the_same_conditions()
    {
        ContenderRuns first = Finish(Usual, new RunCache(_folder.FullName))[0];
        ContenderRuns second = Finish(Usual, new RunCache(_folder.FullName))[0];

        Assert.Equal(first.Runs.SelectMany(run => run.Tasks), second.Runs.SelectMany(run => run.Tasks));
        Assert.Equal([0, 0, 2], new[] { Usual, Usual with { Runs = 3 }, Usual with { Runs = 8 } }.Select(RunsLeft));
        ComparisonPlan[] changed =
        [
            Usual with { Portfolios = [Risky with { DiscountPerTick = 0.01 }] },
            Usual with { Contenders = [Rule with { Version = 1 }] },
            Usual with { Contenders = [Rule with { Name = "other" }] },
            Usual with { Deadlines = [TimeSpan.FromSeconds(2)] },
            Usual with { Settings = Usual.Settings with { Seed = 1 } },
            Usual with { Settings = Usual.Settings with { Threads = Usual.Settings.Threads + 1 } },
            Usual with { CloseLabs = true },
        ];
        Assert.All(changed, plan => Assert.Equal(6, RunsLeft(plan)));
    }

    [Fact]
    public void A_run_that_was_cut_short_on_disk_is_played_again()
    {
        Finish(Usual, new RunCache(_folder.FullName));
        string file = _folder.GetFiles().Single().FullName;
        File.WriteAllText(file, File.ReadAllText(file)[..^20]);

        Assert.Equal(1, RunsLeft(Usual));
        Finish(Usual, new RunCache(_folder.FullName));
        Assert.Equal(0, RunsLeft(Usual));
    }

    private static ImmutableArray<ContenderRuns> Finish(ComparisonPlan plan, RunCache? kept = null)
    {
        using var comparison = new Comparison(plan, kept);
        while (comparison.RunsLeft > 0)
        {
            comparison.PlayNext(TestContext.Current.CancellationToken);
        }

        return comparison.Entries;
    }

    private int RunsLeft(ComparisonPlan plan)
    {
        using var comparison = new Comparison(plan, new RunCache(_folder.FullName));
        return comparison.RunsLeft;
    }
}

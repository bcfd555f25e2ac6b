using System.Text;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Forecasting;
using Amsaa.Planning.Statistics;
using Amsaa.Planning.Tests.Generators;
using Amsaa.Planning.Tests.Twins;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Planning.Tests;

public sealed class WhatIfTests
{
    private static readonly PlanSettings Patient = new() { Deadline = TimeSpan.FromMinutes(5), Threads = 1 };
    private static readonly PlanSettings WithNoProof = Patient with { Deadline = TimeSpan.Zero };

    private static readonly ProjectTask Uncertain =
        Build.Task((2, 10, false, 0.5), (5, 10, true, 0.25), (7, 10, true, 0.25));

    // Each project earns 100, less 1 a tick. "busy" has run 3 ticks, so it will succeed in 2 or 4 more. "next" takes 1.
    private static readonly Situation Midway = new(
        Build.Portfolio(1, Sliding("busy", Uncertain), Sliding("next", Build.Sure(1, 5))) with
        {
            Labs = [new Lab("bench", "")],
            Start = new DateTimeOffset(2027, 1, 4, 8, 0, 0, TimeSpan.Zero),
            Tick = TimeSpan.FromDays(1),
        },
        3,
        [ProjectProgress.Running(0, 0, 0, 3), ProjectProgress.Ready(0, 0)],
        -1);

    [Fact]
    public void A_detailed_forecast_gives_each_task_its_chance_and_its_median_dates()
    {
        Portfolio portfolio = PortfolioReader.Read("""
            {"name": "one-lab", "labs": [{"id": "lab"}], "projects": [
              {"id": "later", "release": 40, "revenue": [{"time": 0, "value": 100}], "tasks": [
                {"id": "only", "outcomes": [
                  {"id": "ok", "duration": 2, "cost": 1, "success": true, "probability": 1}]}]},
              {"id": "begun", "done": {"first": "ok"},
               "revenue": [{"time": 0, "value": 900}, {"time": 90, "value": 0}], "tasks": [
                {"id": "first", "outcomes": [
                  {"id": "ok", "duration": 9, "cost": 1, "success": true, "probability": 1}]},
                {"id": "second", "outcomes": [
                  {"id": "ok", "duration": 3, "cost": 1, "success": true, "probability": 0.7},
                  {"id": "bad", "duration": 1, "cost": 1, "success": false, "probability": 0.3}]},
                {"id": "third", "outcomes": [
                  {"id": "ok", "duration": 5, "cost": 1, "success": true, "probability": 1}]}]}]}
            """u8.ToArray()).Portfolio;

        var forecast = DetailedForecast.Of(Situation.AtStart(portfolio), first: null, seed: 1, CancellationToken.None);

        Assert.Equal(
            [("only", 1, 40, 42), ("second", 1, 0, 3), ("third", 0.7, 3, 8)],
            forecast.Tasks.Select(task => (task.Task, Math.Round(task.Chance, 1), task.From, task.To)));
        Assert.Equal((100 - 2, 100 + 820 - 3), (Math.Round(forecast.Profits[0]), Math.Round(forecast.Profits[^1])));
    }

    [Fact]
    public void One_more_lab_gains_what_brute_force_says() => TinyCases.ForEach(0, 40, (now, _) =>
    {
        Lab like = now.Portfolio.Labs[0];
        ImmutableArray<Lab> labs = now.Portfolio.Labs.Add(like with { Id = "new" });
        Situation larger = now with { Portfolio = now.Portfolio with { Labs = labs } };
        var changes = new WhatIfChanges { AddedLabs = [like.Kind] };
        double gain = new BruteForce().Optimum(larger) - new BruteForce().Optimum(now);

        WhatIfAnswer exact = Answer(now, changes, Patient, 2);
        WhatIfAnswer sampled = Answer(now, changes, WithNoProof, 500);

        Assert.True(exact.Exact);
        Assert.Equal(gain, exact.Change!.Mean, 1e-4);
        Assert.InRange(gain, sampled.Change!.Low!.Value - 1e-4, sampled.Change.High!.Value + 1e-4);
        Assert.InRange(sampled.Change.Mean, Math.Max(0, sampled.Change.Low.Value), sampled.Change.High.Value);
    });

    [Fact]
    public void An_absence_is_planned_as_brute_force_would() => TinyCases.ForEach(1, 25, (now, _) =>
    {
        var changes = new WhatIfChanges { Absences = [(0, 12)] };

        Forecast after = Answer(now, changes, Patient, 2).After!;

        Assert.Equal(new BruteForce().Optimum(changes.ApplyTo(now)), after.ExpectedProfit.Mean, 1e-4);
    }, maxProjects: 3);

    [Theory]
    [InlineData("""{"addLab": ["bench"]}""", 3)]
    [InlineData("""{"labAway": {"bench": 10}}""", -7)]
    [InlineData("""{"labAway": {"bench": 10}, "addLab": ["bench"]}""", 3)]
    [InlineData("""{"dropProject": ["next"]}""", -88)]
    [InlineData("""{"dropProject": ["busy"]}""", -94)]
    [InlineData("""{"release": {"next": 20}}""", -14)]
    [InlineData("""{"release": {"next": "2027-01-24"}}""", -14)]
    [InlineData("""
        {"addProject": [{"id": "new", "revenue": [{"time": 0, "value": 50}],
          "tasks": [{"id": "t", "outcomes": [
            {"id": "ok", "duration": 9, "cost": 8, "success": true, "probability": 1}]}]}]}
        """, 42)]
    public void Each_change_is_worth_what_it_is_by_hand(string json, double expected)
    {
        var reader = new WhatIfReader(Midway);
        Assert.Empty(reader.Read(Encoding.UTF8.GetBytes(json)));

        WhatIfAnswer exact = Answer(Midway, reader.Changes, Patient, 2);
        WhatIfAnswer sampled = Answer(Midway, reader.Changes, WithNoProof, 2000);

        Assert.Equal((true, false), (exact.Exact, sampled.Exact));
        Assert.Equal(-1 + 84 + 88, exact.Before.ExpectedProfit.Mean, 1e-6);
        Assert.Equal(expected, exact.Change!.Mean, 1e-6);
        Assert.Equal(expected, sampled.PolicyChange!.Mean, 0.1);
        Assert.DoesNotContain(exact.After!.Projects, project => project.Project == "away");
    }

    [Fact]
    public void A_forecast_knows_how_long_a_task_has_run()
    {
        Forecast forecast = Answer(Midway, new WhatIfChanges(), Patient, 1000).Before;

        ProjectForecast busy = forecast.Projects[0];
        Assert.Equal((1, 0, 0), (busy.ChanceOfSuccess, busy.ChanceOfFailure, busy.ChanceOfDrop));
        Assert.Equal((5, 7), (busy.Finish!.P10, busy.Finish.P90));
        Assert.Equal(new DateTimeOffset(2027, 1, 11, 8, 0, 0, TimeSpan.Zero), busy.FinishAt!.P90);
        Assert.Equal(169, forecast.Profit.P10, 1e-6);
        Assert.Equal(173, forecast.Profit.P90, 1e-6);
    }

    [Fact]
    public void Percentiles_are_by_nearest_rank()
    {
        Assert.Equal(new Percentiles<int>(1, 5, 9), SimulatedFutures.PercentilesOf(Enumerable.Range(1, 10)));
        Assert.Equal(new Percentiles<int>(2, 6, 10), SimulatedFutures.PercentilesOf(Enumerable.Range(1, 11)));
    }

    [Fact]
    public void A_project_keeps_its_futures_when_others_come_and_go()
    {
        ProjectTask risky = Build.Task((1, 1, true, 0.7), (2, 1, false, 0.3));
        Situation start = Build.AtStart(
            4, Sliding("gone", risky), Sliding("kept", risky, risky), Sliding("hopeless", Build.Sure(1, 500)));
        var changes = new WhatIfChanges { DroppedProjects = [0], AddedProjects = [Sliding("new", risky)] };

        WhatIfAnswer answer = Answer(start, changes, WithNoProof, 4000);

        Assert.Equal(answer.Before.Projects[1], answer.After!.Projects[1]);
        Assert.Equal(0.49, answer.Before.Projects[1].ChanceOfSuccess, 0.025);
        Assert.Equal([1, 0, 1, 0], answer.After.Projects.Select(project => project.ChanceOfDrop));
    }

    [Fact]
    public void A_portfolio_that_has_ended_forecasts_its_profit()
    {
        Situation ended = Midway with { Projects = [ProjectProgress.Ended, ProjectProgress.Ended] };

        Forecast forecast = Answer(ended, new WhatIfChanges(), Patient, 2).Before;

        Assert.Equal(Interval.Exactly(-1), forecast.ExpectedProfit);
        Assert.Equal(new Percentiles<double>(-1, -1, -1), forecast.Profit);
        Assert.Empty(forecast.Projects);
    }

    [Theory]
    [InlineData("""{"addLab": ["attic"]}""", "Use one of \"bench\"")]
    [InlineData("""{"addLab": "bench"}""", "must be a list")]
    [InlineData("""{"addLabs": []}""", "Did you mean \"addLab\"?")]
    [InlineData("""{"addResource": {"staff": 1}}""", "has no resources")]
    [InlineData("""{"labAway": {"bench": 3}}""", "at least 4 ticks")]
    [InlineData("""{"labAway": {"bench": 9, "Bench": 9}}""", "given twice")]
    [InlineData("""{"dropProject": ["other"]}""", "Use one of \"busy\", \"next\"")]
    [InlineData("""{"release": {"busy": 9}}""", "already started")]
    [InlineData("""{"addProject": [{"id": "next"}]}""", "Duplicate id")]
    [InlineData("[]", "changes: It must be an object")]
    [InlineData(" ", "changes: It is empty")]
    public void A_change_that_does_not_fit_is_refused_with_the_reason(string json, string expected)
    {
        ImmutableArray<InputProblem> problems = new WhatIfReader(Midway).Read(Encoding.UTF8.GetBytes(json));

        Assert.Contains(expected, string.Join('\n', problems), StringComparison.Ordinal);
    }

    private static Project Sliding(string id, params ProjectTask[] tasks) =>
        new(id, 0, [new RevenuePoint(0, 100), new RevenuePoint(100, 0)], [.. tasks]);

    private static WhatIfAnswer Answer(Situation situation, WhatIfChanges changes, PlanSettings settings, int runs) =>
        WhatIf.Answer(situation, changes, settings, runs, TestContext.Current.CancellationToken);
}

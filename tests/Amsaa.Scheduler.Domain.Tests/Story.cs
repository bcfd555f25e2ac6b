using System.Text;
using Amsaa.Planning;
using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Tests;

/// <summary>A portfolio's life, told in days from its start. Every event passes through its stored form.</summary>
internal sealed class Story
{
    public static readonly DateTimeOffset Start = new(2027, 1, 4, 8, 0, 0, TimeSpan.Zero);

    public const string File = """
        {"name": "discovery", "tick": "1d", "discountPerTick": 0.01, "resources": {"staff": 3},
         "labs": [{"id": "lab-1"}, {"id": "lab-2"}, {"id": "Größe", "kind": "animal"}],
         "projects": [
          {"id": "A", "revenue": [{"time": 10, "value": 9000}, {"time": 40, "value": 0}], "tasks": [
            {"id": "screen", "uses": {"staff": 2}, "outcomes": [
              {"id": "clean", "duration": 3, "cost": 200, "success": true, "probability": 0.5},
              {"id": "weak", "duration": 5, "cost": 260, "success": true, "probability": 0.3},
              {"id": "dead", "duration": 2, "cost": 150, "success": false, "probability": 0.2}]},
            {"id": "tox", "labKind": "animal", "outcomes": [
              {"id": "safe", "duration": 6, "cost": 700, "success": true, "probability": {"clean": 0.9}},
              {"id": "tolerable", "duration": 9, "cost": 800, "success": true, "probability": {"weak": 0.5}},
              {"id": "toxic", "duration": 4, "cost": 500, "success": false, "probability": {"clean": 0.1, "weak": 0.5}}]}]},
          {"id": "B", "revenue": [{"time": 0, "value": 1000}], "tasks": [
            {"id": "make", "uses": {"staff": 2}, "outcomes": [{"id": "made", "duration": 2, "cost": 50, "success": true, "probability": 1}]}]},
          {"id": "C", "release": 7, "revenue": [{"time": 0, "value": 500}], "tasks": [
            {"id": "make", "outcomes": [{"id": "made", "duration": 1, "cost": 5, "success": true, "probability": 1}]}]}]}
        """;

    private int _commands;
    private int _reports;

    /// <param name="edits">Pairs of a text in <see cref="File"/> and what replaces it.</param>
    public Story(params string[] edits) => Append(new PortfolioDefined(Start, Edited(edits)), 0);

    public PortfolioState State { get; private set; } = null!;

    public List<PortfolioEvent> Events { get; } = [];

    public static DateTimeOffset Day(double day) => Start.AddDays(day);

    public static Portfolio Edited(params string[] edits)
    {
        Assert.All(edits.Chunk(2), edit => Assert.Contains(edit[0], File));
        PortfolioReadResult read = PortfolioReader.Read(Encoding.UTF8.GetBytes(edits.Chunk(2).Aggregate(File, (text, edit) => text.Replace(edit[0], edit[1]))));
        Assert.Empty(read.Problems);
        return read.Portfolio!;
    }

    /// <summary>Lets a planner decide, and gives its starts as project@lab.</summary>
    public string[] Plan(double day, string planner = Planners.Default, int scenarios = 20)
    {
        var settings = new PlanSettings { Planner = planner, Scenarios = scenarios, NeverStall = true, Threads = 1 };
        Append(DecisionRecorder.Of(State, Day(day), settings, situation => Planners.Decide(situation, settings, default), () => $"c{++_commands}"), day);
        Assert.Null(State.LastDecision!.Error);
        return [.. State.LastDecision.Start.Select(start => $"{start.Project}@{start.Lab}")];
    }

    /// <param name="fields">The request without its braces or its reason, in single quotes.</param>
    public PortfolioEvent? Act(double day, string action, string fields = "")
    {
        ActionKind kind = ActionKind.All.Single(kind => kind.Name == action);
        (PortfolioAction? request, var problems) = ActionReader.Read(kind, Json($"'reason': 'Because', {fields}"));
        Assert.Empty(problems);
        PortfolioEvent? fact = ActionRules.Judge(State, request!, Day(day));
        if (fact is not null)
        {
            Append(fact, day);
        }

        return fact;
    }

    /// <param name="fields">The report without its braces, type or id, in single quotes.</param>
    public PortfolioEvent? Report(double day, string type, string fields)
    {
        ReportReadResult read = ReportReader.Read(Json($"'type': '{type}', 'reportId': 'r{++_reports}', {fields}"), "discovery");
        Assert.Empty(read.Problems);
        return Report(day, read.Report!);
    }

    /// <summary>Raises the flags that are due, and gives their names.</summary>
    public string[] Flag(double day)
    {
        TaskEvent[] due = [.. Flags.Coming(State).Where(flag => flag.At <= Day(day)).Select(flag => flag.Flag)];
        Array.ForEach(due, flag => Append(flag, day));
        return [.. due.Select(EventJson.NameOf)];
    }

    /// <summary>Commands are numbered c1, c2 and so on.</summary>
    public Story Decide(double day, params TaskStart[] starts) => Decide(day, new Decision { Starts = [.. starts] }, new PlanSettings { Planner = "priority" });

    public Story Decide(double day, Decision decision, PlanSettings settings)
    {
        Append(DecisionRecorder.Of(State, Day(day), settings, _ => decision, () => $"c{++_commands}"), day);
        return this;
    }

    public CompletionReport Completion(string commandId, bool success = true) => new() { ReportId = $"r{++_reports}", CommandId = commandId, Success = success };

    public PortfolioEvent? Report(double day, Report report)
    {
        PortfolioEvent? fact = ReportRules.Judge(State, report, Day(day));
        if (fact is not null)
        {
            Append(fact, day);
        }

        return fact;
    }

    public TaskCompleted Complete(double day, CompletionReport report) => Assert.IsType<TaskCompleted>(Report(day, report));

    public PortfolioEvent Append(PortfolioEvent fact, double day)
    {
        State = Fold.Apply(State, EventJson.Read(EventJson.NameOf(fact), EventJson.Format, EventJson.Write(fact)), Day(day));
        Events.Add(fact);
        return fact;
    }

    private static byte[] Json(string fields) => Encoding.UTF8.GetBytes($"{{{fields.Replace('\'', '"')}}}");
}

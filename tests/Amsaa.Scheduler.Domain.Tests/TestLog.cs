using System.Text;
using Amsaa.Planning;
using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Tests;

/// <summary>
/// One portfolio's log and state, with times in days from its start. Every event passes through its stored form.
/// JSON is given in single quotes, and commands are numbered c1, c2 and so on.
/// </summary>
internal sealed class TestLog
{
    private const string PortfolioFile = """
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
              {"id": "toxic", "duration": 4, "cost": 500, "success": false,
               "probability": {"clean": 0.1, "weak": 0.5}}]}]},
          {"id": "B", "revenue": [{"time": 0, "value": 1000}], "tasks": [
            {"id": "make", "uses": {"staff": 2}, "outcomes": [
              {"id": "made", "duration": 2, "cost": 50, "success": true, "probability": 1}]}]},
          {"id": "C", "release": 7, "revenue": [{"time": 0, "value": 500}], "tasks": [
            {"id": "make", "outcomes": [
              {"id": "made", "duration": 1, "cost": 5, "success": true, "probability": 1}]}]}]}
        """;

    private static readonly DateTimeOffset Start = new(2027, 1, 4, 8, 0, 0, TimeSpan.Zero);

    private int _commands;
    private int _reports;

    /// <param name="edits">As for <see cref="Edited"/>.</param>
    public TestLog(params string[] edits) => Append(new PortfolioDefined(Start, Edited(edits)), 0);

    public PortfolioState State { get; private set; } = null!;

    public List<PortfolioEvent> Events { get; } = [];

    public double Profit => Books.ProfitOf(State).ToDouble();

    public static DateTimeOffset Day(double day) => Start.AddDays(day);

    public static double Discounted(double amount, double day) => amount / Math.Pow(1.01, day);

    public static string DoubleQuoted(string text) => text.Replace('\'', '"');

    public static ReportRejected Rejected(PortfolioEvent? fact) => Assert.IsType<ReportRejected>(fact);

    /// <param name="edits">Pairs of a text in <see cref="PortfolioFile"/> and what replaces it.</param>
    public static Portfolio Edited(params string[] edits)
    {
        string file = PortfolioFile;
        foreach (string[] edit in edits.Select(DoubleQuoted).Chunk(2))
        {
            Assert.Contains(edit[0], file);
            file = file.Replace(edit[0], edit[1]);
        }

        PortfolioReadResult read = PortfolioReader.Read(Encoding.UTF8.GetBytes(file));
        Assert.Empty(read.Problems);
        return read.Portfolio!;
    }

    public static (PortfolioAction? Action, ImmutableArray<InputProblem> Problems) ReadAction(
        string kind, string body) => ActionReader.Read(ActionKind.All.Single(known => known.Name == kind), Utf8(body));

    /// <summary>What a planner would be told.</summary>
    public Situation SituationOn(double day) => new PlannerInput(State, Day(day)).Situation;

    /// <summary>Lets a planner decide, and gives its starts as project@lab.</summary>
    public string[] Plan(double day, string planner = Planners.Default, int scenarios = 20)
    {
        var settings = new PlanSettings { Planner = planner, Scenarios = scenarios, NeverStall = true, Threads = 1 };
        DecisionMade decision = Record(day, settings, situation => Planners.Decide(situation, settings, default));
        Assert.Null(decision.Error);
        return [.. decision.Start.Select(start => $"{start.Project}@{start.Lab}")];
    }

    /// <summary>Stores a decision to make these starts, with no planner.</summary>
    public TestLog Decide(double day, params TaskStart[] starts)
    {
        Record(day, new PlanSettings { Planner = "priority" }, _ => new Decision { Starts = [.. starts] });
        return this;
    }

    /// <param name="fields">The request without its braces or its reason.</param>
    public PortfolioEvent? Act(double day, string kind, string fields = "")
    {
        (PortfolioAction? action, ImmutableArray<InputProblem> problems) =
            ReadAction(kind, $"{{'reason': 'Because', {fields}}}");
        Assert.Empty(problems);
        return ActionRules.Judge(State, action!, Day(day)) is { } fact ? Append(fact, day) : null;
    }

    /// <param name="fields">The report without its braces, type or id.</param>
    public PortfolioEvent? Report(double day, string type, string fields)
    {
        byte[] body = Utf8($"{{'type': '{type}', 'reportId': 'r{++_reports}', {fields}}}");
        ReportReadResult read = ReportReader.Read(body, "discovery");
        Assert.Empty(read.Problems);
        return Report(day, read.Report!);
    }

    public PortfolioEvent? Report(double day, Report report) =>
        ReportRules.Judge(State, report, Day(day)) is { } fact ? Append(fact, day) : null;

    public CompletionReport Completion(string? commandId, bool success = true) =>
        new() { ReportId = $"r{++_reports}", CommandId = commandId, Success = success };

    public TaskCompleted Complete(double day, CompletionReport report) =>
        Assert.IsType<TaskCompleted>(Report(day, report));

    public TaskCompleted Complete(double day, string fields) =>
        Assert.IsType<TaskCompleted>(Report(day, "task-completed", fields));

    /// <summary>Raises the flags that are due, and gives their names.</summary>
    public string[] Flag(double day)
    {
        TaskEvent[] due = [.. Flags.Upcoming(State).Where(flag => flag.At <= Day(day)).Select(flag => flag.Flag)];
        Array.ForEach(due, flag => Append(flag, day));
        return [.. due.Select(EventJson.NameOf)];
    }

    public PortfolioEvent Append(PortfolioEvent fact, double day)
    {
        PortfolioEvent stored = EventJson.Read(EventJson.NameOf(fact), EventJson.Format, EventJson.Write(fact));
        State = Fold.Apply(State, stored, Day(day));
        Events.Add(fact);
        return fact;
    }

    private DecisionMade Record(double day, PlanSettings settings, Func<Situation, Decision> plan)
    {
        Append(DecisionRecorder.Of(State, Day(day), settings, plan, () => $"c{++_commands}"), day);
        return State.LastDecision!;
    }

    private static byte[] Utf8(string json) => Encoding.UTF8.GetBytes(DoubleQuoted(json));
}

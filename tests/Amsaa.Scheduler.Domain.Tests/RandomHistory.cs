using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Tests;

/// <summary>Grows a log by random reports, actions and revisions, many of which do not fit.</summary>
internal sealed class RandomHistory
{
    private static readonly string[] Projects = ["A", "A", "B", "C", "D", "E"];
    private static readonly string[] Labs = ["lab-1", "lab-2", "Größe", "lab-3"];
    private static readonly string[] Outcomes = ["clean", "weak", "dead", "safe", "toxic", "made"];

    // A revision is any mixture of these.
    private static readonly string[][] Edits =
    [
        ["{'id': 'lab-1'}", "{'id': 'lab-1', 'confirmWithin': '1d'}"],
        ["{'id': 'lab-2'}", "{'id': 'lab-3'}"],
        ["'labs': [", "'labs': [{'id': 'second', 'kind': 'animal'}, "],
        ["'staff': 3", "'staff': 5"],
        ["'tick'", "'requireApproval': true, 'tick'"],
        ["'duration': 5", "'duration': 15"],
        ["'time': 40", "'time': 400"],
    ];

    private readonly Random _random;
    private readonly string _planner;

    public RandomHistory(int seed, string planner)
    {
        _random = new Random(seed);
        _planner = planner;
        Log = new TestLog(SomeEdits());
    }

    public TestLog Log { get; }

    public double Today { get; private set; }

    public void Advance()
    {
        Today += _random.Next(3) * _random.Next(5) / 4.0;
        try
        {
            TrySomething();
        }
        catch (RefusedException)
        {
            // A refused action leaves no event.
        }

        // Sometimes more news comes before the daemon has caught up.
        if (OneIn(4))
        {
            return;
        }

        Log.Flag(Today);
        if (DecisionRules.DueAt(Log.State) <= Day(Today))
        {
            Log.Plan(Today, _planner, scenarios: 2);
        }
    }

    private PortfolioEvent? TrySomething() => _random.Next(36) switch
    {
        < 7 => Report("task-completed", Command(), Success(), Maybe(Cost()), Maybe(Time("finishedAt", -2))),
        7 or 8 => Report("task-started", Command(), Time("startedAt", -1)),
        9 or 10 => Report("task-declined", Command(), MaybeOccurredAt()),
        11 => Report("finish-revised", Command(), MaybeOccurredAt(), Time("expectedFinishAt", 9)),
        12 or 13 => Report(
            "lab-down", Lab(), MaybeOccurredAt(), Maybe(Cost()), Maybe(Time("until", 6)), Maybe("'taskLost': false,")),
        14 or 15 => Report("lab-up", Lab(), MaybeOccurredAt()),
        16 => Act(Any(["hold", "drop"]), Project()),
        17 or 18 => Act("resume", Project()),
        19 or 20 => Act("pin", Project(), Maybe(Lab()), OneIn(3) ? $"'task': '{Any(["tox", "t2", "t3"])}'," : ""),
        21 => Act("unpin", Project()),
        22 => Act(Any(["abort", "withdraw", "withdraw"]), Command()),
        23 or 24 or 25 => Act("correct", AnyCommand(), Maybe(Cost()), Correction()),
        26 or 27 => Act("accept", Proposal()),
        28 or 29 => Act("accept", Proposal(), OtherStarts()),
        30 => Act("reject", Proposal()),
        31 => Act(Any(["pause", "archive", "replan"])),
        32 or 33 => Act("resume"),
        34 => Revise(),
        _ => SendToBroker(),
    };

    private PortfolioEvent? Report(string type, params string[] fields) =>
        Log.Report(Today, type, string.Concat(fields));

    private PortfolioEvent? Act(string action, params string[] fields) => Log.Act(Today, action, string.Concat(fields));

    private PortfolioEvent? Revise()
    {
        Portfolio revised = Edited(SomeEdits());
        bool fits = Revisions.Check(Log.State, revised).IsEmpty;
        return fits ? Log.Append(new PortfolioRevised("Because", revised), Today) : null;
    }

    private PortfolioEvent? SendToBroker()
    {
        if (Log.State.Notices.Count > 0)
        {
            return Log.Append(new LabNotified(Log.State.Notices.Keys.First(), "queue"), Today);
        }

        Attempt? running = Log.State.Running.FirstOrDefault();
        return running is null ? null : Log.Append(new CommandDispatched(running.CommandId, "queue"), Today);
    }

    private string[] SomeEdits() =>
    [
        .. Edits.Where(_ => OneIn(3)).SelectMany(edit => edit),
        "'projects': [",
        "'projects': [" + string.Concat("DE".Where(_ => !OneIn(8)).Select(ProjectOfThreeTasks)),
    ];

    private static string ProjectOfThreeTasks(char id) => $$"""
        {'id': '{{id}}', 'revenue': [{'time': 0, 'value': 900}, {'time': 300, 'value': 0}],
         'tasks': [{{NumberedTask(1)}}, {{NumberedTask(2)}}, {{NumberedTask(3)}}]},
        """;

    private static string NumberedTask(int number) => $$"""
        {'id': 't{{number}}', 'uses': {'staff': 1}, 'outcomes': [
          {'id': 'made', 'duration': {{number}}, 'cost': 30, 'success': true, 'probability': 0.9},
          {'id': 'dead', 'duration': 2, 'cost': 20, 'success': false, 'probability': 0.1}]}
        """;

    // Each field below ends in a comma, so that any of them can be joined.
    private string Project() => $"'project': '{Any(Projects)}',";

    private string Lab() => $"'lab': '{Any(Labs)}',";

    private string Cost() => $"'cost': {_random.Next(500)},";

    private string Success() => OneIn(5) ? "'success': false," : "'success': true,";

    private string Time(string field, double mostDaysAhead) =>
        $"'{field}': '{Day(Today + (mostDaysAhead * _random.Next(5) / 4)):O}',";

    private string MaybeOccurredAt() => Maybe(Time("occurredAt", -2));

    /// <summary>Usually one that is running.</summary>
    private string Command() => OneIn(5) ? AnyCommand() : CommandAmong(Log.State.Running);

    private string AnyCommand() => CommandAmong(Log.State.ProjectsInOrder.SelectMany(project => project.Attempts));

    private string CommandAmong(IEnumerable<Attempt> attempts)
    {
        string[] ids = [.. attempts.Select(attempt => attempt.CommandId.Value).DefaultIfEmpty("none")];
        return $"'commandId': '{Any(ids)}',";
    }

    /// <summary>Usually the latest decision.</summary>
    private string Proposal() => $"'proposal': {Math.Max(1, Log.State.LastDecisionVersion - (OneIn(8) ? 1 : 0))},";

    private string OtherStarts() =>
        "'start': [{" + Project() + Maybe(Lab()) + "}," + Maybe("{" + Project() + "}") + "],";

    private string Correction() => Any(
    [
        Success(), "'success': false,", $"'outcome': '{Any(Outcomes)}',", "'rerun': true,",
        Time("startedAt", -6), Time("finishedAt", -6),
    ]);

    private string Maybe(string field) => OneIn(2) ? field : "";

    private string Any(string[] choices) => choices[_random.Next(choices.Length)];

    private bool OneIn(int count) => _random.Next(count) == 0;
}

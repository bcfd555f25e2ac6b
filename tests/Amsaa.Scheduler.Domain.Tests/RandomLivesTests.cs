using System.Text.Json;
using Amsaa.Planning;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Tests;

public sealed class RandomLivesTests
{
    private const int Lives = 100, Steps = 90;

    private static readonly string[] Projects = ["A", "A", "B", "C", "D", "E"], Labs = ["lab-1", "lab-2", "Größe", "lab-3"];
    private static readonly string[] Outcomes = ["clean", "weak", "dead", "safe", "toxic", "made"];

    private static readonly string ThreeTasks = string.Join(", ", Enumerable.Range(1, 3).Select(task => $$"""
        {"id": "t{{task}}", "uses": {"staff": 1}, "outcomes": [
          {"id": "made", "duration": {{task}}, "cost": 30, "success": true, "probability": 0.9}, {"id": "dead", "duration": 2, "cost": 20, "success": false, "probability": 0.1}]}
        """));

    // A revision is any mixture of these.
    private static readonly string[][] Edits =
    [
        ["{\"id\": \"lab-1\"}", "{\"id\": \"lab-1\", \"confirmWithin\": \"1d\"}"],
        ["{\"id\": \"lab-2\"}", "{\"id\": \"lab-3\"}"],
        ["\"labs\": [", "\"labs\": [{\"id\": \"second\", \"kind\": \"animal\"}, "],
        ["\"staff\": 3", "\"staff\": 5"],
        ["\"tick\"", "\"requireApproval\": true, \"tick\""],
        ["\"duration\": 5", "\"duration\": 15"],
        ["\"time\": 40", "\"time\": 400"],
    ];

    [Fact]
    public void Whatever_labs_and_people_do_the_rules_hold_the_books_are_right_and_the_live_state_is_the_replayed_one()
    {
        HashSet<string> seen = [];
        Assert.All(Enumerable.Range(1, Lives), seed => seen.UnionWith(Live(seed).Select(EventJson.NameOf)));

        Assert.Equal(EventJson.Types.Keys.Order(), seen.Order());
    }

    private static List<PortfolioEvent> Live(int seed)
    {
        var random = new Random(seed);
        var story = new Story(SomeEdits(random));
        var inspector = new Inspector();
        PortfolioState? live = null;
        double day = 0;
        for (int step = 0; step < Steps; step++)
        {
            day += random.Next(3) * random.Next(5) / 4.0;
            Happen(story, random, day);

            // Sometimes more news comes before the daemon has caught up.
            if (random.Next(4) > 0)
            {
                story.Flag(day);
                if (DecisionRules.DueAt(story.State) <= Story.Day(day))
                {
                    story.Plan(day, Planners.Names[seed % Planners.Names.Length], scenarios: 2);
                }
            }

            // The story folds each event's stored form, and this the event itself.
            foreach (PortfolioEvent fact in story.Events.Skip((int)(live?.Version ?? 0)))
            {
                DateTimeOffset now = live is null ? Story.Start : Story.Day(day);
                inspector.See(fact, now);
                live = Fold.Apply(live, fact, now);
            }

            Assert.Equal(inspector.Profit, Books.ProfitOf(story.State).ToDouble(), 1e-3);
            Assert.Equal(Shown(story.State), Shown(live!));
        }

        Assert.All(story.State.Reports.Values, accepted => Assert.Null(story.Report(day, accepted.Report)));
        return story.Events;
    }

    private static void Happen(Story story, Random random, double day)
    {
        T Any<T>(IEnumerable<T> items, T otherwise) => items.ToList() is [_, ..] list ? list[random.Next(list.Count)] : otherwise;
        string Perhaps(string field) => random.Next(2) == 0 ? "" : field + ",";
        string Time(double daysFromNow) => $"'{Story.Day(day + (daysFromNow * random.Next(5) / 4)):O}'";
        PortfolioState state = story.State;
        string project = $"'project': '{Any(Projects, "")}',", lab = $"'lab': '{Any(Labs, "")}'";
        string anyCommand = $"'commandId': '{Any(state.ProjectOfCommand.Keys.Select(command => command.Value).Order(), "none")}',";
        string command = random.Next(5) == 0 ? anyCommand : $"'commandId': '{Any(state.Running.Select(attempt => attempt.CommandId), "none")}',";
        string success = $"'success': {(random.Next(5) > 0 ? "true" : "false")}", occurred = Perhaps($"'occurredAt': {Time(-2)}"), cost = Perhaps($"'cost': {random.Next(500)}");
        string proposal = $"'proposal': {Math.Max(1, state.LastDecisionVersion - (random.Next(8) / 7))},";
        try
        {
            _ = random.Next(36) switch
            {
                < 7 => story.Report(day, "task-completed", $"{command} {success}, {cost} {Perhaps($"'finishedAt': {Time(-2)}")}"),
                7 or 8 => story.Report(day, "task-started", $"{command} 'startedAt': {Time(-1)}"),
                9 or 10 => story.Report(day, "task-declined", command + occurred),
                11 => story.Report(day, "finish-revised", $"{command} {occurred} 'expectedFinishAt': {Time(9)}"),
                12 or 13 => story.Report(day, "lab-down", $"{lab}, {occurred} {cost} {Perhaps($"'until': {Time(6)}")} {Perhaps("'taskLost': false")}"),
                14 or 15 => story.Report(day, "lab-up", $"{lab}, {occurred}"),
                16 => story.Act(day, Any(["hold", "drop"], ""), project),
                17 or 18 => story.Act(day, "resume", project),
                19 or 20 => story.Act(day, "pin", project + Perhaps(lab) + (random.Next(3) == 0 ? $"'task': '{Any(["tox", "t2", "t3"], "")}'" : "")),
                21 => story.Act(day, "unpin", project),
                22 => story.Act(day, Any(["abort", "withdraw", "withdraw"], ""), command),
                23 or 24 or 25 => story.Act(day, "correct", anyCommand + cost + Any(
                    [success, "'success': false", $"'outcome': '{Any(Outcomes, "")}'", "'rerun': true", $"'startedAt': {Time(-6)}", $"'finishedAt': {Time(-6)}"], "")),
                26 or 27 => story.Act(day, "accept", proposal),
                28 or 29 => story.Act(day, "accept", $"{proposal} 'start': [{{{project} {Perhaps(lab)}}}, {Perhaps($"{{'project': '{Any(Projects, "")}'}}")}]"),
                30 => story.Act(day, "reject", proposal),
                31 => story.Act(day, Any(["pause", "archive", "replan"], "")),
                32 or 33 => story.Act(day, "resume"),
                34 => Revise(story, Story.Edited(SomeEdits(random)), day),
                _ => Send(story, day),
            };
        }
        catch (RefusedException)
        {
            Assert.Same(state, story.State);
        }
    }

    private static string[] SomeEdits(Random random) =>
    [
        .. Edits.Where(_ => random.Next(3) == 0).SelectMany(edit => edit),
        "\"projects\": [",
        "\"projects\": [" + string.Concat("DE".Where(_ => random.Next(8) > 0).Select(id => $$"""{"id": "{{id}}", "revenue": [{"time": 0, "value": 900}, {"time": 300, "value": 0}], "tasks": [{{ThreeTasks}}]},""")),
    ];

    private static PortfolioEvent? Revise(Story story, Portfolio revised, double day) =>
        Revisions.Check(story.State, revised).IsEmpty ? story.Append(new PortfolioRevised("Because", revised), day) : null;

    private static PortfolioEvent? Send(Story story, double day) =>
        story.State.Notices.Count > 0 ? story.Append(new LabNotified(story.State.Notices.Keys.First(), "queue"), day)
        : story.State.Running.FirstOrDefault() is { } attempt ? story.Append(new CommandDispatched(attempt.CommandId, "queue"), day)
        : null;

    private static string Shown(PortfolioState state) => JsonSerializer.Serialize(new
    {
        Head = new object[] { state.Version, state.Revision, state.NewsVersion, Statuses.Of(state), Attention.For(state), state.Pins, state.Declines, state.Notices.Keys },
        Due = DecisionRules.DueAt(state),
        Labs = state.Labs.OrderBy(lab => lab.Key.Value),
        Projects = state.ProjectsInOrder.Select(project => new object[] { Statuses.Of(state, project), project.PreviousOutcome, project.Attempts.Select(attempt => attempt.Booking) }),
    });
}

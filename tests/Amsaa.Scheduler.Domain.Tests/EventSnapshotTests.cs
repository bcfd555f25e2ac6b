using System.Text;
using Amsaa.Planning.Decisions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.Rules;

namespace Amsaa.Scheduler.Domain.Tests;

/// <summary>Stored events are promises for ever. If one of these fails, change the code, not the snapshot.</summary>
public sealed class EventSnapshotTests
{
    public static TheoryData<string> Names => [.. EventJson.Types.Keys.Order(StringComparer.Ordinal)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_event_is_written_and_read_as_its_snapshot(string name)
    {
        PortfolioEvent fact = FirstEvents().Concat(LaterEvents()).First(fact => EventJson.NameOf(fact) == name);

        // The snapshots are of release 0.1.0, whose decisions did not name it.
        string written = EventJson.Write(fact is DecisionMade decision ? decision with { Release = null } : fact);
        string snapshot = SnapshotOf(name);

        Assert.Equal(snapshot, written);
        Assert.Equal(snapshot, EventJson.Write(EventJson.Read(name, 1, snapshot)));
    }

    [Fact]
    public void A_decision_names_its_release_and_the_fast_reader_knows_the_field()
    {
        string written = EventJson.Write(FirstEvents().OfType<DecisionMade>().First());

        Assert.Contains($",\"release\":\"{Releases.Current}\",", written);
        Assert.Equal(Releases.Current, DecisionReader.TryRead(Encoding.UTF8.GetBytes(written))!.Release);
    }

    [Fact]
    public void Every_kind_of_event_has_a_stored_name()
    {
        IEnumerable<Type> events = typeof(PortfolioEvent).Assembly.GetTypes()
            .Where(type => !type.IsAbstract && type.IsSubclassOf(typeof(PortfolioEvent)));

        Assert.Equal(events.ToHashSet(), [.. EventJson.Types.Values]);
    }

    [Fact]
    public void The_words_that_come_from_enums_are_pinned()
    {
        Assert.Equal(["Deadline", "Memory", "Error", "Stall", "Size"], Enum.GetNames<FallbackCause>());
        Assert.Equal(
            ["Success", "Failure", "Declined", "Lost", "Withdrawn", "Aborted", "Annulled"],
            Enum.GetNames<AttemptResult>());
        Assert.Equal(["Lab", "Resource"], Enum.GetNames<CapacityKind>());
        Assert.Equal(
            [
                "ReportIdReused", "UnknownTask", "NotRunning", "AlreadyReported", "UnknownOutcome", "Inconsistent",
                "ImpossibleTime", "UnclearTime", "UnknownLab", "Archived", "NotAllowed", "StaleProposal",
            ],
            Enum.GetNames<RejectionCode>());
    }

    [Theory]
    [InlineData("lab-exploded", 1, "{}")]
    [InlineData("command-dispatched", 2, """{"commandId":"c1","queue":"q"}""")]
    [InlineData("command-dispatched", 1, """{"commandId":"c1"}""")]
    [InlineData("command-dispatched", 1, """{"commandId":null,"queue":"q"}""")]
    [InlineData("command-dispatched", 1, "null")]
    [InlineData("portfolio-defined", 1, """{"start":"2027-01-04T08:00:00Z","portfolio":{}}""")]
    public void An_unknown_or_incomplete_event_is_never_skipped_or_defaulted(string name, int format, string data) =>
        Assert.Throws<InvalidDataException>(() => EventJson.Read(name, format, data));

    internal static string SnapshotOf(string name) =>
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Snapshots", $"{name}.json")).TrimEnd();

    private static List<PortfolioEvent> FirstEvents()
    {
        var log = new TestLog();
        var decision = new Decision
        {
            Starts = [new TaskStart(1, 0, 1)],
            ExpectedProfit = 4321.5,
            StandardError = 12.25,
            UpperBound = 5000,
            Alternatives =
            [
                new Alternative([new TaskStart(0, 0, 0)], 7.5, 9, TooCloseToCall: true),
                new Alternative([], 80, null, TooCloseToCall: false),
            ],
            Prices = [new CapacityPrice(CapacityKind.Resource, "staff", 3.5)],
            Work = new WorkDone(200, 30, 2),
            Fallback = FallbackCause.Error,
            Error = new InvalidOperationException("It broke."),
            Elapsed = TimeSpan.FromMilliseconds(987.6),
        };
        var settings = new PlanSettings
        {
            Planner = "amsaa",
            Seed = 123456789012345,
            Deadline = TimeSpan.FromSeconds(1),
            Scenarios = 500,
            NeverStall = true,
            Threads = 2,
        };
        DecisionMade made = DecisionRecorder.Of(log.State, Day(0), settings, _ => decision, () => "c1");
        log.Append(made with { PlannerVersion = 1 }, 0);
        log.Append(new CommandDispatched("c1", "amsaa.commands.discovery.lab-2"), 0);
        log.Report(1, new StartReport { ReportId = "LIMS-1", Project = "B", Task = "make", StartedAt = Day(0.5) });
        CompletionReport completion = log.Completion("c1") with
        {
            Outcome = "made",
            Cost = 52.50m,
            FinishedAt = Day(2.5).ToOffset(TimeSpan.FromHours(1)),
        };
        log.Report(3, completion);
        log.Report(3, completion with { Success = false });
        return log.Events;
    }

    private static List<PortfolioEvent> LaterEvents()
    {
        string[] settings =
        [
            "'tick'", "'timeZone': 'Europe/Zurich', 'tick'",
            "{'id': 'lab-1'}", "{'id': 'lab-1', 'confirmWithin': '12h'}",
        ];
        TestLog log = new TestLog(settings).Decide(0, new TaskStart(0, 0, 0));
        log.Flag(1);
        log.Act(1, "withdraw", "'project': 'A'");
        log.Append(new LabNotified(4, "amsaa.commands.discovery.lab-1"), 1);
        log.Decide(1, new TaskStart(0, 0, 1));
        log.Report(1.5, "task-declined", "'commandId': 'c2', 'reason': 'No reagent', 'occurredAt': '2027-01-05T10:00'");
        log.Decide(2, new TaskStart(0, 0, 0));
        log.Report(
            3, "finish-revised", "'commandId': 'c3', 'expectedFinishAt': '2027-01-12T00:00', 'reason': 'Repeat run'");
        log.Flag(10);
        log.Report(
            10,
            "lab-down",
            "'lab': 'lab-1', 'until': '2027-02-01T08:00:00+01:00', 'taskLost': true, 'cost': 80, 'reason': 'Freezer'");
        log.Report(11, "lab-up", "'lab': 'lab-1'");
        log.Append(new TaskPinned("B", "make", "Promised", "lab-2", new OverrideCost(120.5, 100, 141)), 11);
        log.Act(11, "unpin", "'project': 'B'");
        log.Decide(11, new TaskStart(1, 0, 1)).Complete(13, log.Completion("c4"));
        log.Act(14, "correct", "'project': 'B', 'success': false, 'cost': 61");
        Array.ForEach(["hold", "resume", "drop"], action => log.Act(14, action, "'project': 'A'"));
        Array.ForEach(["pause", "resume", "replan"], action => log.Act(14, action));
        const string DoneProject = """
            {'id': 'D', 'done': {'t': 'o'}, 'revenue': [{'time': 0, 'value': 0}], 'tasks': [
              {'id': 't', 'outcomes': [{'id': 'o', 'duration': 1, 'cost': 1, 'success': true, 'probability': 1}]}]}
            """;
        string[] revision =
        [
            .. settings,
            "{'id': 'B',", DoneProject + ", {'id': 'B',",
            "'labs'", "'requireApproval': true, 'labs'",
        ];
        log.Append(new PortfolioRevised("Approval from now on", Edited(revision)), 14);
        log.Decide(14).Act(14, "reject", $"'proposal': {log.State.Version}");
        log.Decide(15, new TaskStart(3, 0, 1)).Act(15, "accept", $"'proposal': {log.State.Version}");
        log.Act(16, "abort", "'project': 'C', 'cost': 2.5");
        log.Act(16, "archive");
        return log.Events;
    }
}

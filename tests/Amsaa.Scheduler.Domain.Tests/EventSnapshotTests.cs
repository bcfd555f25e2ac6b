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
        string snapshot = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Snapshots", $"{name}.json")).TrimEnd();

        Assert.Equal(snapshot, written);
        Assert.Equal(snapshot, EventJson.Write(EventJson.Read(name, 1, snapshot)));
    }

    [Fact]
    public void A_decision_names_its_release_and_the_fast_reader_knows_the_field()
    {
        string written = EventJson.Write(FirstEvents().OfType<DecisionMade>().First());

        Assert.Contains($",\"release\":\"{Releases.Current}\",", written);
        Assert.Equal(Releases.Current, DecisionReader.TryRead(System.Text.Encoding.UTF8.GetBytes(written)).Release);
    }

    [Fact]
    public void Every_kind_of_event_has_a_stored_name() => Assert.Equal(
        typeof(PortfolioEvent).Assembly.GetTypes().Where(type => !type.IsAbstract && type.IsSubclassOf(typeof(PortfolioEvent))).ToHashSet(),
        [.. EventJson.Types.Values]);

    [Fact]
    public void The_words_that_come_from_enums_are_pinned()
    {
        Assert.Equal(["Deadline", "Memory", "Error", "Stall", "Size"], Enum.GetNames<FallbackCause>());
        Assert.Equal(["Success", "Failure", "Declined", "Lost", "Withdrawn", "Aborted", "Annulled"], Enum.GetNames<AttemptResult>());
        Assert.Equal(["Lab", "Resource"], Enum.GetNames<CapacityKind>());
        Assert.Equal(
            ["ReportIdReused", "UnknownTask", "NotRunning", "AlreadyReported", "UnknownOutcome", "Inconsistent", "ImpossibleTime",
                "UnclearTime", "UnknownLab", "Archived", "NotAllowed", "StaleProposal"],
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

    private static List<PortfolioEvent> FirstEvents()
    {
        var story = new Story();
        var decision = new Decision
        {
            Starts = [new TaskStart(1, 0, 1)],
            ExpectedProfit = 4321.5,
            StandardError = 12.25,
            UpperBound = 5000,
            Alternatives = [new Alternative([new TaskStart(0, 0, 0)], 7.5, 9, TooCloseToCall: true), new Alternative([], 80, null, false)],
            Prices = [new CapacityPrice(CapacityKind.Resource, "staff", 3.5)],
            Work = new WorkDone(200, 30, 2),
            Fallback = FallbackCause.Error,
            Error = new InvalidOperationException("It broke."),
            Elapsed = TimeSpan.FromMilliseconds(987.6),
        };
        var settings = new PlanSettings { Planner = "amsaa", Seed = 123456789012345, Deadline = TimeSpan.FromSeconds(1), Scenarios = 500, NeverStall = true, Threads = 2 };
        story.Append(DecisionRecorder.Of(story.State, Story.Start, settings, _ => decision, () => "c1") with { PlannerVersion = 1 }, 0);
        story.Append(new CommandDispatched("c1", "amsaa.commands.discovery.lab-2"), 0);
        story.Report(1, new StartReport { ReportId = "LIMS-1", Project = "B", Task = "make", StartedAt = Story.Day(0.5) });
        CompletionReport completion = story.Completion("c1") with { Outcome = "made", Cost = 52.50m, FinishedAt = Story.Day(2.5).ToOffset(TimeSpan.FromHours(1)) };
        story.Report(3, completion);
        story.Report(3, completion with { Success = false });
        return story.Events;
    }

    private static List<PortfolioEvent> LaterEvents()
    {
        string[] settings = ["\"tick\"", "\"timeZone\": \"Europe/Zurich\", \"tick\"", "{\"id\": \"lab-1\"}", "{\"id\": \"lab-1\", \"confirmWithin\": \"12h\"}"];
        var story = new Story(settings).Decide(0, new TaskStart(0, 0, 0));
        story.Flag(1);
        story.Act(1, "withdraw", "'project': 'A'");
        story.Append(new LabNotified(4, "amsaa.commands.discovery.lab-1"), 1);
        story.Decide(1, new TaskStart(0, 0, 1)).Report(1.5, "task-declined", "'commandId': 'c2', 'reason': 'No reagent', 'occurredAt': '2027-01-05T10:00'");
        story.Decide(2, new TaskStart(0, 0, 0)).Report(3, "finish-revised", "'commandId': 'c3', 'expectedFinishAt': '2027-01-12T00:00', 'reason': 'Repeat run'");
        story.Flag(10);
        story.Report(10, "lab-down", "'lab': 'lab-1', 'until': '2027-02-01T08:00:00+01:00', 'taskLost': true, 'cost': 80, 'reason': 'Freezer'");
        story.Report(11, "lab-up", "'lab': 'lab-1'");
        story.Append(new TaskPinned("B", "make", "Promised", "lab-2", new OverrideCost(120.5, 100, 141)), 11);
        story.Act(11, "unpin", "'project': 'B'");
        story.Decide(11, new TaskStart(1, 0, 1)).Complete(13, story.Completion("c4"));
        story.Act(14, "correct", "'project': 'B', 'success': false, 'cost': 61");
        Array.ForEach(["hold", "resume", "drop"], action => story.Act(14, action, "'project': 'A'"));
        Array.ForEach(["pause", "resume", "replan"], action => story.Act(14, action));
        string[] headStart = ["{\"id\": \"B\",", "{\"id\": \"D\", \"done\": {\"t\": \"o\"}, \"revenue\": [{\"time\": 0, \"value\": 0}], \"tasks\": [{\"id\": \"t\", \"outcomes\": "
            + "[{\"id\": \"o\", \"duration\": 1, \"cost\": 1, \"success\": true, \"probability\": 1}]}]}, {\"id\": \"B\","];
        story.Append(new PortfolioRevised("Approval from now on", Story.Edited([.. settings, .. headStart, "\"labs\"", "\"requireApproval\": true, \"labs\""])), 14);
        story.Decide(14).Act(14, "reject", $"'proposal': {story.State.Version}");
        story.Decide(15, new TaskStart(3, 0, 1)).Act(15, "accept", $"'proposal': {story.State.Version}");
        story.Act(16, "abort", "'project': 'C', 'cost': 2.5");
        story.Act(16, "archive");
        return story.Events;
    }
}

using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Audit.Tests;

public sealed class SentenceTests
{
    private static readonly Dictionary<string, string> Expected = new()
    {
        ["portfolio-defined"] =
            "defined the portfolio 'discovery', with 3 projects and 3 labs, to start at 2027-01-04 08:00:00Z",
        ["decision-made"] = "decided to start task 'make' of project 'B' in lab 'lab-2', expecting a profit of 4,322. "
            + "The priority rule answered, because the planner failed",
        ["command-dispatched"] = "sent the command 'c1' to the queue 'amsaa.commands.discovery.lab-2'",
        ["task-started"] = "reported that task 'make' of project 'B' in lab 'lab-2' started",
        ["task-completed"] = "reported that task 'make' of project 'B' in lab 'lab-2' succeeded "
            + "with the outcome 'made', at a cost of 52.5",
        ["report-rejected"] = "sent the report 'r1' on the command 'c1', which was rejected (report id reused). "
            + "/ The id 'r1' was accepted",
        ["lab-notified"] = "told a lab of the event at version 4",
        ["command-unclaimed"] =
            "flagged that nobody had picked up task 'screen' of project 'A' in lab 'lab-1' by 2027-01-04 20:00:00Z",
        ["task-overdue"] =
            "flagged task 'screen' of project 'A' in lab 'lab-1' as overdue: it was due at 2027-01-11 23:00:00Z",
        ["task-declined"] = "reported that lab 'lab-2' declines task 'screen' of project 'A'. / No reagent",
        ["finish-revised"] = "reported that task 'screen' of project 'A' in lab 'lab-1' is expected to end "
            + "at 2027-01-11 23:00:00Z. / Repeat run",
        ["lab-down"] = "reported that lab 'lab-1' is down until 2027-02-01 07:00:00Z. "
            + "It lost task 'screen' of project 'A', at a cost of 80. / Freezer",
        ["lab-up"] = "reported that lab 'lab-1' is working",
        ["portfolio-revised"] = "revised the portfolio. / Approval from now on",
        ["portfolio-paused"] = "paused the portfolio. / Because",
        ["portfolio-archived"] = "archived the portfolio. / Because",
        ["portfolio-resumed"] = "resumed the portfolio. / Because",
        ["decision-requested"] = "asked for a new decision. / Because",
        ["project-held"] = "put project 'A' on hold. / Because",
        ["project-dropped"] = "dropped project 'A'. / Because",
        ["project-resumed"] = "resumed project 'A'. / Because",
        ["task-pinned"] = "pinned task 'make' of project 'B', to start at its next chance in lab 'lab-2'. "
            + "That was expected to cost 120.5 ± 20.5. / Promised",
        ["task-unpinned"] = "unpinned task 'make' of project 'B'. / Because",
        ["task-aborted"] = "aborted task 'make' of project 'C' in lab 'lab-2', at a cost of 2.5. / Because",
        ["command-withdrawn"] = "withdrew the command for task 'screen' of project 'A' in lab 'lab-1'. / Because",
        ["task-corrected"] = "corrected task 'make' of project 'B' in lab 'lab-2': its result from success to failure, "
            + "its outcome from 'made' to none, its cost from 50 to 61 and its revenue from 1,000 to none. / Because",
        ["proposal-accepted"] =
            "accepted the proposal at version 27, and so started task 'make' of project 'C' in lab 'lab-2'. / Because",
        ["proposal-rejected"] = "rejected the proposal at version 25. / Because",
    };

    public static TheoryData<string> Types => [.. EventJson.Types.Keys.Order(StringComparer.Ordinal)];

    [Theory]
    [MemberData(nameof(Types))]
    public void Every_type_of_event_has_a_sentence_and_is_in_the_manual(string type)
    {
        string data = File.ReadAllText(Repository.PathOf($"tests/Amsaa.Scheduler.Domain.Tests/Snapshots/{type}.json"));
        var stored = new StoredEvent
        {
            Portfolio = "p",
            Version = 1,
            Type = type,
            Format = 1,
            Actor = "http:Planning",
            OccurredAt = default,
            RecordedAt = default,
            Data = data,
        };

        HistoryEntry entry = HistoryEntry.Of(new FoldedEvent(stored, EventJson.Read(type, 1, data), null, null));

        string told = $"{entry.Sentence} / {entry.Reason}".Replace('"', '\'');
        Assert.StartsWith($"'Planning' (a claimed name) {Expected[type]}", told);
        Assert.Contains($"`{type}`", File.ReadAllText(Repository.PathOf("docs/events.md")));
    }
}

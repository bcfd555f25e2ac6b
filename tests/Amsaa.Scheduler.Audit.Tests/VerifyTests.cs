using System.Text.Json.Nodes;
using Amsaa.Scheduler.Audit.Exporting;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Audit.Verifying;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Storage.Sqlite;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Audit.Tests;

[Collection(nameof(RecordedLog))]
public sealed class VerifyTests(RecordedLog log) : RecordedLogTest(log)
{
    private const string Columns = "type, format, actor, occurred_at, recorded_at, trace, data, hash";

    // Versions pass through negative numbers, so that no two are ever equal.
    private const string MakePositive = "UPDATE events SET version = -version WHERE version < 0;";
    private const string MakeRoomAtFive =
        $"UPDATE events SET version = -version - 1 WHERE version >= 5; {MakePositive}";

    private const string DropTheKey =
        "CREATE TABLE loose AS SELECT * FROM events; DROP TABLE events; ALTER TABLE loose RENAME TO events;";

    [Fact]
    public async Task A_whole_log_passes_and_what_could_not_be_shown_is_said()
    {
        List<StoredEvent> events = await EventsAsync();

        Finished verify = await AmsaaAsync("verify");

        Assert.Equal(0, verify.ExitCode);
        Assert.Contains($"whole up to version {events.Count}, whose hash is {events[^1].Hash}", verify.Output);
        Assert.Contains("may have been cut off, or the whole log rewritten", verify.Output);
    }

    [Fact]
    public async Task Damage_is_a_failure_with_its_version()
    {
        StoreFile.Run(StorePath, "DELETE FROM events WHERE version = 6");

        Finished verify = await AmsaaAsync("verify", "--json");

        Assert.Equal((1, 6), (verify.ExitCode, (long)JsonNode.Parse(verify.Output)!["failures"]![0]!["version"]!));
    }

    [Theory]
    [InlineData("UPDATE events SET data = replace(data, 'rival', 'friend')", "project-dropped")]
    [InlineData("UPDATE events SET actor = 'http:Finance' WHERE type = 'project-held'", "project-held")]
    [InlineData("UPDATE events SET data = data || char(0) || char(10) WHERE type = 'lab-up'", "lab-up")]
    [InlineData("UPDATE events SET data = replace(data, '\"start\":[', '\"start\":[null,') WHERE version = 2", "2")]
    [InlineData("UPDATE events SET occurred_at = 'yesterday' WHERE version = 4", "4")]
    [InlineData("DELETE FROM events WHERE version = 1", "1")]
    [InlineData("DELETE FROM events WHERE version = 6; UPDATE events SET version = version - 1 WHERE version > 6", "6")]
    [InlineData($"{MakeRoomAtFive} INSERT INTO events SELECT portfolio, 5, {Columns} FROM events WHERE version=3", "5")]
    [InlineData($"INSERT INTO events SELECT portfolio, 0, {Columns} FROM events WHERE version = 3", "1")]
    [InlineData($"{DropTheKey} INSERT INTO events SELECT * FROM events WHERE version = 3", "4")]
    [InlineData($"UPDATE events SET version = version - 15 WHERE version IN (7, 8); {MakePositive}", "7")]
    public async Task Tampering_is_named_in_the_store_and_again_in_its_export(string tampering, string place)
    {
        List<StoredEvent> events = await EventsAsync();
        long version = events.Find(stored => stored.Type == place)?.Version ?? long.Parse(place, null);
        StoreFile.Run(StorePath, tampering);

        Verdict verdict = await VerifyAsync();
        using var store = new SqliteEventStore(StorePath, readOnly: true);
        var replay = new LogReplay(LogRow.InStoreAsync(store, RecordedLog.Id, Cancel));
        await using FileStream export = File.Create(Beside("log.jsonl"), 1);
        await ExportLines.WriteAsync(replay.AllEventsAsync(Cancel), export);
        export.Position = 0;
        var exported = new LogReplay(ExportLines.Read(export).ToAsyncEnumerable());
        StoredEvent last = (await exported.AllEventsAsync(Cancel).LastAsync(Cancel)).Stored;
        Finished script = await DocumentedScript.RunAsync(Beside("log.jsonl"));

        Assert.Equal((VerdictResult.Failed, 1), (verdict.Result, script.ExitCode));
        Assert.Equal((version, version), (verdict.Failures[0].Version, exported.Damage!.Version));
        Assert.Contains($"breaks at version {version}.", script.Error);
        Assert.Equal(events[^1].Hash, last.Hash);
    }

    [Fact]
    public async Task A_repeat_at_the_edge_of_a_page_is_not_passed_over()
    {
        List<StoredEvent> events = await EventsAsync();
        StoredEvent request = events[^1] with { Type = "decision-requested", Data = """{"reason":"Again"}""" };
        await Forger.RewriteAsync(StorePath, [.. events, .. Enumerable.Repeat(request, 300)]);
        StoreFile.Run(StorePath, $"{DropTheKey} INSERT INTO events SELECT * FROM events WHERE version = 256");

        Assert.Contains("at version 257: an event numbered 256 is in its place", await FailureAsync());
    }

    [Fact]
    public async Task A_chain_that_was_made_again_must_still_keep_time_and_make_sense()
    {
        List<StoredEvent> events = await EventsAsync();

        await Forger.RewriteAsync(StorePath, [.. events, events[3]]);
        Assert.Contains($"version {events.Count + 1}: the event was recorded earlier", await FailureAsync());

        await Forger.RewriteAsync(StorePath, events.Where(stored => stored.Version != 2));
        Assert.Contains("version 2: there is no command", await FailureAsync());
    }

    [Fact]
    public async Task An_export_cannot_go_on_with_the_events_of_another_portfolio()
    {
        List<StoredEvent> events = await EventsAsync();
        StoredEvent foreign = HashChain.Empty.Follow(events[0]).Seal(events[1] with { Portfolio = "other" });
        var replay = new LogReplay(new LogRow[] { new(events[0]), new(foreign) }.ToAsyncEnumerable());

        await replay.AllEventsAsync(Cancel).LastAsync(Cancel);

        Assert.Contains("version 2: the event is of another portfolio", replay.Warning);
    }

    [Fact]
    public void Of_many_issues_those_that_come_first_in_the_log_are_listed()
    {
        var issues = new VerificationIssues();
        issues.Add(null, "Not about the log");
        for (int version = 25; version > 0; version--)
        {
            issues.Add(version, "Because");
        }

        Assert.Equal(26, issues.Count);
        Assert.Equal(Enumerable.Range(1, 20), issues.First.Select(issue => (int)issue.Version!));
    }

    [Theory]
    [InlineData("verify --redecid --portfolio x", "Did you mean \"--redecide\"?")]
    [InlineData("verify", "Give --portfolio, or the file of an export")]
    [InlineData("verify nowhere.jsonl", "cannot be read")]
    [InlineData("verify -", "Standard input is empty")]
    public async Task Misuse_is_told_apart_from_damage(string arguments, string message)
    {
        Finished verify = await AmsaaProcess.RunAsync(arguments.Split(' '));

        Assert.Equal(2, verify.ExitCode);
        Assert.Contains(message, verify.Error);
    }

    private async Task<string> FailureAsync() => Assert.Single((await VerifyAsync()).Failures).Reason;
}

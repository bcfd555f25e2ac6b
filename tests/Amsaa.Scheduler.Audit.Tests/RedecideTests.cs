using System.Text.Json.Nodes;
using Amsaa.Planning;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Audit.Verifying;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Storage.Sqlite;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Audit.Tests;

[Collection(nameof(LivedLog))]
public sealed class RedecideTests(LivedLog log) : LivedLogTest(log)
{
    public static TheoryData<string, int> Daemons => [.. Planners.Names.Select(planner => (planner, 15)), (Planners.Default, 0), (Planners.Default, 1)];

    [Theory]
    [MemberData(nameof(Daemons))]
    public async Task Decisions_made_under_a_real_deadline_are_the_same_in_another_process_with_other_threads(string planner, int deadlineMs)
    {
        File.Delete(StorePath);
        await LivedLog.LiveAsync(HostedDaemon.SettingsFor(StorePath) with { Planner = planner, Deadline = TimeSpan.FromMilliseconds(deadlineMs) });
        JsonNode[] decisions = [.. (await Forger.ReadAsync(StorePath)).Where(stored => stored.Type == "decision-made").Select(stored => JsonNode.Parse(stored.Data)!)];

        await using ChildProcess verify = AmsaaProcess.Start(
            new Dictionary<string, string> { ["DOTNET_PROCESSOR_COUNT"] = $"{Environment.ProcessorCount + 3}" },
            "verify", "--store", $"sqlite:{StorePath}", "--portfolio", LivedLog.Id, "--redecide", "--json");
        Finished finished = await verify.WaitForExitAsync();

        Assert.True(finished.ExitCode == 0, finished.Output + finished.Error);
        JsonNode verdict = JsonNode.Parse(finished.Output)!;
        int fallbacks = decisions.Count(decision => decision["fallback"] is not null);
        Assert.Equal(
            (fallbacks > 0 ? "passed-with-fallbacks" : "passed", decisions.Length - fallbacks, fallbacks),
            (verdict.Text("result"), (int)verdict["decisions"]!["same"]!, (int)verdict["decisions"]!["fallbacks"]!));
    }

    [Fact]
    public async Task A_forged_decision_passes_the_chain_but_not_this()
    {
        await Forger.EndWithAsync(StorePath, 2, data => data["start"]!.AsArray().RemoveAt(0));

        Finished chain = await AmsaaAsync("verify"), again = await AmsaaAsync("verify", "--redecide");

        Assert.Equal((0, 1), (chain.ExitCode, again.ExitCode));
        Assert.Contains("The decision at version 2 is not genuine: it starts task", again.Output);
    }

    [Theory]
    [InlineData("""{"expectedProfit":1}""", "records expectedProfit as 1")]
    [InlineData("""{"proposal":true}""", "records proposal as true")]
    [InlineData("""{"seed":7}""", "its seed is 7")]
    [InlineData("""{"plannedOnVersion":2}""", "was not the latest")]
    [InlineData("""{"plannedOnVersion":4}""", "was not the latest")]
    [InlineData("""{"plannedFor":"2020-01-01T00:00:00Z"}""", "a time before version 3")]
    [InlineData("""{"plannedFor":"2999-01-01T00:00:00Z"}""", "a time after it was recorded")]
    [InlineData("""{"work":{"scenarios":-1,"priceSteps":0,"proofs":0}}""", "none that the daemon records")]
    [InlineData("""{"fallback":"deadline","elapsedMs":100,"start":[]}""", "it starts nothing")]
    [InlineData("""{"fallback":"memory","start":[]}""", "it starts nothing")]
    [InlineData("""{"fallback":"deadline","elapsedMs":0}""", "took little of its deadline")]
    [InlineData("""{"fallback":"error"}""", "records no error")]
    [InlineData("""{"fallback":"stall"}""", "a task was running")]
    [InlineData("""{"fallback":"size"}""", "read under any deadline")]
    [InlineData("""{"fallback":"whim"}""", "no fallback \"whim\"")]
    [InlineData("""{"planner":"oracle","seed":7}""", "its seed is 7")]
    public async Task A_forger_cannot_choose_the_inputs_or_hide_behind_a_fallback(string changes, string reason)
    {
        await ForgeSecondDecisionAsync(changes);

        Verdict verdict = await VerifyAsync();

        Assert.Equal((VerdictResult.Failed, 4, 1), (verdict.Result, Assert.Single(verdict.Failures).Version, verdict.Decisions!.Failed));
        Assert.Contains(reason, verdict.Failures[0].Reason);
    }

    [Fact]
    public async Task A_decision_that_nothing_called_for_and_a_changed_acceptance_that_says_it_is_not_both_fail()
    {
        List<StoredEvent> events = await Forger.ReadAsync(StorePath);
        await Forger.EndWithAsync(StorePath, events.Count, data => data["start"]!.AsArray().Clear());
        Assert.Contains("unchanged, but starts other work", Assert.Single((await VerifyAsync()).Failures).Reason);

        JsonNode again = JsonNode.Parse(events[1].Data)!;
        (again["plannedOnVersion"], again["seed"], again["plannedFor"], again["start"]) = (2, Convert.ToInt64(events[1].Hash[..12], 16), events[1].RecordedAt, new JsonArray());
        await Forger.RewriteAsync(StorePath, [events[0], events[1], events[1] with { Data = again.ToJsonString() }]);
        Assert.Contains("no decision was due", Assert.Single((await VerifyAsync()).Failures).Reason);
    }

    [Theory]
    [InlineData("""{"plannerVersion":99}""")]
    [InlineData("""{"planner":"oracle"}""")]
    public async Task Another_planner_is_not_checked_and_never_passed(string changes)
    {
        await ForgeSecondDecisionAsync(changes);

        Finished verify = await AmsaaAsync("verify", "--redecide");

        Assert.Equal(1, verify.ExitCode);
        Assert.StartsWith($"{LivedLog.Id}: incomplete", verify.Output);
        Assert.Contains("The decision at version 4 is not checked", verify.Output);
    }

    [Fact]
    public async Task A_huge_count_of_work_shows_progress_and_stops_at_Ctrl_C()
    {
        await ForgeSecondDecisionAsync($$$"""{"planner":"amsaa","plannerVersion":{{{Planning.Planners.VersionOf("amsaa")}}},"work":{"scenarios":2000000000,"priceSteps":0,"proofs":0}}""");
        await using ChildProcess verify = AmsaaProcess.Start("verify", "--store", $"sqlite:{StorePath}", "--portfolio", LivedLog.Id, "--redecide");

        await verify.WaitForTextAsync("Checking version 4");

        Assert.Equal(130, (await verify.InterruptAsync()).ExitCode);
    }

    private Task ForgeSecondDecisionAsync(string changes) => Forger.EndWithAsync(StorePath, 4, changes);

    private async Task<Verdict> VerifyAsync()
    {
        using var store = new SqliteEventStore(StorePath, readOnly: true);
        return await new Verification(LivedLog.Id, new VerificationIssues(), null, new RedecideSettings([])).RunAsync(new LogReplay(LogRow.InStoreAsync(store, LivedLog.Id, default)), default);
    }
}

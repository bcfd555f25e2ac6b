using System.Text.Json.Nodes;
using Amsaa.Planning;
using Amsaa.Scheduler.Audit.Verifying;
using Amsaa.Scheduler.Storage;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Audit.Tests;

[Collection(nameof(RecordedLog))]
public sealed class RedecideTests(RecordedLog log) : RecordedLogTest(log)
{
    public static TheoryData<string, int> Daemons =>
        [.. Planners.Names.Select(planner => (planner, 15)), (Planners.Default, 0), (Planners.Default, 1)];

    [Theory]
    [MemberData(nameof(Daemons))]
    public async Task Decisions_made_under_a_real_deadline_are_the_same_in_another_process_with_other_threads(
        string planner, int deadlineMs)
    {
        File.Delete(StorePath);
        await RecordedLog.RecordAsync(StorePath, planner, deadlineMs);
        List<StoredEvent> decisions = (await EventsAsync()).FindAll(stored => stored.Type == "decision-made");
        int fallbacks = decisions.Count(decision => JsonNode.Parse(decision.Data)!["fallback"] is not null);

        await using ChildProcess verify = AmsaaProcess.Start(
            new Dictionary<string, string> { ["DOTNET_PROCESSOR_COUNT"] = $"{Environment.ProcessorCount + 3}" },
            "verify", "--store", Store, "--portfolio", RecordedLog.Id, "--redecide", "--json");
        Finished finished = await verify.WaitForExitAsync();

        Assert.True(finished.ExitCode == 0, finished.Output + finished.Error);
        JsonNode verdict = JsonNode.Parse(finished.Output)!;
        Assert.Equal(
            (fallbacks > 0 ? "passed-with-fallbacks" : "passed", decisions.Count - fallbacks, fallbacks),
            (verdict.Text("result"), (int)verdict["decisions"]!["same"]!, (int)verdict["decisions"]!["fallbacks"]!));
    }

    [Fact]
    public async Task A_forged_decision_passes_the_chain_but_not_this()
    {
        await Forger.EndWithAsync(StorePath, 2, data => data["start"]!.AsArray().RemoveAt(0));

        Verdict chain = await VerifyAsync();
        Finished again = await AmsaaAsync("verify", "--redecide");

        Assert.Equal((VerdictResult.Passed, 1), (chain.Result, again.ExitCode));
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
    [InlineData("""{"fallback":null,"error":"Boom"}""", "an error but no fallback")]
    [InlineData("""{"settings":{"neverStall":false,"threads":1,"memoryCapBytes":1}}""", "none that the daemon records")]
    [InlineData("""{"fallback":"stall"}""", "a task was running")]
    [InlineData("""{"fallback":"size"}""", "read under any deadline")]
    [InlineData("""{"fallback":"whim"}""", "no fallback \"whim\"")]
    [InlineData("""{"planner":"oracle","seed":7}""", "its seed is 7")]
    public async Task A_forger_cannot_choose_the_inputs_or_hide_behind_a_fallback(string changes, string reason)
    {
        await ForgeSecondDecisionAsync(changes);

        Verdict verdict = await RedecideAsync();

        VerificationIssue failure = Assert.Single(verdict.Failures);
        Assert.Equal((VerdictResult.Failed, 4, 1), (verdict.Result, failure.Version, verdict.Decisions!.Failed));
        Assert.Contains(reason, failure.Reason);
    }

    [Fact]
    public async Task A_decision_by_anyone_but_the_daemon_fails()
    {
        List<StoredEvent> events = await EventsAsync();
        await Forger.RewriteAsync(StorePath, [events[0], events[1] with { Actor = "http:Finance" }]);

        Assert.Contains("only the daemon decides", Assert.Single((await RedecideAsync()).Failures).Reason);
    }

    [Fact]
    public async Task A_changed_acceptance_that_claims_to_be_unchanged_fails()
    {
        await Forger.EndWithAsync(StorePath, (await EventsAsync()).Count, data => data["start"]!.AsArray().Clear());

        Assert.Contains("unchanged, but starts other work", Assert.Single((await RedecideAsync()).Failures).Reason);
    }

    [Fact]
    public async Task A_decision_that_nothing_called_for_fails()
    {
        List<StoredEvent> events = await EventsAsync();
        StoredEvent first = events[1];
        JsonNode again = JsonNode.Parse(first.Data)!;
        again["plannedOnVersion"] = first.Version;
        again["seed"] = Convert.ToInt64(first.Hash[..12], 16);
        again["plannedFor"] = first.RecordedAt;
        again["start"] = new JsonArray();
        await Forger.RewriteAsync(StorePath, [events[0], first, first with { Data = again.ToJsonString() }]);

        Assert.Contains("no decision was due", Assert.Single((await RedecideAsync()).Failures).Reason);
    }

    [Theory]
    [InlineData("""{"plannerVersion":99}""")]
    [InlineData("""{"planner":"oracle"}""")]
    public async Task Another_planner_is_not_checked_and_never_passed(string changes)
    {
        await ForgeSecondDecisionAsync(changes);

        Finished verify = await AmsaaAsync("verify", "--redecide");

        Assert.Equal(1, verify.ExitCode);
        Assert.StartsWith($"{RecordedLog.Id}: incomplete", verify.Output);
        Assert.Contains("The decision at version 4 is not checked", verify.Output);
    }

    [Fact]
    public async Task A_huge_count_of_work_shows_progress_and_stops_at_Ctrl_C()
    {
        await ForgeSecondDecisionAsync($$"""
            {
              "planner": "amsaa",
              "plannerVersion": {{Planners.VersionOf("amsaa")}},
              "work": {"scenarios": 2000000000, "priceSteps": 0, "proofs": 0}
            }
            """);
        await using ChildProcess verify =
            AmsaaProcess.Start("verify", "--store", Store, "--portfolio", RecordedLog.Id, "--redecide");

        await verify.WaitForTextAsync("Checking version 4");

        Assert.Equal(130, (await verify.InterruptAsync()).ExitCode);
    }

    private Task ForgeSecondDecisionAsync(string changes) => Forger.EndWithAsync(StorePath, 4, changes);

    private Task<Verdict> RedecideAsync() => VerifyAsync(new RedecideSettings([]));
}

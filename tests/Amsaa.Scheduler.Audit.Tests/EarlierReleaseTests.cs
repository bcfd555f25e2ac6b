using System.Text.Json.Nodes;
using Amsaa.Planning;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Audit.Verifying;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Storage.Sqlite;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Audit.Tests;

/// <summary>The real program is the earlier release. The later one is this code with a planner's version raised.</summary>
[Collection(nameof(RecordedLog))]
public sealed class EarlierReleaseTests(RecordedLog log) : RecordedLogTest(log)
{
    private static string Itself => string.Join(' ', AmsaaProcess.Command.Select(word => $"\"{word}\""));

    [Fact]
    public async Task A_decision_records_the_release_that_the_program_says_it_is()
    {
        Finished version = await AmsaaProcess.RunAsync("--version");

        JsonNode first = JsonNode.Parse((await DecisionsAsync())[0].Data)!;

        Assert.Equal(version.Output.Trim(), first.Text("release"));
    }

    [Fact]
    public async Task Without_it_the_release_to_install_is_named()
    {
        Verdict verdict = await VerifyAsLaterReleaseAsync();

        Assert.Equal(VerdictResult.Incomplete, verdict.Result);
        Assert.Equal((await DecisionsAsync()).Length, verdict.Decisions!.NotChecked);
        Assert.Contains($"Install release {Releases.Current}, which made it", verdict.Decisions.Skipped[0].Reason);
    }

    [Fact]
    public async Task Each_release_answers_for_its_own_stretch()
    {
        StoredEvent[] decisions = await DecisionsAsync();
        await UpgradeAtAsync(decisions[3].Version);

        Verdict verdict = await VerifyAsLaterReleaseAsync(await EarlierRelease.OpenAsync(AmsaaProcess.Command, Cancel));

        DecisionsChecked made = verdict.Decisions!;
        Assert.Equal((4, 0, 0), (made.Same + made.Fallbacks, made.NotChecked, verdict.FailureCount));
        Assert.Equal(
            [(true, decisions[0].Version, decisions[2].Version, 3L), (false, decisions[3].Version, decisions[3].Version, 1L)],
            made.AnsweredBy.Select(by => (by.Command is not null, by.FirstVersion, by.LastVersion, by.Decisions)));
    }

    [Fact]
    public async Task A_forgery_in_the_earlier_stretch_fails_the_log()
    {
        await Forger.EndWithAsync(StorePath, 4, data => data["expectedProfit"] = 1);

        Verdict verdict = await VerifyAsLaterReleaseAsync(await EarlierRelease.OpenAsync(AmsaaProcess.Command, Cancel));

        Assert.Equal((VerdictResult.Failed, 1), (verdict.Result, verdict.Decisions!.Failed));
        Assert.Equal(4, Assert.Single(verdict.Failures).Version);
        Assert.Contains("records expectedProfit as 1", verdict.Failures[0].Reason);
    }

    [Theory]
    [InlineData("""{"plannerVersion":99}""", "did not check it either")]
    [InlineData("""{"plannerVersion":99,"release":"0.0.7"}""", "Install release 0.0.7")]
    [InlineData("""{"plannerVersion":99,"release":null}""", "Install release 0.1.0")]
    public async Task A_decision_that_no_release_makes_again_is_never_passed(string changes, string advice)
    {
        await Forger.EndWithAsync(StorePath, 4, changes);

        Finished verify = await AmsaaAsync("verify", "--redecide", "--earlier", Itself, "--earlier", Itself, "--json");

        JsonNode decisions = JsonNode.Parse(verify.Output)!["decisions"]!;
        Assert.Equal((1, 1), (verify.ExitCode, (int)decisions["notChecked"]!));
        Assert.Contains(advice, decisions["skipped"]![0]!.Text("reason"));
    }

    [Theory]
    [InlineData("--redecide", "no-such-program", "cannot be run as a release of amsaa: No such file")]
    [InlineData("--redecide", " ", "it is blank")]
    [InlineData("--redecide", "echo hello", "its --version printed \"hello --version\"")]
    [InlineData("--json", "amsaa", "Give --redecide too")]
    public async Task A_command_that_cannot_serve_is_refused(string flag, string command, string reason)
    {
        Finished verify = await AmsaaAsync("verify", flag, "--earlier", command);

        Assert.Equal(2, verify.ExitCode);
        Assert.Contains(reason, verify.Error + verify.Output);
    }

    [Theory]
    [InlineData(30, 30, 0, null)]
    [InlineData(30, 29, 0, "only 29 of these 30")]
    [InlineData(29, 30, 0, "only up to version 129")]
    [InlineData(30, 5, 1, null)]
    public void A_stretch_counts_only_when_the_verdicts_account_for_every_decision(
        int read, int genuine, int forged, string? refusal)
    {
        List<ExportedDecision> decisions = [.. Enumerable.Range(101, 30).Select(at => new ExportedDecision(at, null, 0))];
        var stretch = new Stretch(new DecisionMaker("0.1.0", "amsaa", 1), new ExportedDecision(100, null, 0), decisions);
        VerificationIssue[] failures = [.. Enumerable.Range(101, forged).Select(at => new VerificationIssue(at, "Forged"))];
        StretchAnswer Answer() => StretchAnswer.Of(stretch, VerdictOf(100, 40, []), VerdictOf(100 + read, 40 + genuine, failures));

        if (refusal is null)
        {
            Assert.Equal((forged, forged == 0 ? 0 : 30 - forged), (Answer().NotGenuine.Count, Answer().Skipped.Count));
        }
        else
        {
            Assert.Contains(refusal, Assert.Throws<EarlierReleaseException>(Answer).Message);
        }
    }

    private static Verdict VerdictOf(long events, long same, VerificationIssue[] failures)
    {
        var decisions = new DecisionsChecked(same, 0, 0, failures.Length, null, null, [], []);
        return new Verdict(RecordedLog.Id, default, events, null, failures.Length, failures, null, decisions, []);
    }

    private async Task<StoredEvent[]> DecisionsAsync() =>
        [.. (await Forger.ReadAsync(StorePath)).Where(stored => stored.Type == "decision-made")];

    /// <summary>Ends the log with that decision, as the later release would have made it.</summary>
    private Task UpgradeAtAsync(long version) =>
        Forger.EndWithAsync(StorePath, version, data => data["plannerVersion"] = (int)data["plannerVersion"]! + 1);

    private async Task<Verdict> VerifyAsLaterReleaseAsync(params EarlierRelease[] earlier)
    {
        Dictionary<string, int> raised = new() { [Planners.Default] = Planners.VersionOf(Planners.Default) + 1 };
        var settings = new RedecideSettings(earlier) { PlannerVersions = raised };
        using var store = new SqliteEventStore(StorePath, readOnly: true);
        var replay = new LogReplay(LogRow.InStoreAsync(store, RecordedLog.Id, Cancel));
        return await new Verification(RecordedLog.Id, new VerificationIssues(), null, settings).RunAsync(replay, Cancel);
    }
}

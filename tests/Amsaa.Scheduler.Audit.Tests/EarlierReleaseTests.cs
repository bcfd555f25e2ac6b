using System.Text.Json.Nodes;
using Amsaa.Planning;
using Amsaa.Scheduler.Audit.Verifying;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Storage;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Audit.Tests;

/// <summary>The real program is the earlier release. The later one is this code with a planner's version up.</summary>
[Collection(nameof(RecordedLog))]
public sealed class EarlierReleaseTests(RecordedLog log) : RecordedLogTest(log)
{
    private static readonly Lazy<Task<EarlierRelease>> Itself =
        new(() => EarlierRelease.OpenAsync(AmsaaProcess.Command, CancellationToken.None));

    [Fact]
    public async Task A_decision_records_the_release_that_the_program_says_it_is()
    {
        JsonNode first = JsonNode.Parse((await DecisionsAsync())[0].Data)!;

        Assert.Equal((await Itself.Value).Release, first.Text("release"));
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
        long[] versions = [.. (await DecisionsAsync()).Select(decision => decision.Version)];
        await UpgradeAtAsync(versions[3]);
        EarlierRelease earlier = await Itself.Value;

        Verdict verdict = await VerifyAsLaterReleaseAsync(earlier);

        Assert.Equal((4, 0, 0), CountsIn(verdict));
        Assert.Equal(
            [
                new ReleaseAnswer(Releases.Current, earlier.Command, versions[0], versions[2], Decisions: 3),
                new ReleaseAnswer(Releases.Current, Command: null, versions[3], versions[3], Decisions: 1),
            ],
            verdict.Decisions!.AnsweredBy);
    }

    [Fact]
    public async Task A_release_is_not_credited_with_the_decisions_before_its_stretch()
    {
        await Forger.EndWithAsync(StorePath, 4, """{"release":null}""");
        string script = $"""if [ "$3" = --version ]; then echo {Releases.First}; else exec "$@"; fi""";
        EarlierRelease first = await OpenScriptAsync(script, AmsaaProcess.Command);

        Verdict verdict = await VerifyAsLaterReleaseAsync(first);

        Assert.Equal((1, 1, 0), CountsIn(verdict));
        Assert.Equal([new ReleaseAnswer(Releases.First, first.Command, 4, 4, 1)], verdict.Decisions!.AnsweredBy);
    }

    [Fact]
    public async Task A_forgery_in_the_earlier_stretch_fails_the_log()
    {
        await Forger.EndWithAsync(StorePath, 4, data => data["expectedProfit"] = 1);

        Verdict verdict = await VerifyAsLaterReleaseAsync(await Itself.Value);

        Assert.Equal((VerdictResult.Failed, (1, 0, 1)), (verdict.Result, CountsIn(verdict)));
        Assert.Equal(4, Assert.Single(verdict.Failures).Version);
        Assert.Contains("records expectedProfit as 1", verdict.Failures[0].Reason);
    }

    [Fact]
    public async Task A_decision_that_the_earlier_release_skips_is_not_counted_with_those_that_it_made_again()
    {
        List<StoredEvent> events = await EventsAsync();
        StoredEvent late = events[3] with { RecordedAt = events[3].RecordedAt.AddHours(1) };
        await Forger.RewriteAsync(StorePath, [.. events[..3], late]);

        Verdict verdict = await VerifyAsLaterReleaseAsync(await Itself.Value);

        Assert.Equal((VerdictResult.Incomplete, (1, 1, 0)), (verdict.Result, CountsIn(verdict)));
        Assert.Contains("was not recorded until", Assert.Single(verdict.Decisions!.Skipped).Reason);
        Assert.Equal(1, Assert.Single(verdict.Decisions.AnsweredBy).Decisions);
    }

    [Fact]
    public async Task A_command_that_gives_no_verdict_checks_nothing_and_the_next_of_its_release_is_asked()
    {
        StoreFile.Run(StorePath, "DELETE FROM events WHERE version > 2");
        EarlierRelease mute = await OpenScriptAsync($"echo {Releases.Current}");

        Verdict alone = await VerifyAsLaterReleaseAsync(mute);
        Verdict withAnother = await VerifyAsLaterReleaseAsync(mute, await Itself.Value);

        Assert.Equal(((0, 1, 0), (1, 0, 0)), (CountsIn(alone), CountsIn(withAnother)));
        Assert.Contains("did not answer: it gave no verdict", alone.Decisions!.Skipped[0].Reason);
    }

    [Fact]
    public async Task A_decision_that_its_own_release_cannot_make_again_is_never_passed()
    {
        await Forger.EndWithAsync(StorePath, 2, """{"plannerVersion":99}""");
        string itself = string.Join(' ', AmsaaProcess.Command.Select(word => $"\"{word}\""));

        Finished verify = await AmsaaAsync("verify", "--redecide", "--earlier", itself, "--earlier", itself, "--json");

        JsonNode decisions = JsonNode.Parse(verify.Output)!["decisions"]!;
        Assert.Equal((1, 1), (verify.ExitCode, (int)decisions["notChecked"]!));
        Assert.Contains("did not check it either", decisions["skipped"]![0]!.Text("reason"));
    }

    [Theory]
    [InlineData("""{"plannerVersion":99,"release":"0.0.7"}""", "Install release 0.0.7")]
    [InlineData("""{"plannerVersion":99,"release":null}""", "Install release 0.1.0")]
    public async Task A_release_is_not_asked_about_the_decisions_of_another(string changes, string advice)
    {
        await Forger.EndWithAsync(StorePath, 4, changes);

        Verdict verdict = await VerifyAsync(new RedecideSettings([await Itself.Value]));

        Assert.Equal((VerdictResult.Incomplete, (1, 1, 0)), (verdict.Result, CountsIn(verdict)));
        Assert.Contains(advice, verdict.Decisions!.Skipped[0].Reason);
        Assert.DoesNotContain("did not check it either", verdict.Decisions.Skipped[0].Reason);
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

    private static (long MadeAgain, long NotChecked, long Failed) CountsIn(Verdict verdict) =>
        (verdict.Decisions!.Same + verdict.Decisions.Fallbacks, verdict.Decisions.NotChecked, verdict.FailureCount);

    private static Task<EarlierRelease> OpenScriptAsync(string script, params string[] arguments) =>
        EarlierRelease.OpenAsync(["sh", "-c", script, "sh", .. arguments], Cancel);

    private async Task<StoredEvent[]> DecisionsAsync() =>
        [.. (await EventsAsync()).Where(stored => stored.Type == "decision-made")];

    /// <summary>Ends the log with that decision, as the later release would have made it.</summary>
    private Task UpgradeAtAsync(long version) =>
        Forger.EndWithAsync(StorePath, version, data => data["plannerVersion"] = (int)data["plannerVersion"]! + 1);

    private Task<Verdict> VerifyAsLaterReleaseAsync(params EarlierRelease[] earlier)
    {
        Dictionary<string, int> raised = new() { [Planners.Default] = Planners.VersionOf(Planners.Default) + 1 };
        return VerifyAsync(new RedecideSettings(earlier) { PlannerVersions = raised });
    }
}

using Amsaa.Scheduler.Audit.Verifying;

namespace Amsaa.Scheduler.Audit.Tests;

/// <summary>A stretch of 30 decisions, from version 101, after a log in which 40 were made again.</summary>
public sealed class StretchAnswerTests
{
    private static readonly Stretch Stretch = new(
        new DecisionMaker("0.1.0", "amsaa", 1), DecisionAt(100), [.. Enumerable.Range(101, 30).Select(DecisionAt)]);

    private static readonly Verdict Before = VerdictOf(events: 100, same: 40);

    [Fact]
    public void Every_decision_counts_when_the_verdicts_differ_by_that_many()
    {
        StretchAnswer answer = StretchAnswer.Of(Stretch, Before, VerdictOf(130, same: 70));

        Assert.Equal((0, 0), (answer.NotGenuine.Count, answer.Skipped.Count));
    }

    [Fact]
    public void A_forgery_stands_even_when_the_other_decisions_are_in_doubt()
    {
        StretchAnswer answer = StretchAnswer.Of(Stretch, Before, VerdictOf(130, same: 45, forged: [101]));

        Assert.Equal((1, 29), (answer.NotGenuine.Count, answer.Skipped.Count));
    }

    [Fact]
    public void Nothing_counts_when_a_decision_is_neither_made_again_nor_listed()
    {
        AssertRefused("only 29 of these 30", Before, VerdictOf(130, same: 69));
        AssertRefused("only 28 of these 30", Before, VerdictOf(130, same: 68, skipped: [101, 101]));
    }

    [Fact]
    public void Nothing_counts_when_either_run_stopped_short()
    {
        AssertRefused("only up to version 129", Before, VerdictOf(129, same: 70));
        AssertRefused("only up to version 99", VerdictOf(99, same: 39), VerdictOf(130, same: 69));
    }

    [Fact]
    public void Nothing_counts_when_the_verdict_is_on_another_log() =>
        AssertRefused("another log", Before, VerdictOf(130, same: 70) with { Hash = "another hash" });

    [Fact]
    public void An_earlier_decision_that_only_one_run_checked_cannot_stand_in_for_one_of_the_stretch() => AssertRefused(
        "did not check the same earlier decisions", VerdictOf(100, same: 39, skipped: [7]), VerdictOf(130, same: 69));

    private static void AssertRefused(string reason, Verdict before, Verdict through) => Assert.Contains(
        reason, Assert.Throws<EarlierReleaseException>(() => StretchAnswer.Of(Stretch, before, through)).Message);

    private static ExportedDecision DecisionAt(int version) => new(version, $"hash {version}", null, ExportLength: 0);

    private static Verdict VerdictOf(long events, long same, long[]? forged = null, long[]? skipped = null)
    {
        VerificationIssue[] failures = IssuesAt(forged);
        VerificationIssue[] skips = IssuesAt(skipped);
        var decisions = new DecisionsChecked(same, 0, skips.Length, failures.Length, null, null, skips, []);
        return new Verdict("p", default, events, $"hash {events}", failures.Length, failures, null, decisions, []);
    }

    private static VerificationIssue[] IssuesAt(long[]? versions) =>
        [.. (versions ?? []).Select(version => new VerificationIssue(version, "Because"))];
}
